"""One curve's rows of a market's long table, arranged by date and instrument."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Dates, Floats, Ints
from curvecast.curves.quotes._quotes import Instrument, Quotes
from curvecast.curves.quotes._roles import CURVE_QUOTES
from curvecast.curves.smooth._nelson_siegel import loadings
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import format_tenor
from curvecast.sources import Market

# Shorter rates from published Svensson parameters jump by hundreds of basis points.
SVENSSON_GRID = np.array([0.5, *range(1, 11), 15, 20, 25, 30], dtype=np.float64)
_FACTORS = ["beta0", "beta1", "beta2", "beta3"]
_TIME_CONSTANTS = ["tau1", "tau2"]
_PARAMETERS = _FACTORS + _TIME_CONSTANTS


@dataclass(frozen=True, eq=False)
class QuoteHistory:
    """One curve's quotes, a row per date and NaN for none. At most one instrument per tenor and date."""

    dates: Dates  # on which the quotes were known; NaT for an undated table
    quotes: Quotes
    findings: tuple[Finding, ...]
    bonds: Mapping[int, Ints] = field(default_factory=dict)  # by instrument: how many rates each date's is the mean of

    def on(self, row: int) -> Quotes:
        """The instruments that are quoted on one date."""
        rates = self.quotes.rates[row]
        instruments = list(self.quotes.instruments)
        for column, counts in self.bonds.items():
            instruments[column] = replace(instruments[column], bonds=int(counts[row]))
        return Quotes(tuple(instruments), rates).where(~np.isnan(rates))


class _Column(NamedTuple):
    """One instrument's rates."""

    instrument: Instrument
    kind: str  # of quote, as the market has it: a zero rate may come from Svensson parameters
    rates: Floats  # (dates,), NaN where it is not quoted

    def precedence(self) -> tuple[float, int, int]:
        """By tenor. Within a tenor the preferred kind comes first, and then the longer record."""
        quoted_dates = int(np.count_nonzero(~np.isnan(self.rates)))
        return self.instrument.tenor, CURVE_QUOTES.index(self.kind), -quoted_dates


def quote_history(market: Market, curve: str) -> QuoteHistory:
    """All the quotes of the curve with this name. Published Svensson parameters become zero rates on a grid."""
    points = market.quotes[market.quotes["quote"].isin(CURVE_QUOTES)]
    rows = points[points["curve"] == curve]
    if rows.empty:
        held = ", ".join(sorted(set(points["curve"]) - {""})) or "none"
        raise InputError(f"curve: the files hold no curve '{curve}'. They hold: {held}.")
    is_undated = rows["known"].isna()
    if is_undated.any() and not is_undated.all():
        file = rows.loc[is_undated, "file"].iloc[0]
        raise InputError(f"{file}: it has no dates, unlike the other files of its curve. Give it alone.")
    dates, date_of_row = np.unique(rows["known"].to_numpy().astype("datetime64[D]"), return_inverse=True)
    findings: list[Finding] = []
    columns = sorted(_columns(rows, dates, date_of_row, curve, findings), key=_Column.precedence)
    instruments = tuple(column.instrument for column in columns)
    rates = np.column_stack([column.rates for column in columns])
    bonds = _average_equal_instruments(columns, rates)
    if bonds:
        message = (
            f"{', '.join(format_tenor(instruments[column].tenor) for column in bonds)}: several bonds have this "
            "maturity. Each counts in the least-squares fit; the history and the regulatory curve take their mean."
        )
        findings.append(Finding("warning", "tenor quoted twice", curve, message))
    findings += _drop_second_quotes(instruments, rates, curve)
    has_quote = ~np.isnan(rates).all(axis=1)
    bonds = {column: counts[has_quote] for column, counts in bonds.items()}
    return QuoteHistory(dates[has_quote], Quotes(instruments, rates[has_quote]), tuple(findings), bonds)


def _columns(rows: pd.DataFrame, dates: Dates, date_of_row: Ints, curve: str, findings: list[Finding]) -> list[_Column]:
    """A column for each series of rates, and for each tenor of the grid if there are Svensson parameters."""
    values = rows["value"].to_numpy()
    columns = []
    parameters = np.full((len(dates), len(_PARAMETERS)), np.nan)
    for in_series in rows.groupby("series", observed=True).indices.values():
        series = rows.iloc[in_series[0]]
        if series["quote"] == "svensson":
            parameters[date_of_row[in_series], _PARAMETERS.index(series["parameter"])] = values[in_series]
            continue
        rates = np.full(len(dates), np.nan)
        rates[date_of_row[in_series]] = values[in_series]
        instrument = Instrument(float(series["tenor"]), series["quote"], series["compounding"], series["day_count"])
        columns.append(_Column(instrument, instrument.quote, rates))
    if np.isnan(parameters).all():
        return columns
    is_continuous = (rows.loc[rows["quote"] == "svensson", "compounding"] == "continuous").any()
    compounding = "continuous" if is_continuous else "annual"
    zeros = _svensson_rates(pd.DataFrame(parameters, dates, _PARAMETERS), curve, findings)
    for tenor, at_tenor in zip(SVENSSON_GRID, zeros.T, strict=True):
        columns.append(_Column(Instrument(float(tenor), "zero", compounding), "svensson", at_tenor))
    return columns


def _svensson_rates(parameters: pd.DataFrame, curve: str, findings: list[Finding]) -> Floats:
    """Zero rates of the shape (dates, grid), NaN on a date whose parameters cannot be used."""
    # Without a second hump its time constant has no effect, and the Federal Reserve then prints -999.99 or nothing.
    parameters = parameters.assign(tau2=parameters["tau2"].mask(parameters["beta3"] == 0, 1.0))
    is_given = parameters.notna()
    is_usable = is_given.all(axis=1) & (parameters[_TIME_CONSTANTS] > 0).all(axis=1)
    if not is_usable.any():
        absent = ", ".join(parameters.columns[~is_given.any()]) or "a date with all six"
        raise InputError(f"{curve}: the Svensson parameters lack {absent}. Give all six series.")
    is_left_out = is_given.any(axis=1) & ~is_usable
    if is_left_out.any():
        message = (
            f"{is_left_out.sum()} dates, first {is_left_out.idxmax():%Y-%m-%d}, lack a Svensson parameter or have a "
            "time constant that is not positive, and are left out."
        )
        findings.append(Finding("warning", "unfittable", curve, message))
    factors, time_constants = np.hsplit(parameters.where(is_usable).to_numpy(), [len(_FACTORS)])
    decay, second_decay = 1 / time_constants.T
    return np.asarray(np.einsum("dtf,df->dt", loadings(SVENSSON_GRID, decay, second_decay), factors))


def _average_equal_instruments(columns: list[_Column], rates: Floats) -> dict[int, Ints]:
    """Where one instrument has several rates on a date, put their mean in its first column of `rates`.

    It gives, by that column, how many rates each date has.
    """
    alike: dict[tuple[Instrument, str], list[int]] = defaultdict(list)
    for number, column in enumerate(columns):
        alike[column.instrument, column.kind].append(number)
    bonds = {}
    for numbers in alike.values():
        counts = np.count_nonzero(~np.isnan(rates[:, numbers]), axis=1)
        shared_dates = np.flatnonzero(counts > 1)
        if len(shared_dates):
            cells = np.ix_(shared_dates, np.array(numbers))
            means = np.nanmean(rates[cells], axis=1)
            rates[cells] = np.nan
            rates[shared_dates, numbers[0]] = means
            bonds[numbers[0]] = counts
    return bonds


def _drop_second_quotes(instruments: tuple[Instrument, ...], rates: Floats, curve: str) -> list[Finding]:
    """Blank in `rates` each quote for whose tenor and date an earlier instrument has one, and say so."""
    findings = []
    for column, instrument in enumerate(instruments):
        preferred = [other for other in range(column) if instruments[other].tenor == instrument.tenor]
        has_preferred_quote = ~np.isnan(rates[:, preferred]).all(axis=1)
        gives_way = has_preferred_quote & ~np.isnan(rates[:, column])
        if gives_way.any():
            rates[gives_way, column] = np.nan
            winner = instruments[preferred[0]]
            message = f"on {gives_way.sum()} dates the {instrument} rate gives way to the {winner} one."
            findings.append(Finding("note", "tenor quoted twice", curve, message))
    return findings
