"""The portfolio file: a row per position or cash flow."""

import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources._arguments import PathName, wrong_type
from curvecast.sources.formats import Sheet, SourceFile, one_file, read_sheets, unpack
from curvecast.sources.holdings._blocks import Block, find_blocks, row_text
from curvecast.sources.holdings._currencies import CURRENCY_SOURCE, named_currencies, one_currency
from curvecast.sources.holdings._data_frame import portfolio_file
from curvecast.sources.holdings._headings import REQUIRED, is_heading_row
from curvecast.sources.holdings._positions import Positions
from curvecast.sources.holdings._styles import Formats, with_styles
from curvecast.sources.holdings._unread import check_other_columns
from curvecast.sources.holdings._whole import check_repeats, check_signs


def read_portfolio(
    file: SourceFile | PathName | pd.DataFrame, settings: MarketSettings | None = None
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The positions in a file or DataFrame, as a table that follows `schemas.tables.PORTFOLIO`, and the findings.

    A DataFrame is read as the file that `portfolio_file` makes of it, so its coupons are decimals or like "2.5%".
    Of `settings`, the date order and decimal mark apply.

    Every row with numbers is read, or named in an `InputError`; totals and comments are named in a finding.
    """
    if settings is None:
        settings = MarketSettings()
    if not isinstance(settings, MarketSettings):
        raise wrong_type("read_portfolio, settings", settings, "MarketSettings, or leave it out")
    if isinstance(file, pd.DataFrame):
        return _read_file(portfolio_file(file), settings)
    return _read_file(one_file(file, "read_portfolio, file", "a path, a DataFrame or a SourceFile"), settings)


def _read_file(file: SourceFile, settings: MarketSettings) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    findings: list[Finding] = []
    blocks: list[Block] = []
    cover: list[Sheet] = []
    for sheet, formats in _sheets(file, findings):
        found = find_blocks(sheet, formats, findings)
        blocks += found
        if not found:
            cover.append(sheet)
    cover_text = [row_text(sheet, row) for sheet in cover for row in range(len(sheet.rows))]
    if not blocks:
        raise InputError(
            f"{file.name}: no row of headings without numbers is found. A portfolio needs {', '.join(REQUIRED)}."
        )
    tables = []
    currencies: dict[str, str] = {}
    for block in blocks:
        if not block.rows:
            raise InputError(f"{block.sheet.at(block.header)}: it holds no positions. Add a row for each below it.")
        check_other_columns(block, findings)
        context = cover_text + _text_around(block, blocks)
        tables.append(Positions(block, context, settings, findings).table())
        for code, place in named_currencies(block, cover, findings).items():
            currencies.setdefault(code, place)
    currency = one_currency(currencies)
    portfolio = pd.concat(tables, ignore_index=True).assign(currency=currency)
    if currency:
        portfolio.attrs[CURRENCY_SOURCE] = currencies[currency]
    check_signs(portfolio, file.name, findings)
    check_repeats(blocks, tables, findings)
    return portfolio, tuple(dict.fromkeys(findings))


def _sheets(file: SourceFile, findings: list[Finding]) -> list[tuple[Sheet, Formats]]:
    sheets = []
    for member in unpack(file):
        for sheet in read_sheets(member, findings):
            if sheet.name.startswith("#"):
                findings.append(Finding("note", "not read", sheet.place, "its name begins with #, so it is not read."))
            else:
                sheets.append(with_styles(member, sheet))
    if not any(is_heading_row(cells) for sheet, _ in sheets for cells in sheet.rows):
        raise InputError(f"{file.name}: no row of headings is found. A portfolio needs {', '.join(REQUIRED)}.")
    return sheets


def _text_around(block: Block, blocks: list[Block]) -> list[str]:
    """The titles of the blocks above on the same sheet, and the sheet's remarks."""
    neighbours = [other for other in blocks if other.sheet is block.sheet]
    rows = [row for other in neighbours for row in other.remarks]
    rows += [row for other in neighbours if other.header < block.header for row in other.titles]
    return [row_text(block.sheet, row) for row in rows]
