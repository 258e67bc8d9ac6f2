"""The portfolio: a row per position or cash flow, from one file or several."""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import pandas as pd

from curvecast._garbage import collector_paused
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources._arguments import PathName, is_collection, wrong_type
from curvecast.sources.formats import SourceFile, load_files
from curvecast.sources.holdings._currencies import CURRENCY_SOURCE
from curvecast.sources.holdings._data_frame import portfolio_file
from curvecast.sources.holdings._dates import OWN_DATES
from curvecast.sources.holdings._file import read_file
from curvecast.sources.holdings._mapping import as_holdings, check_holdings, mapping_for
from curvecast.sources.holdings._whole import check_repeats, check_signs

OneFile: TypeAlias = SourceFile | PathName | pd.DataFrame


@collector_paused()
def read_portfolio(
    file: OneFile | Iterable[OneFile],
    settings: MarketSettings | None = None,
    holdings: Mapping[str, object] | None = None,
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The positions in files or DataFrames, as one table that follows `schemas.tables.PORTFOLIO`, and the findings.

    A file may be in our template or the Tripartite Template, or be a fund provider's download, a list of bonds or a
    table of cash flows. Every row with numbers is read, or named in an `InputError` or a finding.

    Args:
        file: A path, a pattern, a folder, a DataFrame or a `SourceFile`; or a list of them. A DataFrame is read as
            the file that `portfolio_file` makes of it, so its coupons are decimals or like "2.5%".
        settings: Their date order and decimal mark apply.
        holdings: By a file's name, its `HoldingsSettings` or a dictionary of them, such as `{"scale": 1000}`.
    """
    if settings is None:
        settings = MarketSettings()
    if not isinstance(settings, MarketSettings):
        raise wrong_type("read_portfolio, settings", settings, "MarketSettings, or leave it out")
    files = portfolio_files(file, "read_portfolio, file")
    mappings = as_holdings(holdings)
    check_holdings(mappings, [each.name for each in files])

    findings: list[Finding] = []
    read = [read_file(each, settings, mapping_for(each.name, mappings), findings) for each in files]
    blocks = [block for each in read for block in each.blocks]
    tables = [table for each in read for table in each.tables]
    portfolio = pd.concat(tables, ignore_index=True)
    portfolio.attrs[CURRENCY_SOURCE] = {code: at for each in read[::-1] for code, at in each.currency_places.items()}
    portfolio.attrs[OWN_DATES] = {place: days for each in read for place, days in each.dates.items()}
    check_signs(portfolio, findings)
    check_repeats(blocks, tables, findings)
    return portfolio, tuple(dict.fromkeys(findings))


def portfolio_files(given: object, place: str) -> list[SourceFile]:
    """The files that an argument holds or names, each once. Reports and mappings tell them apart by their names."""
    items = list(given) if isinstance(given, Iterable) and is_collection(given) else [given]
    if not items:
        raise InputError(f"{place}: the list is empty. Name a file.")
    files = []
    frames = 0
    for item in items:
        if isinstance(item, SourceFile):
            files.append(item)
        elif isinstance(item, pd.DataFrame):
            frames += 1
            file = portfolio_file(item)
            files.append(file if frames == 1 else SourceFile(file.name.replace(".", f" {frames}."), file.content))
        elif isinstance(item, str | os.PathLike):
            files += load_files(item)
        else:
            raise wrong_type(place, item, "a path, a DataFrame or a SourceFile, or a list of them")
    files = list(dict.fromkeys(files))
    names = [file.name for file in files]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{place}: two different files are named {name}. Rename one.")
    return files
