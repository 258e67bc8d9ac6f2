"""Figures from the models' scenarios."""

from dataclasses import dataclass

import pandas as pd

from curvecast.results._keyed import TableView, where
from curvecast.schemas import Horizon
from curvecast.schemas.results import (
    CONTRIBUTIONS,
    MARTINGALE_TESTS,
    NO_CURVE,
    QUANTILE_LEVELS,
    RISK,
    SCENARIO_QUANTILES,
    quantile_name,
)

SOLVENCY_LEVEL = 0.995  # the confidence level of Solvency II
_BENCHMARK_YEARS = 10
_QUANTILES = [quantile_name(level) for level in QUANTILE_LEVELS]


def benchmark_series(rows: pd.DataFrame) -> str:
    """Of rows with `series`, `curve` and `tenor`: the rate nearest ten years, or without rates the first series."""
    rates = rows[rows["curve"] != NO_CURVE]
    if rates.empty:
        return str(next(iter(rows["series"])))
    distances = (rates.set_index("series")["tenor"] - _BENCHMARK_YEARS).abs()
    return str(distances.idxmin())


def is_spread(rows: pd.DataFrame) -> pd.Series:
    """Whether each row's series is a credit spread. A table without the column `kind` holds none."""
    return rows["kind"] == "spread" if "kind" in rows else pd.Series(False, rows.index)


def _years(horizon: str) -> float:
    return Horizon.parse(horizon).years


class RiskView(TableView):
    """The loss of own funds, by model, horizon and confidence level."""

    DECLARED = RISK

    def by_horizon(self) -> pd.DataFrame:
        """All rows, the shortest horizon first."""
        return self.rows.sort_values("horizon", key=lambda horizons: horizons.map(_years), kind="stable")

    def horizons(self, model: str) -> list[str]:
        """Those at which the model has scenarios. There are none if it failed."""
        return list(self.where(model=model, level=SOLVENCY_LEVEL)["horizon"])

    def headline_horizons(self, model: str) -> list[str]:
        """The model's horizon nearest a year, and then its shortest if that is another."""
        horizons = self.horizons(model)
        if not horizons:
            return []
        nearest_a_year = min(horizons, key=lambda horizon: abs(_years(horizon) - 1))
        shortest = min(horizons, key=_years)
        return [nearest_a_year] if _years(shortest) == _years(nearest_a_year) else [nearest_a_year, shortest]

    def one_year_horizon(self, model: str) -> str | None:
        """The model's horizon of exactly a year, as it was typed."""
        return next((horizon for horizon in self.horizons(model) if _years(horizon) == 1), None)

    def value_at_risk(self, model: str, horizon: str) -> float:
        """At 99.5%."""
        return float(self.at(model, horizon, SOLVENCY_LEVEL)["value_at_risk"])


@dataclass(frozen=True, eq=False)
class Fan:
    """One model's quantiles of every series, at each step to one horizon."""

    rows: pd.DataFrame  # of `scenario_quantiles`

    def at_horizon(self, curve: str) -> pd.DataFrame:
        """The last step's rows for a curve's rates, or with `NO_CURVE` for the other series."""
        return where(self.rows, step=self.rows["step"].max(), curve=curve)

    def returns_at_horizon(self) -> pd.DataFrame:
        """The quantiles of each price and exchange rate as returns on today's value, in decimals."""
        others = self.at_horizon(NO_CURVE)
        prices = others[~is_spread(others)]
        return prices.assign(**{name: prices[name] / prices["current"] - 1 for name in _QUANTILES})

    def moves_at_horizon(self) -> pd.DataFrame:
        """The quantiles of the moves of each curve's rate nearest ten years, and of every other risk factor.

        They are decimals: differences of rates and spreads, and returns of prices and exchange rates. The table is
        empty for a history with neither a spread nor an exchange rate.
        """
        last = where(self.rows, step=self.rows["step"].max())
        if "kind" not in last:
            return last.iloc[:0]
        benchmarks = [benchmark_series(rates) for _, rates in where(last, kind="rate").groupby("curve", observed=True)]
        in_points = last[last["series"].isin(benchmarks) | is_spread(last)]
        differences = in_points.assign(**{name: in_points[name] - in_points["current"] for name in _QUANTILES})
        returns = self.returns_at_horizon()
        return pd.concat([differences, returns[returns["kind"] != "exogenous"]])

    def from_today(self, series: str) -> pd.DataFrame:
        """One series' rows, after a step 0 at which every quantile is today's value."""
        ahead = where(self.rows, series=series)
        first_step = where(ahead, step=1)
        today = first_step.assign(step=0, **dict.fromkeys(_QUANTILES, first_step["current"]))
        return pd.concat([today, ahead])


class ScenarioQuantilesView(TableView):
    """The distribution of each series on the way to each horizon."""

    DECLARED = SCENARIO_QUANTILES

    def fans(self, model: str) -> dict[str, Fan]:
        """By horizon."""
        by_horizon = self.where(model=model).groupby("horizon", sort=False)
        return {str(horizon): Fan(rows) for horizon, rows in by_horizon}


class ContributionsView(TableView):
    """Each maturity bucket's part of the value at risk."""

    DECLARED = CONTRIBUTIONS

    def by_bucket(self, model: str) -> pd.DataFrame:
        """A model's parts, with buckets down and horizons across."""
        parts = self.where(model=model).pivot(index="bucket", columns="horizon", values="loss")
        return parts.loc[[bucket for bucket in self.rows["bucket"].unique() if bucket in parts.index]]


class MartingaleTestsView(TableView):
    """Whether the risk-neutral paths give back today's prices."""

    DECLARED = MARTINGALE_TESTS

    @property
    def largest_miss(self) -> float:
        """The worst test's distance from 1, in standard errors."""
        return float(self.rows["standard_errors_off"].abs().max())

    def of_cash(self, standard_errors: float) -> pd.DataFrame:
        """The tests of the deflator alone, with the band from `low` to `high` of so many standard errors around 1."""
        return _with_band(self.where(tenor=0), standard_errors)

    @property
    def has_equity(self) -> bool:
        """Whether the set has an equity index."""
        return "asset" in self.rows

    def of_equity(self, standard_errors: float) -> pd.DataFrame:
        """The tests of the deflated equity index, with a band as in `of_cash`."""
        return _with_band(self.where(asset="equity"), standard_errors)


def _with_band(tests: pd.DataFrame, standard_errors: float) -> pd.DataFrame:
    margin = standard_errors * tests["standard_error"]
    return tests.assign(low=1 - margin, high=1 + margin)
