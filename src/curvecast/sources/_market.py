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
from curvecast.sources._currency_pair import CurrencyPair
from curvecast.sources.formats import SourceFile, check_series, load_files
from curvecast.sources.layout import PUBLISHED_CURVE, Column, Reading, input_tables, once_for_all
from curvecast.sources.meaning import RateSeries, assign_curves, first_sources, merge, table_series
from curvecast.sources.quality import check_age, check_quality, drop_padding


@dataclass(frozen=True, eq=False, repr=False)
class Market:
    """The quotes that rate files hold up to the valuation date, and what was noticed in reading them.

    Both tables follow `schemas.tables.QUOTES`: a row for each series and date, with rates as decimals in their
    published compounding, and tenors in years. Credit spreads are decimals too; prices and exchange rates are as
    published.
    """

    quotes: pd.DataFrame  # for curves and models
    published: pd.DataFrame  # with the padded holidays and dead values still in
    findings: tuple[Finding, ...]
    files: tuple[SourceFile, ...]
    currency: str | None  # an ISO code, several as in `EUR/USD`, or None if nothing names one
    eiopa: Mapping[str, float] = field(default_factory=dict)  # the parameters in an EIOPA workbook, as printed
    has_workbooks: bool = False  # whether the files hold one of EIOPA's, even if only for a later date
    pairs: Mapping[str, CurrencyPair] = field(default_factory=dict)  # of each exchange rate, by its series
    curve_currencies: Mapping[str, str] = field(default_factory=dict)  # of the curves whose files or codes name one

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
    least_squares: bool = False,
) -> Market:
    """Read and check rate files. What cannot be read raises `InputError`; what is suspect becomes a finding.

    `settings` is a file, a folder or a list of them; or `MarketSettings`, which name the files and say what these
    leave unsaid. Quotes that were not yet known on `as_of` are left out. `files` are read in place of those that
    the `MarketSettings` name. For a `least_squares` fit, a list of yields may hold several bonds of one maturity.
    """
    if files is not None and not isinstance(settings, MarketSettings):
        raise wrong_type("read_market, settings", settings, "MarketSettings beside `files`, or leave `files` out")
    settings = _as_settings(settings, "read_market, settings")
    as_of = None if as_of is None else as_date(as_of, "read_market, as_of")
    files = market_files(settings) if files is None else _as_source_files(files)
    reading = Reading(settings, as_of)

    tables, daily_places = input_tables(files, reading)
    columns = [column for table in tables for column in table]
    _check_codes({column.code for column in columns}, reading)
    parts = [series for table in tables for series in table_series(table, reading)]
    if not parts:
        raise _nothing_left(columns, files, reading)
    published = merge(parts, reading, least_squares)
    used = drop_padding(assign_curves(published, reading), reading.findings)

    reading.findings.extend(check_quality(used))
    if as_of:
        reading.findings.extend(check_age(used, as_of))
    currency = _currency(used, reading)
    return Market(
        quotes=_quote_table(used),
        published=_quote_table(published),
        findings=_final_findings(reading, daily_places),
        files=tuple(files),
        currency=currency,
        eiopa=_eiopa_parameters(used),
        curve_currencies={
            item.meaning.curve: item.meaning.currency for item in used if item.meaning.curve and item.meaning.currency
        },
        has_workbooks=any(_is_from_workbook(column, reading) for column in columns),
        pairs={item.code: item.meaning.pair for item in used if item.meaning.pair},
    )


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


def _check_codes(codes: set[str], reading: Reading) -> None:
    """Refuse too many series, and warn of each one under market.series that no file holds."""
    check_series("The input", len(codes))
    for code in reading.settings.series:
        if code not in codes and not reading.ignores(code):
            message = "no file holds this series."
            if close := difflib.get_close_matches(code, sorted(codes), n=1):
                message += f" Did you mean '{close[0]}'?"
            reading.findings.append(Finding("warning", "not used", f"market.series.{code}", message))


def _nothing_left(columns: Sequence[Column], files: Sequence[SourceFile], reading: Reading) -> InputError:
    """The error for files that hold no values, or none in the period asked for."""
    name = files[0].name if files else "market.inputs"
    dates = [column.dates for column in columns if len(column.dates)]
    if not dates:
        return LateDataError(f"{name}: it holds no values. Save or download it again.")
    span = f"the data runs from {min(map(np.min, dates))} to {max(map(np.max, dates))}"
    if reading.settings.since and not reading.as_of:
        return InputError(f"{name}: {span}, all before market.since. Choose an earlier date.")
    return InputError(
        f"{name}: {span}, and nothing is known by the valuation date, {reading.as_of}. Choose a later --as-of."
    )


def _currency(series: Sequence[RateSeries], reading: Reading) -> str | None:
    """The currency of the settings, or else those that the curves name, as in `EUR/USD`."""
    given = reading.settings.currency
    named = sorted({item.meaning.currency for item in series if item.meaning.curve} - {""})
    if given and named and given not in named:
        message = f"it is set to {given}, but the rates are in {' and '.join(named)}."
        reading.findings.append(Finding("warning", "currency", "market.currency", message))
    return given or "/".join(named) or None


def _final_findings(reading: Reading, daily_places: Sequence[str]) -> tuple[Finding, ...]:
    """Each finding once. Those of the checks under market.accept become warnings."""
    accepted = reading.settings.accept
    findings = [replace(item, severity="warning") if item.check in accepted else item for item in reading.findings]
    return tuple(once_for_all(dict.fromkeys(findings), daily_places))


def _eiopa_parameters(series: Sequence[RateSeries]) -> dict[str, float]:
    """Each parameter as the latest of EIOPA's workbooks prints it; none without a workbook."""
    parameters: dict[str, float] = {}
    for item in sorted(series, key=lambda item: str(item.known[-1])):
        parameters.update(item.source_of(-1).eiopa)
    return parameters


def _is_from_workbook(column: Column, reading: Reading) -> bool:
    return column.about.get("curve") == PUBLISHED_CURVE and not reading.ignores(column.code)


def _quote_table(series: Sequence[RateSeries]) -> pd.DataFrame:
    """The series as a table that follows `QUOTES`: a row for each value, by date, curve and tenor."""
    from curvecast.schemas.tables import QUOTES

    series = sorted(series, key=lambda item: (item.meaning.curve, item.meaning.tenor or 0))
    meanings = [item.meaning for item in series]
    series_of_row = np.repeat(np.arange(len(series)), [len(item) for item in series])

    def for_each_row(labels: list[str]) -> pd.Categorical:
        return pd.Categorical(labels)[series_of_row]

    tenors = np.array([meaning.tenor or np.nan for meaning in meanings])
    files = pd.Categorical([source.sheet.file for item in series for source in item.sources])
    source_of_row = first_sources(series)[series_of_row] + np.concatenate([item.source_index for item in series])
    table = pd.DataFrame(
        {
            "date": np.concatenate([item.dates for item in series]).astype("datetime64[ns]"),
            "known": np.concatenate([item.known for item in series]).astype("datetime64[ns]"),
            "series": for_each_row([item.code for item in series]),
            "curve": for_each_row([meaning.curve for meaning in meanings]),
            "tenor": tenors[series_of_row],
            "quote": for_each_row([meaning.quote for meaning in meanings]),
            "parameter": for_each_row([meaning.parameter for meaning in meanings]),
            "compounding": for_each_row([meaning.compounding for meaning in meanings]),
            "day_count": for_each_row([meaning.day_count for meaning in meanings]),
            "value": np.concatenate([item.values for item in series]),
            "file": files[source_of_row],
        }
    )
    return QUOTES.validate(table.sort_values("date", kind="stable", ignore_index=True), inplace=True)
