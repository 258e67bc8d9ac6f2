"""The tables of the FGD papers, against loops over single forecasts."""

from itertools import pairwise
from math import exp
from statistics import mean, pstdev, stdev

import numpy as np
import pandas as pd
import pytest
from helpers import curve_history

from curvecast.backtest import (
    aggregate_violation_table,
    bond_return_table,
    bond_returns,
    coverage_table,
    rolling_forecasts,
    variability_table,
)
from curvecast.errors import InputError
from curvecast.models import create_model
from curvecast.schemas import BacktestSettings


@pytest.fixture(scope="module")
def rates():
    history = curve_history(400)
    settings = BacktestSettings(start=history.dates[-120].item(), paths=200)
    models = [create_model(name) for name in ("riskmetrics", "random-walk")]
    return pd.concat([rolling_forecasts(history, model, ["1d", "3d"], settings)[0] for model in models])


@pytest.fixture(scope="module")
def prices(rates):
    return rates.assign(tenor=np.nan, curve="")


def rows_of(forecasts, **keys):
    for column, value in keys.items():
        forecasts = forecasts[forecasts[column] == value]
    return forecasts.sort_values("origin").to_dict("records")


def loss(row, column, side):
    change = row[column] / row["current"] - 1 if np.isnan(row["tenor"]) else row[column] - row["current"]
    return change if side == "high" else -change


def bond_return(row, column):
    return exp(-row["tenor"] * row[column]) / exp(-row["tenor"] * row["current"]) - 1


def test_bond_intervals_are_the_quantiles_of_repriced_scenarios(rates):
    scenarios = np.random.default_rng(0).gamma(4, 0.01, 2001)
    low, high = np.quantile(scenarios, [0.005, 0.995])
    forecast = rates[:1].assign(tenor=10.0, current=0.04, realised=0.05, **{"q0.005": low, "q0.995": high})
    found = bond_returns(forecast).iloc[0]
    repriced = np.exp(-10 * scenarios) / exp(-0.4) - 1
    assert [found["lower"], found["upper"]] == pytest.approx(np.quantile(repriced, [0.005, 0.995]))
    assert found["realised"] == pytest.approx(exp(-0.1) - 1)


def test_the_record_of_bond_returns(rates, prices):
    table = bond_return_table(pd.concat([rates, prices]).sample(frac=1, random_state=0), 0.9)
    assert len(table) == 2 * 2 * 6
    assert table["below"].sum() > 0
    for found in table.itertuples():
        rows = rows_of(rates, model=found.model, horizon=found.horizon, series=found.series)
        returns = [[bond_return(row, column) for column in ("q0.95", "realised", "q0.05")] for row in rows]
        widths = [upper - lower for lower, _, upper in returns]
        losses = [lower - realised for lower, realised, _ in returns if realised < lower]
        gains = [realised - upper for _, realised, upper in returns if realised > upper]
        assert (found.origins, found.below, found.above) == (len(rows), len(losses), len(gains))
        assert found.expected == pytest.approx(len(rows) / 10)
        assert (found.mean_width, found.width_deviation) == pytest.approx((mean(widths), pstdev(widths)))
        assert found.largest_excess_loss == pytest.approx(max(losses, default=0))
        assert found.interval_score == pytest.approx(mean(widths) + 20 * sum(losses + gains) / len(rows))


def test_a_bond_misses_when_its_rate_does(rates):
    """Audrino and Trojani, section 2.5: the exceedances are those of their table 4."""
    bonds = bond_return_table(rates, 0.9)
    coverage = coverage_table(rates).query("level == 0.9")
    np.testing.assert_allclose(bonds[["below", "above", "newey_west_p"]], coverage[["above", "below", "newey_west_p"]])


@pytest.mark.parametrize(("side", "column"), [("low", "q0.01"), ("high", "q0.99")])
def test_variability_of_value_at_risk(rates, prices, side, column):
    for forecasts in (rates, prices):
        table = variability_table(forecasts.sample(frac=1, random_state=0), side=side)
        assert len(table) == 2 * 2 * 6
        for found in table.itertuples():
            rows = rows_of(forecasts, model=found.model, horizon=found.horizon, series=found.series)
            capital = [loss(row, column, side) for row in rows]
            assert found.origins == len(rows)
            assert (found.average_capital, found.capital_deviation) == pytest.approx((mean(capital), stdev(capital)))
            assert found.average_change == pytest.approx(mean(abs(now - before) for before, now in pairwise(capital)))


@pytest.mark.parametrize(("side", "column"), [("low", "q0.05"), ("high", "q0.95")])
def test_aggregate_violations_of_series_with_gaps(prices, side, column):
    ragged = prices.sample(frac=0.9, random_state=0)
    table = aggregate_violation_table(ragged, 0.95, side)
    assert len(table) == 2 * 2
    for found in table.itertuples():
        days = {}
        for row in rows_of(ragged, model=found.model, horizon=found.horizon):
            days.setdefault(row["origin"], []).append(row)
        capital = [mean(loss(row, column, side) for row in day) for day in days.values()]
        excess = [
            mean(max(loss(row, "realised", side) - loss(row, column, side), 0) for row in day) for day in days.values()
        ]
        violations = [size for size in excess if size > 0]
        assert (found.origins, found.violations) == (len(days), len(violations))
        assert (found.least_capital, found.most_capital) == pytest.approx((min(capital), max(capital)))
        assert (found.largest_violation, found.mean_violation) == pytest.approx((max(violations), mean(violations)))


def test_without_a_violation_there_is_no_mean_size(prices):
    table = aggregate_violation_table(prices.assign(realised=prices["q0.5"]))
    assert (table[["violations", "largest_violation"]] == 0).all(axis=None)
    assert table["mean_violation"].isna().all()


def test_what_cannot_be_measured_is_refused(rates, prices):
    with pytest.raises(InputError, match="no interval at a level of 99"):
        bond_return_table(rates, 99)
    with pytest.raises(InputError, match="hold no rate"):
        bond_returns(prices)
    with pytest.raises(InputError, match="no value at risk at a level"):
        variability_table(rates, 0.9)
    with pytest.raises(InputError, match="no side 'down'"):
        variability_table(rates, side="down")
    with pytest.raises(InputError, match="mix rates with prices"):
        aggregate_violation_table(pd.concat([rates, prices]))
