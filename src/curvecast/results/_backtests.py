"""Figures from the backtests."""

import math
from dataclasses import dataclass

import pandas as pd

from curvecast.results._keyed import TableView, where
from curvecast.results._scenarios import SOLVENCY_LEVEL, benchmark_series, is_spread
from curvecast.schemas import Horizon
from curvecast.schemas.results import (
    FORECASTS,
    NO_CURVE,
    OWN_FUNDS_BACKTEST,
    SCOREBOARD,
    SCORES,
    Standing,
    quantile_name,
)

_SIGNIFICANCE = 0.05
_WIDEST_INTERVAL = 0.99
_TOO_MANY_MISSES = 0.02  # twice what the 99% interval claims
_ENOUGH_OUTCOMES = 200  # that do not overlap, for one to be expected beyond a 99.5% quantile
_TRAFFIC_LIGHTS = ("green", "yellow", "red")


class ScoreboardView(TableView):
    """Each model's backtest in a row, by horizon."""

    DECLARED = SCOREBOARD

    @property
    def horizons(self) -> list[str]:
        return list(self.rows["horizon"].unique())

    def with_standings(self) -> pd.DataFrame:
        """The rows, with `lacking_origins`. The first release kept no standings: it ranked every model."""
        if "standing" not in self.rows:
            return self.rows.assign(standing=Standing.COMPARED.value, lacking_origins=0)
        return self.rows.assign(lacking_origins=self.rows["skipped_origins"] + self.rows["late_origins"])

    def models_with(self, standing: Standing, horizon: str) -> list[str]:
        return list(where(self.with_standings(), horizon=horizon, standing=standing)["model"])

    def independent_outcomes(self, horizon: str) -> int:
        """About how many outcomes do not overlap, for the model with the most origins."""
        origins = int(self.where(horizon=horizon)["origins"].max())
        return math.ceil(origins / Horizon.parse(horizon).steps)

    def can_confirm_a_tail(self, horizon: str) -> bool:
        """Whether there are enough independent outcomes to speak for a 99.5% quantile, and not only against it."""
        return self.independent_outcomes(horizon) >= _ENOUGH_OUTCOMES

    def excessive_misses(self, model: str) -> dict[str, float]:
        """By horizon, the share of outcomes outside the model's 99% interval, where that is over 2%."""
        rows = self.where(model=model).set_index("horizon")
        missed = rows["missed_below_99"] + rows["missed_above_99"]
        return dict(missed[missed > _TOO_MANY_MISSES].items())


class ScoresView(TableView):
    """Each model's scores, by horizon and series."""

    DECLARED = SCORES

    def averaged_over_series(self, models: list[str], horizon: str) -> pd.DataFrame:
        """A row per model: its `first_origin`, its `origins`, and the mean of each ratio to the random walk."""
        scores = self.where(horizon=horizon)
        by_model = scores[scores["model"].isin(models)].groupby("model", sort=False, as_index=False)
        ratios = {name: (name, "mean") for name in ("rmse_ratio", "crps_ratio", "interval_score_99_ratio")}
        return by_model.agg(first_origin=("first_origin", "min"), origins=("origins", "max"), **ratios)


@dataclass(frozen=True, eq=False)
class IntervalRecord:
    """One series' 99% intervals and outcomes, as moves from each origin's value."""

    series: str
    is_rate: bool  # or a spread; moves are then differences, and otherwise returns; both in decimals
    moves: pd.DataFrame  # origin, low, outcome, high, is_missed


class ForecastsView(TableView):
    """Every past forecast whose outcome is known."""

    DECLARED = FORECASTS

    def interval_record(self, model: str, horizon: str) -> IntervalRecord | None:
        """For the rate nearest ten years. None if the model has no forecast at that horizon."""
        forecasts = self.where(model=model, horizon=horizon)
        if forecasts.empty:
            return None
        series = benchmark_series(forecasts)
        rows = where(forecasts, series=series)
        is_rate = bool(((rows["curve"] != NO_CURVE) | is_spread(rows)).all())
        base = 1.0 if is_rate else rows["current"]
        levels = {"low": quantile_name(0.005), "outcome": "realised", "high": quantile_name(0.995)}
        moves = pd.DataFrame({name: (rows[column] - rows["current"]) / base for name, column in levels.items()})
        is_missed = (moves["outcome"] < moves["low"]) | (moves["outcome"] > moves["high"])
        return IntervalRecord(series, is_rate, moves.assign(origin=rows["origin"], is_missed=is_missed))


class OwnFundsBacktestView(TableView):
    """The value at risk of own funds at past origins, and the losses that followed."""

    DECLARED = OWN_FUNDS_BACKTEST
    VALUE_AT_RISK = f"value_at_risk_{SOLVENCY_LEVEL}"  # the column at 99.5%

    def exceedances(self, model: str, horizon: str) -> pd.DataFrame:
        """The origins at which the loss was larger than the model's 99.5% value at risk."""
        rows = self.where(model=model, horizon=horizon)
        return rows[rows["realised_loss"] > rows[self.VALUE_AT_RISK]]


def count_rejections(tests: pd.DataFrame, p_value: str) -> pd.DataFrame:
    """By model: how many `tests` have that column of p-values, and how many are `rejected` at 5%."""
    is_rejected = (tests[p_value] < _SIGNIFICANCE).groupby(tests["model"], sort=False)
    return is_rejected.agg(rejected="sum", tests="size")


def count_traffic_lights(tail_tests: pd.DataFrame) -> pd.DataFrame:
    """By model: how many of its tail tests are `green`, `yellow` and `red`."""
    is_in_zone = pd.DataFrame({zone: tail_tests["traffic_light"] == zone for zone in _TRAFFIC_LIGHTS})
    return is_in_zone.groupby(tail_tests["model"], sort=False).sum()


def mean_capital(tail_tests: pd.DataFrame) -> pd.Series:
    """By model: its one-sided 99% move, in decimals, averaged over series and sides.

    In a history with spreads or exchange rates only the rates count, since a return would swamp them.
    """
    if "kind" in tail_tests and (tail_tests["kind"] == "rate").any():
        tail_tests = where(tail_tests, kind="rate")
    return tail_tests.groupby("model", sort=False)["average_capital"].mean()


def mean_rate_miss(coverage: pd.DataFrame) -> pd.Series:
    """By model: how far a miss lay outside the 99% interval, in decimals, averaged over the rates."""
    widest = where(coverage, level=_WIDEST_INTERVAL)
    return widest[widest["curve"] != NO_CURVE].groupby("model")["mean_miss"].mean()
