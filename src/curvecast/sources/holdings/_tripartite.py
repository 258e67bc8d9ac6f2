"""The Tripartite Template, in which a fund reports its holdings to insurers. `_layouts` has the fields' numbers."""

import re

import numpy as np
import pandas as pd

from curvecast._numeric import Dates, Flags
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import Bond, Cash, Fund, KeptBecause, OtherItem, Property, Share
from curvecast.sources.formats import Cell, text_of
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._currencies import RowCurrencies
from curvecast.sources.holdings._governments import EEA_OR_OECD, government_classes
from curvecast.sources.holdings._securities import Securities, read_securities

_CIC = re.compile(r"[A-Z]{2}[0-9A-F][0-9]")  # a country, a category and a sub-category
# A pattern of category and sub-category, the kind, and why it is not modelled. The first that matches counts.
_CATEGORIES = (
    ("22", OtherItem.kind, KeptBecause.CONVERTIBLE),
    ("[128].", Bond.kind, ""),
    ("3.", Share.kind, ""),
    ("4.", Fund.kind, ""),
    ("5.", OtherItem.kind, KeptBecause.STRUCTURED),
    ("6.", OtherItem.kind, KeptBecause.SECURITISATION),
    ("7[1-4]", Cash.kind, ""),
    ("7.", OtherItem.kind, ""),
    ("9.", Property.kind, ""),
    ("0.", OtherItem.kind, "an investment of no category"),
    ("[A-F].", OtherItem.kind, KeptBecause.DERIVATIVE),
)
_NET_ASSETS_TOLERANCE = 0.005


def read_tripartite(columns: Columns, currencies: RowCurrencies) -> pd.DataFrame:
    """A block of the template as positions, for the whole fund."""
    is_cic = columns.matches("kind", f"^{_CIC.pattern}$")
    columns.refuse_cell(~is_cic, "kind", "is no CIC. Write a country and two more characters, like DE11.")
    kinds = columns.each("kind", lambda cell: _category(cell)[0])
    reasons = columns.each("kind", lambda cell: _category(cell)[1])
    has_term = columns.matches("maturity", r"\d") & ~columns.matches("maturity", "9999|2958465")
    is_term_deposit = _is_of(columns, "7[34]") & has_term
    kinds[is_term_deposit] = Bond.kind
    classes = _classes(columns, currencies.own, kinds)  # while an inflation-linked bond is still a bond
    is_indexed = (kinds == Bond.kind) & columns.matches("coupon_type", "infl|index")
    kinds[is_indexed] = OtherItem.kind
    reasons[is_indexed] = KeptBecause.INFLATION_LINKED

    is_debt = kinds == Bond.kind
    groups = columns.texts("group")
    securities = Securities(
        kinds=kinds,
        reasons=reasons,
        classes=classes,
        issuers=np.where(groups != "", groups, columns.texts("issuer")),
        is_floating=columns.matches("coupon_type", "float"),
        may_lack_coupon=is_debt & (_is_of(columns, "15|2[34]") | columns.matches("frequency", "^0$")),
        call_dates=_call_dates(columns, is_debt),
    )
    _note_simplified_terms(columns, is_debt)
    table = read_securities(columns, currencies, securities)
    _check_funds(columns)
    return table


def _category(cell: Cell) -> tuple[str, str]:
    code = text_of(cell).upper()[2:]
    return next((kind, reason) for pattern, kind, reason in _CATEGORIES if re.fullmatch(pattern, code))


def _is_of(columns: Columns, categories: str) -> Flags:
    return columns.matches("kind", f"^..(?:{categories})$")


def _classes(columns: Columns, currencies: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """Supranational bonds count as an EEA government's. Shares of type 1 are listed in the EEA or the OECD."""
    is_government = _is_of(columns, "1[13457]")
    listed_in = columns.each("kind", lambda cell: text_of(cell)[:2].upper())
    is_in_euro_area = columns.matches("area", "^1$") & (columns.texts("country") == "") & (currencies == "EUR")
    is_outside_eea = columns.matches("area", "^[23]$")
    is_undecided = is_government & ~is_in_euro_area & ~is_outside_eea
    is_listed_in_oecd = pd.Index(listed_in).isin(EEA_OR_OECD)
    is_share = kinds == Share.kind
    choices = (
        (is_share & is_listed_in_oecd, "type-1"),
        (is_share, "type-2"),
        (kinds != Bond.kind, ""),
        (_is_of(columns, "16|2[67]") | columns.matches("covered", "^C$"), "covered"),
        (_is_of(columns, "12") | (is_government & is_in_euro_area), "eea-government"),
        (is_undecided, government_classes(columns, currencies, is_undecided, listed_in)),
        (is_government, "other-government"),
    )
    return np.select([rows for rows, _ in choices], [name for _, name in choices], "corporate").astype(object)


def _call_dates(columns: Columns, is_debt: Flags) -> Dates:
    """Field 43 also dates a put. A call on or before the file's own date is past."""
    is_callable = is_debt & ~columns.matches("option", "^put")
    dates = columns.dates("call_date", is_callable)
    dates[dates <= columns.dates("date", ~np.isnat(dates))] = np.datetime64("NaT", "D")
    return dates


def _note_simplified_terms(columns: Columns, is_debt: Flags) -> None:
    if count := (is_debt & columns.matches("coupon_type", "variab")).sum():
        message = f"{count} bonds have a coupon that is reset later, and keep today's until their call or maturity."
        columns.assume("note", message)
    if count := (is_debt & columns.matches("redemption", "sink")).sum():
        columns.assume("warning", f"{count} bonds are repaid in parts, and are valued as if repaid at their maturity.")


def _check_funds(columns: Columns) -> None:
    """Hold each fund's market values against its net asset value. A file may report several funds or share classes."""
    block = columns.block
    funds = columns.texts("fund")
    names = list(dict.fromkeys(funds))
    if names[1:]:
        cause = f"it reports {len(names)} portfolios, such as {names[0]} and {names[1]}"
        if block.mapping.holding is not None:
            raise InputError(f"{block.sheet.place}: {cause}, and `holding` is for one. Keep that one's rows.")
        message = f"{cause}, and each is counted in full. If they are share classes of one fund, keep the one you hold."
        columns.findings.append(Finding("warning", "repeated", block.sheet.place, message))
    if not (block.has("net_assets") and block.has("value_currency")):
        return
    rows = pd.DataFrame({name: columns.numbers(name).values for name in ("market_value", "net_assets")})
    for _, fund in rows.groupby(funds):
        total = fund["market_value"].sum()
        net_assets = fund["net_assets"].max()
        if abs(total - net_assets) > _NET_ASSETS_TOLERANCE * abs(net_assets):
            message = (
                f"the market values add up to {total:,.0f}, but the net asset value is {net_assets:,.0f}. "
                "Rows may be missing, or stand twice."
            )
            columns.findings.append(Finding("warning", "total", block.at(fund.index[0], "net_assets"), message))
