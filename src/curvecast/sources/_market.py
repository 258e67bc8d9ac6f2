"""Rate files to one validated table of quotes."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from curvecast.errors import InputError, LateDataError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources._arguments import PathName, as_date, as_paths, is_collection, wrong_type
from curvecast.sources.formats import SourceFile, check_series, load_files, read_sheets, unpack
from curvecast.sources.layout import PUBLISHED_CURVE, Column, Reading, by_sheet, locate
from curvecast.sources.meaning import RateSeries, known_dates, meanings, merge, to_decimals, units
from curvecast.sources.quality import check_age, check_quality, drop_padding


@dataclass(frozen=True, eq=False, repr=False)
class Market:
    """What the files hold up to the valuation date. Both tables follow `schemas.tables.QUOTES`."""

    quotes: pd.DataFrame  # for curves and models
    published: pd.DataFrame  # with the padded holidays and dead values still in
    findings: tuple[Finding, ...]
    files: tuple[SourceFile, ...]
    currency: str | None
    eiopa: Mapping[str, float] = field(default_factory=dict)  # the parameters in an EIOPA workbook, as printed
    has_workbooks: bool = False  # whether the files hold one of EIOPA's, even if only for a later date

    def place_of(self, curve: str) -> str:
        """For a message: the file that a curve's last quote comes from."""
        if not isinstance(curve, str):
            raise wrong_type("Market.place_of, curve", curve, "a curve's name")
        files = self.quotes.loc[self.quotes["curve"] == curve, "file"]
        if files.empty:
            known = ", ".join(name for name in self.quotes["curve"].unique() if name) or "none"
            raise InputError(f"The market has no curve '{curve}'. Name one of its curves: {known}.")
        return str(files.iloc[-1])

    def __repr__(self) -> str:
        dates = self.quotes["date"].dropna()
        span = f"{dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}" if len(dates) else "undated"
        series = self.quotes["series"].nunique()
        return f"Market({series} series, {len(self.quotes):,} quotes, {span}, {len(self.findings)} findings)"


def market_files(settings: MarketSettings | PathName | Iterable[PathName]) -> list[SourceFile]:
    """The files and downloads that the settings name. Paths stand for settings with those `inputs`."""
    settings = _as_settings(settings, "market_files, settings")
    files = load_files(settings.inputs)
    if settings.downloads:
        from curvecast.sources.providers import download_files

        files += download_files(settings)
    return files


def read_market(
    settings: MarketSettings | PathName | Iterable[PathName],
    as_of: date | str | None = None,
    files: Sequence[SourceFile] | None = None,
) -> Market:
    """Read and check rate files. What cannot be read raises `InputError`; what is suspect becomes a finding.

    `settings` is a file, a folder or a list of them; or `MarketSettings`, which name the files and say what these
    leave unsaid. Quotes that were not yet known on `as_of` are left out. `files` are read in place of those that
    the `MarketSettings` name.
    """
    if files is not None and not isinstance(settings, MarketSettings):
        raise wrong_type("read_market, settings", settings, "MarketSettings beside `files`, or leave `files` out")
    settings = _as_settings(settings, "read_market, settings")
    as_of = None if as_of is None else as_date(as_of, "read_market, as_of")
    files = market_files(settings) if files is None else _as_source_files(files)
    reading = Reading(settings, as_of)
    tables = [table for file in files for member in unpack(file) for table in _tables(member, reading)]
    codes = {column.code for table in tables for column in table}
    check_series("The input", len(codes))
    _check_mapping(codes, reading)
    parts = [part for table in tables for part in _interpret(table, reading)]
    if not parts:
        raise _nothing_left(tables, files, reading)
    published = merge(parts, reading)
    each = _one_curve_each(published, reading)
    # A rate that EIOPA prints again a month later is not padding.
    workbooks = [item for item in each if item.meaning.curve == PUBLISHED_CURVE]
    others = [item for item in each if item.meaning.curve != PUBLISHED_CURVE]
    used = (drop_padding(others, reading.findings) if others else []) + workbooks
    reading.findings.extend(check_quality(used))
    if as_of:
        reading.findings.extend(check_age(used, as_of))
    findings = [
        replace(item, severity="warning") if item.check in settings.accept else item for item in reading.findings
    ]
    eiopa = {
        key.removeprefix("published "): float(value)
        for item in sorted(used, key=lambda item: str(item.known[-1]))
        for key, value in item.sources[item.origins[-1, 0]].about.items()
        if key.startswith("published ")
    }
    currency = _currency(used, settings, findings)
    has_workbooks = any(
        column.about.get("curve") == PUBLISHED_CURVE and not reading.ignores(column.code)
        for table in tables
        for column in table
    )
    distinct = tuple(dict.fromkeys(findings))
    return Market(_frame(used), _frame(published), distinct, tuple(files), currency, eiopa, has_workbooks)


def _as_settings(given: object, place: str) -> MarketSettings:
    if isinstance(given, MarketSettings):
        return given
    wanted = "a path, a list of paths or MarketSettings"
    if isinstance(given, SourceFile):
        wanted += "; a SourceFile goes in read_market(MarketSettings(), files=[file])"
    elif isinstance(given, pd.DataFrame):
        wanted += "; a DataFrame of rates goes to curvecast.read_rates"
    paths = as_paths(given, place, wanted)
    if not paths:
        raise InputError(f"{place}: the list is empty. Name at least one rate file.")
    return MarketSettings(inputs=tuple(map(str, paths)))


def _as_source_files(given: Iterable[SourceFile]) -> list[SourceFile]:
    if not is_collection(given):
        raise wrong_type("read_market, files", given, "a list of SourceFile, as load_files returns")
    files = list(given)
    for number, file in enumerate(files, 1):
        if not isinstance(file, SourceFile):
            raise wrong_type(f"read_market, files, item {number}", file, "a SourceFile, as load_files returns")
    return files


def _tables(file: SourceFile, reading: Reading) -> list[list[Column]]:
    found = {
        sheet: locate(sheet, reading)
        for sheet in read_sheets(file, reading.findings, reading.settings.sheets)
        if sheet.rows
    }
    if all(table is None for table in found.values()):
        is_only_headings = all(len(sheet.rows) <= 1 for sheet in found)  # as while it is being copied
        raise (LateDataError if is_only_headings else InputError)(
            f"{file.name}: no table of rates is found in it. Give dates down and tenors (3M, 10Y) across, "
            "or the two columns tenor and rate."
        )
    for sheet, table in found.items():
        if table is None:
            reading.findings.append(Finding("note", "not read", sheet.place, "it holds no table of rates."))
        elif empty := [column.code for column in table if not len(column.values)]:
            reading.findings.append(Finding("warning", "empty", sheet.place, f"no values for {', '.join(empty[:10])}."))
    return by_sheet([table for table in found.values() if table], reading)


def _check_mapping(codes: set[str], reading: Reading) -> None:
    for code in reading.settings.series:
        if code not in codes and not reading.ignores(code):
            close = difflib.get_close_matches(code, sorted(codes), n=1)
            message = "no file holds this series." + (f" Did you mean '{close[0]}'?" if close else "")
            reading.findings.append(Finding("warning", "not used", f"market.series.{code}", message))


def _interpret(table: Sequence[Column], reading: Reading) -> list[RateSeries]:
    """Later values are cut off before the unit is judged or anything is checked."""
    table = [column for column in table if len(column.values)]
    kept = []
    for column, meaning in zip(table, meanings(table, reading) if table else (), strict=True):
        known = known_dates(column, meaning)
        averaged = bool((known > column.dates).any())
        keep = ~(known > np.datetime64(reading.as_of or date.max)) & ~(
            known < np.datetime64(reading.settings.since or date.min)
        )
        if keep.any():
            cut = replace(
                column,
                rows=column.rows[keep],
                dates=column.dates[keep],
                values=column.values[keep],
                in_percent=column.in_percent[keep],
            )
            kept.append((cut, meaning, averaged, known[keep]))
            if averaged and meaning.curve:
                message = (
                    "averages dated at a period's start count as known at its end; they move less than closing rates."
                )
                reading.findings.append(Finding("note", "averages", meaning.curve, message))
    found = units([item[0] for item in kept], [item[1] for item in kept], reading)
    return [
        RateSeries(
            column.code,
            meaning,
            averaged,
            column.dates,
            known,
            to_decimals(column, unit),
            (column,),
            np.column_stack([np.zeros(len(known), dtype=np.int64), np.arange(len(known))]),
        )
        for (column, meaning, averaged, known), unit in zip(kept, found, strict=True)
    ]


def _nothing_left(tables: Sequence[Sequence[Column]], files: Sequence[SourceFile], reading: Reading) -> InputError:
    name = files[0].name if files else "market.inputs"
    dates = [column.dates for table in tables for column in table if len(column.dates)]
    if not dates:
        return LateDataError(f"{name}: it holds no values. Save or download it again.")
    span = f"the data runs from {min(map(np.min, dates))} to {max(map(np.max, dates))}"
    if reading.settings.since and not reading.as_of:
        return InputError(f"{name}: {span}, all before market.since. Choose an earlier date.")
    return InputError(
        f"{name}: {span}, and nothing is known by the valuation date, {reading.as_of}. Choose a later --as-of."
    )


def _one_curve_each(series: Sequence[RateSeries], reading: Reading) -> list[RateSeries]:
    """Averages give way to closing rates, and Datastream's deposits join its bonds where it has no swaps."""
    closing = {item.meaning.curve for item in series if not item.averaged} - {""}
    kinds = {(item.meaning.curve, item.meaning.quote) for item in series}
    result = []
    for item in series:
        meaning = item.meaning
        if item.averaged and meaning.curve in closing:
            message = "it holds averages, and is left out of a curve that has closing rates."
            reading.findings.append(Finding("warning", "averages", item.code, message))
            continue
        bonds = meaning.curve.replace("-swap", "-government")
        if (
            meaning.provider == "datastream"
            and bonds != meaning.curve
            and (meaning.curve, "swap") not in kinds
            and (bonds, "par") in kinds
        ):
            reading.assume(
                bonds,
                "deposits form the short end of the government curve. To part them, set their curve under "
                "market.series.",
            )
            item = replace(item, meaning=replace(meaning, curve=bonds))
        result.append(item)
    return result


def _currency(series: Sequence[RateSeries], settings: MarketSettings, findings: list[Finding]) -> str | None:
    named = sorted({item.meaning.currency for item in series if item.meaning.curve} - {""})
    if settings.currency and named and settings.currency not in named:
        message = f"it is set to {settings.currency}, but the rates are in {' and '.join(named)}."
        findings.append(Finding("warning", "currency", "market.currency", message))
    return settings.currency or "/".join(named) or None


def _frame(series: Sequence[RateSeries]) -> pd.DataFrame:
    from curvecast.schemas.tables import QUOTES

    series = sorted(series, key=lambda item: (item.meaning.curve, item.meaning.tenor or 0))
    owner = np.repeat(np.arange(len(series)), [len(item) for item in series])

    def stacked(name: str) -> np.ndarray:
        return np.concatenate([getattr(item, name) for item in series])

    def labels(name: str) -> pd.Categorical:
        return pd.Categorical([getattr(item.meaning, name) for item in series])[owner]

    files = pd.Categorical([source.sheet.file for item in series for source in item.sources])
    first_source = np.cumsum([0, *(len(item.sources) for item in series)])
    frame = pd.DataFrame(
        {
            "date": stacked("dates").astype("datetime64[ns]"),
            "known": stacked("known").astype("datetime64[ns]"),
            "series": pd.Categorical([item.code for item in series])[owner],
            "curve": labels("curve"),
            "tenor": np.array([item.meaning.tenor or np.nan for item in series])[owner],
            **{name: labels(name) for name in ("quote", "parameter", "compounding", "day_count")},
            "value": stacked("values"),
            "file": files[first_source[owner] + stacked("origins")[:, 0]],
        }
    )
    return QUOTES.validate(frame.sort_values("date", kind="stable", ignore_index=True), inplace=True)
