"""A dated table of risk factors in which each column knows what it is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from curvecast._calendar import DAY
from curvecast._numeric import Dates, Flags, Floats, Ints
from curvecast.errors import InputError
from curvecast.history._calendar import LONGEST_STEP, follows_hole, frequency_of, period_numbers
from curvecast.history._extension import extend_tenors
from curvecast.history._risk_factor import RiskFactor
from curvecast.history._spread_floor import floored_spreads, spread_floors
from curvecast.schemas import UNIT_NAMES, Unit, format_tenor, parse_tenor

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class History:
    """Curves, spreads, prices, exchange rates and exogenous series on common dates. Build one with `from_frame`.

    A tenor that starts late or pauses is extended with its neighbour's changes, so `until` always
    gives a model a full grid. The arrays are (dates, series); `values` holds levels.
    """

    dates: Dates
    series: tuple[RiskFactor, ...]
    values: Floats
    quoted: Flags  # published on that date
    observed: Flags  # published, or interpolated on that date's curve; the rest is extended
    first_quoted: Dates  # (series,)
    unit: Unit | None  # the step between dates
    unspliced: Floats | None = None  # `values` as they were before `spliced` moved them
    discount: str | None = None  # the name of the curve that discounts; see `discount_curve`

    @classmethod
    def from_frame(
        cls,
        frame: pd.DataFrame,
        series: Sequence[RiskFactor] | None = None,
        quoted: Flags | None = None,
        discount: str | None = None,
    ) -> "History":
        """Dates down, series across. Without `series`, the columns are the tenors of one curve.

        `quoted` tells published values from interpolated ones; by default all present are published.
        `discount` names the curve that discounts, where there are several.
        """
        if series is None:
            tenors = [parse_tenor(column) for column in frame.columns]
            series = [RiskFactor(format_tenor(tenor), "rate", "market", tenor) for tenor in tenors]
        dates = pd.DatetimeIndex(frame.index).to_numpy().astype("datetime64[D]")
        if not len(dates) or (np.diff(dates).astype(np.int64) <= 0).any():
            raise InputError("A history needs dates in rising order, each once. Sort the table by date.")
        values = np.array(frame, dtype=np.float64, order="C")
        observed = ~np.isnan(values)
        quoted = observed if quoted is None else quoted
        first = np.where(quoted.any(axis=0), dates[quoted.argmax(axis=0)], dates[-1] + DAY)
        history = cls(dates, tuple(series), values, quoted, observed, first, frequency_of(dates), discount=discount)
        if discount is not None and discount not in history.curves:
            raise InputError(f"discount: there is no curve '{discount}'. Choose from {', '.join(history.curves)}.")
        for curve in history.curves:
            columns = history.columns_of(curve)
            values[:, columns] = extend_tenors(values[:, columns], quoted[:, columns], history.tenors[columns])
        if (bad := np.argwhere((values <= 0) & history.is_price)).size:
            row, column = bad[0]
            raise InputError(f"{series[column].name}, {dates[row]}: a price must be positive. Correct it.")
        return history

    def __len__(self) -> int:
        return len(self.dates)

    def __repr__(self) -> str:
        span = f"{self.dates[0]} to {self.dates[-1]}" if len(self) else "empty"
        names = self.names
        if len(names) > 8:
            names = [*names[:3], f"{len(names) - 5} more", *names[-2:]]
        return f"History({len(self)} dates, {span}: {', '.join(names)})"

    @property
    def names(self) -> list[str]:
        return [series.name for series in self.series]

    @property
    def curves(self) -> list[str]:
        """The curves' names, with the one that discounts before the others."""
        names = dict.fromkeys(series.curve for series in self.series if series.kind == "rate")
        return sorted(names, key=lambda name: name != self.discount)

    @property
    def discount_curve(self) -> str:
        """The name of the curve that discounts.

        A history that names none, or a part of one without the named curve, has its leftmost curve in that role.
        """
        if not self.curves:
            raise InputError("This history holds no curve. Give rates with known tenors.")
        return self.curves[0]

    @property
    def foreign_curves(self) -> list[str]:
        """The names of the curves in another currency than the one that discounts."""
        currencies = {series.curve: series.currency for series in self.series if series.kind == "rate"}
        return [curve for curve in self.curves if currencies[curve] != currencies[self.discount_curve]]

    @cached_property
    def tenors(self) -> Floats:
        """(series,) years. Only those of `is_rate` are numbers."""
        return np.array([np.nan if series.tenor is None else series.tenor for series in self.series])

    @cached_property
    def is_rate(self) -> Flags:
        """(series,): whether each is a point of a curve."""
        return np.array([series.is_rate for series in self.series], dtype=bool)

    @cached_property
    def is_price(self) -> Flags:
        """(series,): whether each moves by ratios, as prices and exchange rates do."""
        return np.array([series.is_price for series in self.series], dtype=bool)

    @cached_property
    def is_spread(self) -> Flags:
        """(series,): whether each is a credit spread."""
        return np.array([series.kind == "spread" for series in self.series], dtype=bool)

    @cached_property
    def states(self) -> Floats:
        """What models work on: rates and spreads as they are, and the logarithm of prices."""
        if not self.is_price.any():
            return self.values
        states = self.values.copy()
        states[:, self.is_price] = np.log(states[:, self.is_price])
        return states

    @property
    def true_values(self) -> Floats:
        """The levels at which the market stood, even where `spliced` has moved `values`. Take no changes of them."""
        return self.values if self.unspliced is None else self.unspliced

    @cached_property
    def after_hole(self) -> Flags:
        """(dates,): whether the date is the first after a hole in the data."""
        return follows_hole(self.dates, self.unit) if self.unit else np.zeros(len(self), dtype=bool)

    @cached_property
    def holes_before(self) -> Ints:
        """(dates,): the holes so far. Two dates have a hole between them if their counts differ."""
        return self.after_hole.cumsum()

    def spliced(self) -> "History":
        """The history to learn from: every step is a change that happened in one step, and no jump across a hole.

        What precedes a hole is moved in parallel, prices in proportion, until its last date coincides with the first
        date after the hole, which then stands for both. The dates since the last hole keep their values, so call it
        after `sampled` and `until`. A history without holes, or spliced already, is returned as it is.
        """
        if self.unspliced is not None or not self.after_hole.any():
            return self
        resumed = np.flatnonzero(self.after_hole)
        jumps = np.zeros_like(self.values)
        jumps[resumed - 1] = self.states[resumed] - self.states[resumed - 1]
        shifts = jumps[::-1].cumsum(axis=0)[::-1]
        moved = self.values + shifts
        moved[:, self.is_price] = self.values[:, self.is_price] * np.exp(shifts[:, self.is_price])
        kept = np.delete(np.arange(len(self)), resumed - 1)
        return replace(self, values=moved, unspliced=self.values)._rows(kept)

    def to_levels(self, states: Floats) -> Floats:
        """Undo `states`, for an array whose last axis is the series.

        A spread below its lowest value in this history bends towards a floor: zero, or half a point under that value.
        """
        if not (self.is_price.any() or self.is_spread.any()):
            return states
        levels = states.copy()
        levels[..., self.is_price] = np.exp(levels[..., self.is_price])
        levels[..., self.is_spread] = floored_spreads(levels[..., self.is_spread], self._lowest_spreads)
        return levels

    @property
    def spread_floors(self) -> dict[str, float]:
        """By a spread's name, the level that no simulation of it falls below; see `to_levels`."""
        names = [series.name for series in self.series if series.kind == "spread"]
        return dict(zip(names, spread_floors(self._lowest_spreads).tolist(), strict=True))

    @cached_property
    def _lowest_spreads(self) -> Floats:
        return np.asarray(np.nanmin(self.true_values[:, self.is_spread], axis=0))

    def columns_of(self, curve: str) -> Ints:
        return np.flatnonzero([series.kind == "rate" and series.curve == curve for series in self.series])

    def until(self, last: date | np.datetime64 | str) -> "History":
        """What was known on a date: no later row, and only the series that were alive then."""
        known = self._rows(slice(int(np.searchsorted(self.dates, np.array(last, "datetime64[D]"), side="right"))))
        if not len(known):
            raise InputError(f"The history starts on {self.dates[0]}, after {last}. Choose a later date.")
        return known.select(np.flatnonzero(known.observed[-1] & (self.first_quoted <= known.dates[-1])))

    def last(self, count: int | None) -> "History":
        """The latest `count` dates; all for None."""
        return self if count is None or count >= len(self) else self._rows(slice(len(self) - count, None))

    def first(self, count: int) -> "History":
        """The earliest `count` dates, with every series that this history has."""
        return self._rows(slice(count))

    def select(self, columns: Ints) -> "History":
        """The series at these positions, which are in rising order."""
        if len(columns) == len(self.series):
            return self
        adjacent = len(columns) and columns[-1] - columns[0] == len(columns) - 1
        where = slice(columns[0], columns[-1] + 1) if adjacent else columns  # a slice copies nothing
        return History(
            self.dates,
            tuple(self.series[column] for column in columns),
            self.values[:, where],
            self.quoted[:, where],
            self.observed[:, where],
            self.first_quoted[where],
            self.unit,
            None if self.unspliced is None else self.unspliced[:, where],
            self.discount,
        )

    def supports(self, unit: Unit) -> bool:
        """Whether the dates are close enough together for steps of this unit."""
        return self.unit is not None and LONGEST_STEP[self.unit] <= LONGEST_STEP[unit]

    def sampled(self, unit: Unit) -> "History":
        """The last observation of each week, month or quarter, from where the dates are that close."""
        if not self.supports(unit):
            has = f"a value each {UNIT_NAMES[self.unit]}" if self.unit else "too few dates"
            raise InputError(
                f"The data has {has}, so it cannot be forecast in {UNIT_NAMES[unit]}s. "
                "Choose another horizon, or give a longer or more frequent history."
            )
        rows = np.arange(len(self))
        if unit != "d":
            rows = np.flatnonzero(np.diff(period_numbers(self.dates, unit), append=np.iinfo(np.int32).max))
        close = np.diff(self.dates[rows]).astype(np.int64) <= LONGEST_STEP[unit]
        return replace(self._rows(rows[close.argmax() if close.any() else 0 :]), unit=unit)

    def to_frame(self) -> pd.DataFrame:
        """The ragged table of levels: extended values are left out."""
        values = np.where(self.observed, self.values, np.nan)
        return pd.DataFrame(values, index=pd.DatetimeIndex(self.dates, name="date"), columns=self.names)

    def labels(self) -> pd.DataFrame:
        """A row per series: `series`, `curve` and `tenor`."""
        curves = [series.curve for series in self.series]
        return pd.DataFrame({"series": self.names, "curve": curves, "tenor": self.tenors})

    def labels_with_kinds(self) -> pd.DataFrame:
        """`labels`, and a column `kind` if there is a spread or an exchange rate, which would pass for a price."""
        kinds = [series.kind for series in self.series]
        return self.labels().assign(kind=kinds) if {"spread", "exchange rate"} & set(kinds) else self.labels()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A line per rate, in percent, without extended values. A history with no rates is drawn in levels."""
        from matplotlib import pyplot as plt
        from matplotlib import rc_context

        ax = ax or plt.subplots()[1]
        frame = self.to_frame()
        is_rate = self.is_rate
        shown = 100 * frame.loc[:, is_rate] if is_rate.any() else frame
        # The default colours repeat after ten lines, and these follow the order of the tenors.
        colours = plt.get_cmap("viridis")(np.linspace(0, 0.9, shown.shape[1]))
        with rc_context({"date.converter": "concise"}):  # full dates would overlap
            for (name, values), colour in zip(shown.items(), colours, strict=True):
                ax.plot(self.dates, values.to_numpy(), label=name, color=colour, linewidth=1)
        ax.set(xlabel="Date", ylabel="Rate (%)" if is_rate.any() else "Level")
        ax.legend(ncols=1 + shown.shape[1] // 9, fontsize="small")
        return ax

    def _rows(self, rows: slice | Ints) -> "History":
        return History(
            self.dates[rows],
            self.series,
            self.values[rows],
            self.quoted[rows],
            self.observed[rows],
            self.first_quoted,
            self.unit,
            None if self.unspliced is None else self.unspliced[rows],
            self.discount,
        )
