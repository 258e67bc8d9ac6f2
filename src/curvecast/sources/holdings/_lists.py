"""A fund provider's download, or a list of bonds under everyday headings: what each row is."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.instruments import Bond, Cash, CashFlow, Floater, Fund, KeptBecause, OtherItem, Property, Share
from curvecast.sources.formats import Cell, is_missing, text_of
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._currencies import RowCurrencies, is_currency
from curvecast.sources.holdings._governments import government_classes
from curvecast.sources.holdings._headings import ISIN, usual_word
from curvecast.sources.holdings._layouts import Layout
from curvecast.sources.holdings._securities import SEVERAL_MATURITIES, Securities, read_securities
from curvecast.sources.layout import plain

_DERIVATIVE = (
    r"fx|forwards?|fwd|futures?|options?|swaps?|swaptions?|derivat\w+|cds|irs|trs|warrants?|rights?|\w*termingeschafte?"
    r"|devisen|foreign exchange"
)
_SECURITISED = r"[rc]?mbs|abs|cmo|clo|(mortgage|asset) backed|securiti[sz]\w+|verbrief\w+"
_INDEXED = r"inflation\w*|index linked|linkers?|tips|i/l"
_GOVERNMENT = (
    r"treasur\w+|sovereigns?|governments?(?! related)|govt|gilts?|staat\w*|bundes\w+|schatz\w*|emprunts? d.[eé]tat"
)
_COVERED = r"covered|\w*pfandbriefe?|gedeckt\w*"
_CORPORATE = r"corporates?|corp|unternehmen\w*"
_BILL = r"t?.?bills?|zero|strips?|commercial paper|discount notes?|nullkupon\w*"
_FLOATING = r"frns?|float\w*|flt|variabel\w*|taux variable"
_CASH = r"cash|deposits?|geldmittel|barmittel|kasse|\w*guthaben|liquidit\w+|tresorerie"
_MONEY_MARKET = "money market"  # debt if it has a maturity, and else a fund
# A pattern of plain words, the kind, and why it is not modelled. The first that occurs in a cell counts.
_ASSET_CLASSES = (
    (r"^cash (and or|und oder) deriv\w+", Cash.kind, ""),
    (_DERIVATIVE, OtherItem.kind, KeptBecause.DERIVATIVE),
    (_SECURITISED, OtherItem.kind, KeptBecause.SECURITISATION),
    (_INDEXED, OtherItem.kind, KeptBecause.INFLATION_LINKED),
    (r"convertibles?|wandel\w+", OtherItem.kind, KeptBecause.CONVERTIBLE),
    (r"(mutual )?funds?|etfs?|\w*fonds|opcvm", Fund.kind, ""),
    (r"money market|geldmarkt\w*|monetaire|short term reserves", _MONEY_MARKET, ""),
    (_CASH, Cash.kind, ""),
    (r"receivables?|payables?|forderungen|other assets", OtherItem.kind, ""),
    (r"equit(y|ies)|stocks?|shares?|\w*aktien?|actions?|reits?|depositor?y receipts?", Share.kind, ""),
    (r"real estate|property|immobilien?", Property.kind, ""),
    (
        rf"fixed|bonds?|notes?|\w*anleihen?|renten\w*|obligations?|loans?|schuldschein\w*|senior|subordinated|agency"
        rf"|supranational|municipal|{_GOVERNMENT}|{_COVERED}|{_CORPORATE}|{_BILL}|{_FLOATING}",
        Bond.kind,
        "",
    ),
)


def read_list(columns: Columns, currencies: RowCurrencies) -> pd.DataFrame:
    """A block of holdings as positions."""
    has_maturity = ~columns.each("maturity", is_missing).astype(bool)
    kinds, reasons = _kinds(columns, has_maturity)
    is_debt = kinds == Bond.kind
    described = ("kind", "subkind", "sector")
    is_bill = _says(columns, (*described, "id", "coupon_type"), _BILL) | _says(
        columns, ["kind"], f"{_CASH}|cash ?flows?"
    )
    issuers = columns.texts("issuer")
    if columns.block.layout is Layout.PROVIDER:  # whose names are the issuers'
        issuers = np.where(issuers != "", issuers, columns.texts("id"))
    securities = Securities(
        kinds=kinds,
        reasons=reasons,
        classes=_classes(columns, currencies.own, is_debt | np.isin(reasons, KeptBecause.OF_DEBT), described),
        issuers=issuers,
        is_floating=_says(columns, (*described, "coupon_type"), _FLOATING)
        | _says(columns, ["id"], "frn|floater|floating rate")
        | columns.matches("margin", "[1-9]") & ~_says(columns, ["coupon_type"], r"fix\w*|fest\w*"),
        may_lack_coupon=is_debt & is_bill,
        call_dates=columns.dates("call_date", is_debt),
    )
    return read_securities(columns, currencies, securities)


def _kinds(columns: Columns, has_maturity: Flags) -> tuple[np.ndarray, np.ndarray]:
    """Each row's kind, with `bond` for all debt, and why it is not modelled."""
    kinds = columns.each("kind", lambda cell: _asset_class(cell)[0])
    reasons = columns.each("kind", lambda cell: _asset_class(cell)[1])
    unsaid = kinds == ""
    if unsaid.any():
        kinds[unsaid], reasons[unsaid] = (found[unsaid] for found in _kinds_by_shape(columns, has_maturity, unsaid))

    is_short_term = (kinds == _MONEY_MARKET) | (kinds == Cash.kind)
    kinds[is_short_term & has_maturity] = Bond.kind
    kinds[kinds == _MONEY_MARKET] = Fund.kind
    # A provider files bond funds and securitisations under fixed income, and says what they are elsewhere.
    kinds[_says(columns, ("subkind", "id"), "etf|fund", (kinds == Bond.kind) & ~has_maturity)] = Fund.kind
    for pattern, reason in ((_SECURITISED, KeptBecause.SECURITISATION), (_INDEXED, KeptBecause.INFLATION_LINKED)):
        rows = (kinds == Bond.kind) & _says(columns, ("subkind", "sector", "coupon_type"), pattern)
        kinds[rows] = OtherItem.kind
        reasons[rows] = reason
    is_pool = columns.matches("maturity", SEVERAL_MATURITIES, kinds == Bond.kind)
    kinds[is_pool] = OtherItem.kind
    reasons[is_pool] = KeptBecause.POOL
    return kinds, reasons


def _asset_class(cell: Cell) -> tuple[str, str]:
    """The kind and the reason that a cell gives; both are empty for a gap."""
    if is_missing(cell):
        return "", ""
    ours = usual_word("kind", cell)
    if ours in (Bond.kind, Floater.kind, CashFlow.kind):
        return Bond.kind, ""
    for pattern, kind, reason in _ASSET_CLASSES:
        if re.search(rf"\b(?:{pattern})\b", plain(cell)):
            return kind, reason
    if ours in (Cash.kind, Fund.kind, OtherItem.kind, Property.kind, Share.kind):
        return ours, ""
    return OtherItem.kind, f"of the unknown kind '{text_of(cell)[:30]}'"


def _kinds_by_shape(columns: Columns, has_maturity: Flags, rows: Flags) -> tuple[np.ndarray, np.ndarray]:
    """For rows that name no kind: from their names, and from the columns that they fill."""
    block = columns.block
    has_coupon = columns.matches("coupon", r"\d")
    has_isin = columns.matches("code", f"^{ISIN.pattern}$")
    names_currency = columns.each("id", lambda cell: is_currency(text_of(cell)), rows & ~has_isin & ~has_maturity)
    is_cash = ~has_isin & ~has_maturity & (_says(columns, ["id"], _CASH) | names_currency.astype(bool))
    is_derivative = ~has_isin & _says(columns, ["id"], _DERIVATIVE)
    lists_shares = block.has("quantity") and not block.has("coupon") and not block.has("maturity")
    is_debt = has_maturity | (has_coupon & has_isin)
    kinds = np.select(
        [is_derivative, is_cash, is_debt], [OtherItem.kind, Cash.kind, Bond.kind], Share.kind if lists_shares else "?"
    ).astype(object)
    if (rows & (kinds == Share.kind)).any():
        columns.assume("note", "rows with a quantity and no kind are taken as shares.")
    reasons = np.select([is_derivative, kinds == "?"], [KeptBecause.DERIVATIVE, "of no stated kind"], "").astype(object)
    return np.where(kinds == "?", OtherItem.kind, kinds), reasons


def _classes(columns: Columns, currencies: np.ndarray, is_debt: Flags, described: Sequence[str]) -> np.ndarray:
    is_government = is_debt & _says(columns, described, _GOVERNMENT)
    choices = (
        (is_debt & _says(columns, described, _COVERED), "covered"),
        (is_government, government_classes(columns, currencies, is_government)),
        (is_debt & _says(columns, described, _CORPORATE), "corporate"),
    )
    return np.select([rows for rows, _ in choices], [name for _, name in choices], "").astype(object)


def _says(columns: Columns, names: Sequence[str], pattern: str, rows: Flags | None = None) -> Flags:
    """Whether any of these columns holds one of a pattern's words."""
    says = np.zeros(len(columns), dtype=bool)
    for name in filter(columns.block.has, names):
        says |= columns.matches(name, rf"\b(?:{pattern})\b", rows)
    return says
