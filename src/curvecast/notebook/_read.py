"""The verbs that read: rates, a portfolio and a stored run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from curvecast import orsa, sources, store
from curvecast.errors import InputError
from curvecast.findings import findings_table
from curvecast.history import History
from curvecast.notebook._arguments import PathName, Portfolio, Rates, as_portfolio_files, require_rates, verb_request
from curvecast.notebook._keywords import READING, wrong_type
from curvecast.notebook._messages import finding_lines, verb, warn_of
from curvecast.notebook._read_history import ReadHistory, Source
from curvecast.sources import holdings_for


@verb(*READING, "as_quoted")
def read_rates(rates: Rates, **options: Any) -> History:
    """Read rates and prices, and bootstrap each date's curve.

    Args:
        rates: A file, folder or pattern; a DataFrame with dates down and tenors across; or a list of them.
            A DataFrame holds continuous zero rates in decimals, unless keywords say otherwise.
        **options: What the data does not say itself: `quotes` ("par" or "zero"), `frequency` (coupons a year),
            `unit` ("percent", "decimal" or "bp"), `compounding` ("continuous" or "annual"), `currency`,
            `date_order`, `decimal_mark` and `tenor_unit`. `since` and `as_of` bound the dates, and `as_quoted`
            skips the bootstrap. `config` names a configuration file, and `set` holds any setting by its key, as in
            `{"curve.name": "ois"}`.

    Returns:
        A `History` of continuous zero rates in decimals, with `to_frame()`, `plot()` and `findings`. It remembers
        its quotes, so every other verb gives the same figures for it as for the files.

    >>> import curvecast
    >>> rates = curvecast.read_rates("rates.csv", quotes="zero", unit="percent")
    >>> rates
    History(90 dates, 2001-01-31 to 2008-06-30: 6M, 1Y, 2Y, 5Y, 10Y, 20Y)
    >>> rates.to_frame().shape
    (90, 6)
    """
    require_rates(rates)
    request = verb_request(options, rates)
    config = request.config()
    market = orsa.load_market(config, request.files.get("market"))
    history, history_findings = orsa.market_history(_dated(market, config.as_of), config)
    findings = (*request.quote_findings, *market.findings, *history_findings)
    warn_of(findings_table(findings), "findings", request.seen)
    return ReadHistory.of(history, Source(market.files, config, findings, history.values.copy()))


def _dated(market: sources.Market, as_of: date | None) -> sources.Market:
    """A table of one curve has no date of its own, and is of the valuation date."""
    if market.quotes["known"].notna().any():
        return market
    if as_of is None:
        raise InputError(f"{market.files[0].name}: it holds one undated curve. Give its date with --as-of.")
    return replace(market, quotes=market.quotes.assign(known=pd.Timestamp(as_of)))


@verb("date_order", "decimal_mark")
def read_portfolio(portfolio: Portfolio, *, holdings: Mapping[str, Any] | None = None, **options: Any) -> pd.DataFrame:
    """Read and check a portfolio.

    Args:
        portfolio: A file or a DataFrame, or a list of them: in our template (`id, side, kind, maturity, amount`...),
            the Tripartite Template, a fund provider's download, a list of bonds or a table of cash flows. In a
            DataFrame a coupon is a decimal, or text such as "3%".
        holdings: How each file is read, under its name, as in the setting `holdings`. An example is
            `{"book.csv": {"scale": 1000}}`.
        **options: `date_order` and `decimal_mark`, where a file could be read either way.

    Returns:
        A row for each position, which may be changed and handed to `value` or `run`. The maturity is in
        `maturity_years` or in `maturity_date`, and coupons are decimals. `attrs["findings"]` lists the findings.

    >>> import curvecast
    >>> portfolio = curvecast.read_portfolio("portfolio.csv")
    >>> portfolio[["id", "side", "maturity_years", "amount", "coupon"]]
             id       side  maturity_years  amount  coupon
    0      bond      asset            10.0  1000.0    0.03
    1  benefits  liability            15.0   900.0    0.00
    """
    config = verb_request(options, None).config()
    files = as_portfolio_files(portfolio)
    mappings = holdings_for(config.holdings, [file.name for file in files]) if holdings is None else holdings
    positions, findings = sources.read_portfolio(files, config.market, mappings)
    table = findings_table(findings)
    warn_of(table, 'attrs["findings"]')
    positions.attrs["findings"] = finding_lines(table)
    return positions


@verb()
def open_run(location: PathName) -> store.StoredRun:
    """Open a stored run.

    Args:
        location: The run's folder or fsspec address, or `STORE/NAME/AS_OF` for that date's latest run.

    Returns:
        The run, with `table(name)`, `tables`, `manifest` and `file("report.html")`. Whatever is read from it is
        checked against the manifest's hashes.

    >>> import curvecast
    >>> stored = curvecast.open_run("runs/orsa/2006-12-31")
    >>> list(stored.table("balance_sheet")["item"])
    ['assets', 'liabilities', 'own funds']
    """
    if not isinstance(location, str | os.PathLike):
        raise wrong_type("location", location, "a run's folder")
    return store.open_run(os.fspath(location))
