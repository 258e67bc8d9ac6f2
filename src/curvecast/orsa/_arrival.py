"""Whether every series is in, up to its market's last business day on or before the valuation date."""

from calendar import FRIDAY
from collections.abc import Collection, Container, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from curvecast._numeric import Dates
from curvecast.findings import Finding
from curvecast.history import LONGEST_STEP, frequency_of, period_is_over
from curvecast.schemas import MarketSettings
from curvecast.sources import PUBLISHED_CURVE, Market

NOT_ARRIVED = "not arrived"  # the kind of finding
_MOST_NAMED = 12
_GRACE_DAYS = 7
_YEARS_OF_HABIT = 10
_WITNESSES = 4  # so many series do not all stand still on a trading day


@dataclass(frozen=True)
class LateSeries:
    """A series that was live last month, and ends too early."""

    name: str
    file: str
    last: date


def last_month_end(day: date) -> date:
    """The last day of the month before this day's."""
    return day.replace(day=1) - timedelta(days=1)


def late_series(
    market: Market,
    settings: MarketSettings,
    as_of: date,
    prices: Collection[str],
    currencies: Mapping[str, str] | None = None,
) -> list[LateSeries]:
    """Of the points of every curve and of these other series, those that should have a later value by `as_of`.

    `currencies` holds the currency of each foreign curve. A series beside the curves may rest on any one's holidays.
    """
    currencies = currencies or {}
    holidays = {code: _holidays(code, as_of) for code in {market.currency, *currencies.values()}}
    late = []
    for rows in live_series(market, as_of, prices).values():
        curve = rows["curve"].iloc[0]
        calendars = [holidays[currencies.get(curve, market.currency)]] if curve else holidays.values()
        closed = set(settings.holidays).union(*calendars)
        days = np.unique(rows["known"].to_numpy().astype("datetime64[D]"))
        last_quote = rows.iloc[-1]
        if last_quote["series"] not in settings.ended and _is_overdue(days, as_of, closed):
            late.append(LateSeries(str(last_quote["series"]), str(last_quote["file"]), days[-1].item()))
    return late


def live_series(market: Market, as_of: date, prices: Collection[str]) -> dict[str, pd.DataFrame]:
    """The quotes of each point of a curve, and of each of these prices, that has a value since last month began.

    A point is known by its curve and instrument, since several codes may stand for it in turn.
    """
    quotes = market.published[market.published["known"].notna()]
    is_curve = ~quotes["curve"].isin(("", PUBLISHED_CURVE))  # a workbook's date is checked where it is used
    is_held_price = (quotes["curve"] == "") & quotes["series"].isin(prices)
    last_months_start = pd.Timestamp(last_month_end(as_of).replace(day=1))
    live = {}
    for curve, points in quotes[is_curve | is_held_price].groupby("curve", observed=True):
        keys = ["tenor", "parameter", "quote", "compounding"] if curve else ["series"]
        for key, rows in _without_padded_end(points, market).groupby(keys, observed=True, dropna=False):
            if rows["known"].max() >= last_months_start:
                live[" ".join(map(str, (curve, *key)))] = rows
    return live


def old_series_findings(
    market: Market, settings: MarketSettings, as_of: date, names: Collection[str]
) -> tuple[Finding, ...]:
    """A finding for each of these prices, exchange rates and spreads that ends over a week before `as_of`.

    It is an error for a daily or weekly series. Slower ones, such as house prices, are published months later.
    """
    quotes = market.quotes
    is_used = (quotes["curve"] == "") & quotes["series"].isin(set(names) - set(settings.ended))
    findings = []
    for name, rows in quotes[is_used & quotes["known"].notna()].groupby("series", observed=True):
        end = rows["known"].max().date()
        age = (as_of - end).days
        if age <= _GRACE_DAYS:
            continue
        place = str(rows["file"].iloc[-1])
        message = f"{name} ends on {end}, {age} days before the valuation date, {as_of}."
        is_frequent = rows["known"].tail(30).diff().median() <= pd.Timedelta(days=LONGEST_STEP["w"])
        if is_frequent and "old quotes" not in settings.accept:
            remedy = "Update the file, choose an earlier --as-of, or name the series in market.ended."
            findings.append(Finding("error", "old quotes", place, f"{message} {remedy}"))
        else:
            findings.append(Finding("warning", "old quotes", place, message))
    return tuple(findings)


def describe_late(late: list[LateSeries], as_of: date) -> str:
    """One sentence that names them."""
    ends = ", ".join(f"{series.name} ends on {series.last}" for series in late[:_MOST_NAMED])
    unnamed = len(late) - _MOST_NAMED
    more = f", and {unnamed} more series end early" if unnamed > 0 else ""
    return f"the data for {as_of} has not arrived in full: {ends}{more}."


def arrival_findings(late: list[LateSeries], as_of: date) -> tuple[Finding, ...]:
    """One warning for all the late series, or nothing if there is none."""
    if not late:
        return ()
    message = (
        f"{describe_late(late, as_of)} The figures may be far off. Update the files; or name a series that has "
        "ended in market.ended, and a day without trading in market.holidays."
    )
    return (Finding("warning", NOT_ARRIVED, late[0].file, message),)


def _without_padded_end(points: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Some vendors fill the days that they lack with the last values. A whole curve at rest is such a day.

    One day of rest can be real, so it counts as padded only where the reader has dropped it.
    """
    recent = points[points["known"] > points["known"].max() - pd.Timedelta(days=2 * LONGEST_STEP["m"])]
    table = recent.pivot_table("value", "known", "series", observed=True)
    has_moved = (table.diff() != 0) & table.notna()
    follows_gap = table.index.diff() > pd.Timedelta(days=LONGEST_STEP["d"])
    is_new = has_moved.any(axis=1).to_numpy() | follows_gap
    last_move = table.index[is_new][-1]
    days_at_rest = int((table.index > last_move).sum())
    kept_by_reader = market.quotes[market.quotes["curve"] == points["curve"].iloc[0]]
    was_dropped = kept_by_reader["known"].max() <= last_move
    if table.shape[1] >= _WITNESSES and (days_at_rest > 1 or was_dropped):
        return points[points["known"] <= last_move]
    return points


def _is_overdue(days: Dates, as_of: date, closed: Container[date]) -> bool:
    """Whether a series with values on these days should have had another by `as_of`."""
    last = days[-1].item()
    if last >= as_of:
        return False
    unit = frequency_of(days) if len(days) > 1 else "d"
    if unit == "d":
        return bool(last < _last_business_day(as_of, closed, days))
    if unit == "w":
        return bool(last + timedelta(7) <= _last_business_day(as_of, closed))
    return unit == "m" and _is_month_overdue(days, as_of, closed)


def _is_month_overdue(days: Dates, as_of: date, closed: Container[date]) -> bool:
    """Whether a monthly series lacks the value of `as_of`'s month, which is due on its last business day."""
    last = days[-1].item()
    month_end = (pd.Timestamp(as_of) + pd.offsets.MonthEnd(0)).date()
    if as_of < _last_business_day(month_end, closed):
        return False
    if last <= last_month_end(as_of):
        return True
    # A series of month ends may close on a row for the month so far.
    holds_month_ends = all(period_is_over(day, "m") for day in days[-4:-1])
    return holds_month_ends and last < _last_business_day(month_end, closed, days)


def _last_business_day(day: date, closed: Container[date], quoted: Dates | None = None) -> date:
    """The last trading day on or before `day`. With `quoted`, a series' dates, also one that it does not skip."""
    while day.weekday() > FRIDAY or day in closed or (quoted is not None and _is_never_quoted(day, quoted)):
        day -= timedelta(1)
    return day


def _is_never_quoted(day: date, quoted: Dates) -> bool:
    """Whether the series skipped this month end in each earlier year, as many markets do 31 December."""
    is_month_end = (day + timedelta(1)).day == 1
    if not is_month_end or day.month == 2:  # February's last day is not the same each year
        return False
    earlier = np.array([day.replace(year=day.year - back) for back in range(1, _YEARS_OF_HABIT + 1)], "datetime64[D]")
    chances = earlier[np.is_busday(earlier) & (earlier > quoted[0])]
    return len(chances) >= 2 and not np.isin(chances, quoted).any()


def _holidays(currency: str | None, as_of: date) -> set[date]:
    """TARGET's closing days for the euro; for another currency, its country's holidays and Good Friday."""
    import holidays

    years = (as_of.year - 1, as_of.year)
    target = holidays.financial_holidays("ECB", years=years)
    country = (currency or "EUR")[:2]
    if country == "EU":
        return set(target)
    good_fridays = {day for day in target if day.month in (3, 4) and day.weekday() == FRIDAY}
    closed = set(good_fridays)
    with suppress(NotImplementedError):  # its holidays are not known, and go under market.holidays
        region = {"GB": "ENG", "CH": "ZH", "AU": "NSW", "CA": "ON"}.get(country)
        closed |= set(holidays.country_holidays(country, subdiv=region, years=years))
    if country == "US":
        closed -= {date(year, 12, 31) for year in years}  # bonds trade, also when it stands in for New Year's Day
    return closed
