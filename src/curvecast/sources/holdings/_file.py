"""One portfolio file: which of its tables are read, and each by the reader of its layout."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import HoldingsSettings, MarketSettings
from curvecast.sources.formats import SourceFile, is_number, read_sheets, unpack
from curvecast.sources.holdings._blocks import Block, Remark, SortedSheet, row_text, sort_rows
from curvecast.sources.holdings._cash_flows import read_cash_flows
from curvecast.sources.holdings._columns import Columns
from curvecast.sources.holdings._currencies import RowCurrencies, row_currencies
from curvecast.sources.holdings._dates import own_dates
from curvecast.sources.holdings._double_counts import refuse_restated_tables
from curvecast.sources.holdings._headings import REQUIRED
from curvecast.sources.holdings._layouts import Layout, heading_key
from curvecast.sources.holdings._lists import read_list
from curvecast.sources.holdings._mapping import listed, missing_columns, setting, unknown_layout
from curvecast.sources.holdings._positions import read_positions
from curvecast.sources.holdings._sections import without_subtotals
from curvecast.sources.holdings._sides import side_in, stated_side
from curvecast.sources.holdings._styles import with_styles
from curvecast.sources.holdings._tripartite import read_tripartite
from curvecast.sources.holdings._unread import check_other_columns
from curvecast.sources.holdings._unsaid_currencies import check_currency_gaps, check_hundredths, with_currency_of_name

_OF_FUNDS = (Layout.TPT, Layout.PROVIDER)
_MAY_STAND_TWICE = ("rating", "currency", "subkind", "code", "sector", "country", "weight", "issuer", "duration")


@dataclass(eq=False)
class PortfolioFile:
    """A file's tables, their positions, the first place that names each currency, and the dates that it gives."""

    blocks: list[Block]
    tables: list[pd.DataFrame] = field(default_factory=list)
    currency_places: dict[str, str] = field(default_factory=dict)
    dates: dict[str, list[str]] = field(default_factory=dict)


def read_file(
    file: SourceFile, settings: MarketSettings, mapping: HoldingsSettings, findings: list[Finding]
) -> PortfolioFile:
    """Every row with numbers is read, or named in an error or a finding."""
    sheets = _without_a_funds_other_sheets(_sorted_sheets(file, mapping, findings), findings)
    _refuse_what_is_no_table(file, sheets, mapping)
    blocks = [block for sheet in sheets for block in sheet.blocks]
    for block in blocks:
        _check_headings(block)
    for sheet in sheets:
        _refuse_strays(sheet, mapping)
        findings += sheet.findings
    _check_mapping_is_used(file, blocks, mapping)
    cover = [
        Remark(row_text(page.sheet, row), page.sheet.at(row))
        for page in sheets
        if not page.blocks
        for row in range(len(page.sheet.rows))
    ]

    read = PortfolioFile(_looked_through(blocks, settings, findings))
    for block in read.blocks:
        neighbours = [other for other in blocks if other.sheet is block.sheet]
        titles_above = [title for other in neighbours if other.top < block.top for title in other.titles]
        remarks = [remark for other in neighbours for remark in other.remarks]
        columns = Columns(block, [remark.text for remark in (*cover, *remarks, *titles_above)], settings, findings)
        columns = without_subtotals(columns)
        read.dates |= own_dates(columns)
        check_currency_gaps(columns, titles_above + cover)
        check_hundredths(columns)
        currencies_of = partial(_currencies, around=titles_above + cover, read=read, columns=columns)
        if block.layout is Layout.CASH_FLOWS:
            read.tables.append(read_cash_flows(columns, currencies_of))
            continue
        check_other_columns(block, findings)
        reader = (
            read_tripartite if block.layout is Layout.TPT else read_list if block.header.is_list else read_positions
        )
        read.tables.append(reader(columns, currencies_of(columns.block)))
    refuse_restated_tables(read.blocks, read.tables)
    if mapping.holding is not None:
        _scale_to_holding(read, file, mapping.holding, findings)
    return read


def _currencies(block: Block, around: Sequence[Remark], read: PortfolioFile, columns: Columns) -> RowCurrencies:
    currencies = row_currencies(block, around, columns.findings)
    currencies = with_currency_of_name(currencies, columns.settings, columns.findings)
    read.currency_places = currencies.places | read.currency_places
    return currencies


def _sorted_sheets(file: SourceFile, mapping: HoldingsSettings, findings: list[Finding]) -> list[SortedSheet]:
    sheets = []
    names = []
    for member in unpack(file):
        for sheet in read_sheets(member, findings):
            names.append(sheet.name)
            if mapping.sheets and sheet.name not in mapping.sheets:
                findings.append(Finding("note", "not read", sheet.place, "holdings does not list this sheet."))
            elif sheet.name.startswith("#") and not mapping.sheets:
                findings.append(Finding("note", "not read", sheet.place, "its name begins with #, so it is not read."))
            else:
                sheets.append(sort_rows(*with_styles(member, sheet), mapping))
    if absent := [name for name in mapping.sheets if name not in names]:
        raise InputError(
            f"{file.name}: it has no sheet {listed(absent)}, which holdings names. It has {listed(names) or 'none'}."
        )
    return sheets


def _without_a_funds_other_sheets(sheets: list[SortedSheet], findings: list[Finding]) -> list[SortedSheet]:
    """A fund's workbook also has summaries, charges and past prices. Beside its holdings, only sure tables are read."""
    layouts = {block.layout for sheet in sheets for block in sheet.blocks}
    if not layouts.intersection(_OF_FUNDS):
        return sheets

    def is_sure(block: Block) -> bool:
        if block.layout is Layout.CASH_FLOWS:
            names = [block.sheet.name, *(title.text for title in block.titles), *map(str, block.headings)]
            return "liability" in map(side_in, names)
        if block.layout is Layout.TEMPLATE:
            return all(map(block.has, ("side", "kind", "amount")))
        return block.layout in (Layout.TPT, Layout.MAPPED) or (Layout.TPT not in layouts and not _missing(block))

    kept = []
    for sheet in sheets:
        is_chosen = any(block.mapping.sheets for block in sheet.blocks)
        if is_chosen or any(map(is_sure, sheet.blocks)):
            kept.append(sheet)
        elif any(is_number(cell) for cells in sheet.sheet.rows for cell in cells):
            message = "it stands beside a fund's holdings, and is not read. If it holds positions, give it as a file."
            findings.append(Finding("warning", "not read", sheet.sheet.place, message))
    return kept or sheets


def _refuse_what_is_no_table(file: SourceFile, sheets: list[SortedSheet], mapping: HoldingsSettings) -> None:
    if any(sheet.blocks for sheet in sheets):
        return
    for sheet in sheets:
        if refusal := unknown_layout(sheet.sheet, mapping):
            raise refusal
    raise InputError(f"{file.name}: no row of headings is found. A portfolio needs {', '.join(REQUIRED)}.")


def _refuse_strays(sheet: SortedSheet, mapping: HoldingsSettings) -> None:
    if not sheet.strays:
        return
    if not sheet.blocks and (refusal := unknown_layout(sheet.sheet, mapping)):
        raise refusal
    row = sheet.strays[0]
    raise InputError(
        f"{sheet.sheet.at(row)}: '{row_text(sheet.sheet, row)[:60]}' holds numbers or errors, but is no position under "
        f"headings such as {', '.join(REQUIRED)}. Give it those, remove it, or begin the row or the sheet's name "
        "with #."
    )


def _missing(block: Block) -> list[str]:
    """The columns without which a table cannot be read."""
    has = block.has
    has_value = has("market_value") or has("clean_value")
    if block.layout is Layout.CASH_FLOWS:
        return []
    if block.layout is Layout.TPT:
        return [] if has_value else ["market_value"]
    if block.header.is_list and (block.layout is Layout.PROVIDER or (has("kind") and has_value)):
        return [] if has_value or has("weight") else ["market_value"]
    if (
        block.header.is_list
        and has("quantity")
        and not (has("maturity") or has("coupon"))
        and (has_value or has("price"))
    ):
        return []  # shares
    if block.header.is_list:
        has_nominal = has("amount") or has("quantity") or (has_value and has("price"))
        missing = [name for name in ("maturity", "coupon") if not has(name)] + ([] if has_nominal else ["amount"])
        return missing + (["kind"] if missing and not has("kind") else [])
    needed = ["kind"] if block.layout is Layout.MAPPED else ["id", "kind"]
    needed += ["maturity"] if block.layout is Layout.TEMPLATE or not has_value else []
    needed += ["amount"] if block.layout is Layout.TEMPLATE or not has_value else []
    return [name for name in needed if not has(name)]


def _check_headings(block: Block) -> None:
    if missing := _missing(block):
        if not block.has("side") and not block.header.is_list and not stated_side(block):
            missing.append("side")
        raise missing_columns(block.sheet, block.top, block.columns, missing, block.mapping)
    for name, rivals in block.header.rivals.items():
        if name in _MAY_STAND_TWICE or block.layout is Layout.CASH_FLOWS:
            continue
        headings = [block.headings[index] for index in (block.columns[name], *rivals)]
        if len(set(map(heading_key, headings))) == 1:
            remedy = "Keep one, or put a second table below the first."
        else:
            remedy = setting(block.sheet, "columns", name, f"one of {listed(headings)}")
        raise InputError(f"{block.place}: the column '{name}' stands twice. {remedy}")
    if not block.rows:
        raise InputError(f"{block.place}: it holds no positions. Add a row for each below it.")


def _check_mapping_is_used(file: SourceFile, blocks: list[Block], mapping: HoldingsSettings) -> None:
    """A file that reads without its mapping must not hide a heading that is misspelt there."""
    wanted = set(map(heading_key, mapping.columns.values()))
    if not wanted or any(wanted <= set(map(heading_key, block.headings)) for block in blocks):
        return
    block = blocks[0]
    absent = [text for text in mapping.columns.values() if heading_key(text) not in map(heading_key, block.headings)]
    raise InputError(
        f"{block.place}: there is no heading {listed(absent)}, which holdings names for {file.name}. "
        f"Choose from {listed(block.headings)}."
    )


def _looked_through(blocks: list[Block], settings: MarketSettings, findings: list[Finding]) -> list[Block]:
    """A fund of funds may be listed twice on a sheet: by its funds, and then by their holdings. The last counts."""

    def is_whole_fund(block: Block) -> bool:
        if block.layout is not Layout.PROVIDER or not block.has("weight"):
            return False
        columns = Columns(block, [], settings, [])
        is_given = columns.each("weight", is_number).astype(bool)  # the smallest are written like <0.01%
        return bool(95 < np.nansum(columns.small_numbers("weight", is_given).values) < 105)

    def total(block: Block) -> float:
        return float(np.nansum(Columns(block, [], settings, []).numbers("market_value").values))

    superseded = []
    for block, following in pairwise(blocks):
        are_whole = following.sheet is block.sheet and is_whole_fund(block) and is_whole_fund(following)
        if are_whole and np.isclose(total(block), total(following), rtol=0.03):
            message = f"this table is not read, since that at {following.place} lists the same fund again."
            findings.append(Finding("warning", "repeated", block.place, message))
            superseded.append(block)
    return [block for block in blocks if block not in superseded]


def _scale_to_holding(read: PortfolioFile, file: SourceFile, holding: float, findings: list[Finding]) -> None:
    """Scale the file's assets so that their market values add up to the holding."""
    assets = pd.concat(read.tables).query("side == 'asset'")
    in_currency = assets["value_currency"].where(assets["value_currency"] != "", assets["currency"])
    codes = sorted(set(in_currency) - {""})
    total = assets["market_value"].sum()
    if assets["market_value"].isna().any() or codes[1:] or total <= 0:
        raise InputError(
            f"{file.name}: `holding` needs a market value for each row, all in one currency, with a sum above zero. "
            "Give the share that is held as `scale`."
        )
    for table in read.tables:
        table.loc[table["side"] == "asset", ["amount", "market_value"]] *= holding / total
    currency = f"{codes[0]} " if codes else ""
    message = f"the rows are scaled to a holding of {currency}{holding:,.0f}, of {currency}{total:,.0f} in the file."
    findings.append(Finding("note", "unit", file.name, message))
