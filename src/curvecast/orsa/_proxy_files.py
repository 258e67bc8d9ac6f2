"""The proxy that a valuation date uses, read from the configured files."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.instruments import Share, is_of_kind, with_all_columns
from curvecast.liabilities import ExpectedPayments
from curvecast.liabilities.proxy import (
    FIXED_BONUSES,
    LIABILITY_COLUMNS,
    MARKET_COLUMNS,
    Design,
    Driver,
    ProxyBook,
    design_of,
    matched_results,
)
from curvecast.orsa._following import series_of
from curvecast.schemas import RunConfig, paths_in
from curvecast.schemas.results import FindingCheck
from curvecast.sources import Market, SourceFile, load_files, read_design, read_proxy_cash_flows, read_proxy_results
from curvecast.valuation.capital._treatment import SHARE_CLASSES

_KEYS = ("design", "results", "cash_flows")


def proxy_files(config: RunConfig, given: Mapping[str, Sequence[SourceFile]]) -> dict[str, list[SourceFile]]:
    """By role, such as `proxy_design`, the configured files of the roles that are not `given`."""
    paths = {f"proxy_{key}": paths_in(getattr(config.proxy, key)) for key in _KEYS}
    return {role: load_files(named) for role, named in paths.items() if named and role not in given}


def load_proxy(
    config: RunConfig, files: Mapping[str, Sequence[SourceFile]], as_of: date, portfolio: pd.DataFrame
) -> tuple[ProxyBook | None, tuple[Finding, ...]]:
    """The book of the latest design up to the valuation date; None if no proxy is configured. It is not yet fitted."""
    if not config.proxy.design:
        return None, ()
    findings: list[Finding] = []
    designs = [
        Design.from_table(read_design(file, [*LIABILITY_COLUMNS, *MARKET_COLUMNS], findings), file.name)
        for file in files["proxy_design"]
    ]
    design = _latest(designs, config, as_of, findings)
    others = {other.name for other in designs} - {design.name}
    results = pd.concat([read_proxy_results(file, findings) for file in files["proxy_results"]], ignore_index=True)
    matched = matched_results(design, results, others, ", ".join(file.name for file in files["proxy_results"]))

    def column(name: str) -> Floats | None:
        return matched[name].to_numpy() if name in matched else None

    payments = _payments(files.get("proxy_cash_flows", ()), design, others, findings)
    values = matched["best_estimate"].to_numpy()
    equity_class = class_of_shares(portfolio)
    book = ProxyBook(design, values, column("standard_error"), column(FIXED_BONUSES), payments, equity_class)
    return book, tuple(findings)


def class_of_shares(portfolio: pd.DataFrame) -> str:
    """The class that most of the portfolio's shares have, by amount. The book must fall with them to offset them."""
    shares = with_all_columns(portfolio)[is_of_kind(portfolio, lambda kind: issubclass(kind, Share))]
    if shares.empty:
        return "type-1"
    classes = shares["class"].where(shares["class"].isin(SHARE_CLASSES), "type-2")
    return str(shares["amount"].abs().groupby(classes).sum().idxmax())


def _latest(designs: Sequence[Design], config: RunConfig, as_of: date, findings: list[Finding]) -> Design:
    """A later design serves only as part of the holdings of `portfolio_date`, which stand in on earlier dates."""
    days = [design.day for design in designs]
    day = max((day for day in days if day <= as_of), default=min(days))
    if days.count(day) > 1:
        raise InputError(f"proxy.design: {days.count(day)} designs are of {day}. Keep one.")
    if day > max(as_of, config.portfolio_date or as_of):
        raise InputError(
            f"proxy.design: the earliest is of {day}, after the valuation date, {as_of}. Add an earlier design and "
            "its results."
        )
    if day > as_of:
        message = (
            f"the proxy is of {day}, after the valuation date. Like the holdings of portfolio_date, it stands in for "
            "that day's book, so these are not the figures that the firm had then. Add an earlier design."
        )
        findings.append(Finding("warning", FindingCheck.PROXY_IN_DOUBT, "proxy.design", message))
    return designs[days.index(day)]


def _payments(
    files: Sequence[SourceFile], design: Design, others: set[str], findings: list[Finding]
) -> ExpectedPayments | None:
    tables = []
    for file in files:
        table = read_proxy_cash_flows(file, findings)
        if "id" not in table and others:
            raise InputError(f"{file.name}: there are several designs. Add a column id with its base point's.")
        if "id" in table:
            table = table[~table["id"].map(design_of).isin(list(others))]
            if strangers := table["id"][table["id"].map(design_of) != design.name].tolist():
                raise InputError(f"{file.name}: the id {strangers[0]} is of no design that is named. Correct it.")
        tables.append(table.reindex(columns=["year", "benefits", "premiums"]))
    if not sum(map(len, tables)):
        return None
    by_year = pd.concat(tables).groupby("year").sum()
    benefits, premiums = (by_year[name].to_numpy(dtype=np.float64) for name in ("benefits", "premiums"))
    return ExpectedPayments(by_year.index.to_numpy(dtype=np.float64), benefits, premiums)


def proxy_series(config: RunConfig, book: ProxyBook | None, market: Market, quote: str) -> set[str]:
    """The market's series of this quote, `price` or `spread`, that the proxy follows or a new design is to follow."""
    drivers = book.design.points.drivers if book else filter(None, map(Driver.named, config.proxy.factors or ()))
    named = {driver.series for driver in drivers if driver.kind != "exchange rate"}
    return named & series_of(market, quote).keys() if named else set()
