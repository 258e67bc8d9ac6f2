"""A spread's losses are differences and an exchange rate's are returns, in the backtest's tables and in the report."""

import numpy as np
import pandas as pd
import pytest

from curvecast.backtest import aggregate_violation_table, coverage_table, rolling_forecasts, score_table, tail_table
from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.models import RandomWalk
from curvecast.orsa import forecast_table
from curvecast.results import Fan, mean_capital, units
from curvecast.schemas import Horizon
from curvecast.schemas.results import COVERAGE, FORECASTS, SCORES, TAIL_TESTS, validate_table
from tests.helpers import curve_history

Z_99 = 2.3263  # the normal distribution's 99% quantile


@pytest.fixture(scope="module")
def history():
    """Each month a rate moves by 10 bp, a spread by 20 bp to zero and back, and an exchange rate by 1%."""
    up = np.arange(40) % 2
    columns = {"10Y": 0.03 + 0.001 * up, "BBB": 0.002 * up, "USD/EUR": 0.9 * np.exp(0.01 * up)}
    factors = [RiskFactor("10Y", "rate", "market", 10), RiskFactor("BBB", "spread")]
    factors.append(RiskFactor("USD/EUR", "exchange rate"))
    return History.from_frame(pd.DataFrame(columns, pd.date_range("2020-01-31", periods=40, freq="ME")), factors)


@pytest.fixture(scope="module")
def forecasts(history):
    return rolling_forecasts(history, RandomWalk(), ["1m"])[0]


def test_each_kinds_value_at_risk_is_in_its_own_unit(forecasts):
    tails = tail_table(forecasts)
    rises = tails[tails["side"] == "high"].set_index("series")["average_capital"]
    expected = {"10Y": Z_99 * 0.001, "BBB": Z_99 * 0.002, "USD/EUR": np.expm1(Z_99 * 0.01)}
    assert rises.to_dict() == pytest.approx(expected, rel=1e-4)
    assert mean_capital(tails)["random-walk"] == pytest.approx(Z_99 * 0.001, rel=1e-4)


def test_spreads_add_up_with_rates_and_not_with_exchange_rates(forecasts):
    table = aggregate_violation_table(forecasts[forecasts["series"] != "USD/EUR"], side="high")
    assert table["most_capital"].item() == pytest.approx(Z_99 * 0.0015, rel=1e-4)
    with pytest.raises(InputError, match="mix rates with prices"):
        aggregate_violation_table(forecasts[forecasts["series"] != "10Y"])


@pytest.mark.parametrize(
    ("declared", "make", "column", "of_spread"),
    [
        (FORECASTS, lambda forecasts: forecasts, "realised", units.RATE),
        (SCORES, score_table, "rmse", units.RATE_CHANGE),
        (COVERAGE, coverage_table, "mean_miss", units.RATE_CHANGE),
        (TAIL_TESTS, tail_table, "average_capital", units.RATE_CHANGE),
    ],
)
def test_tables_name_the_kinds_and_write_a_spread_like_a_rate(forecasts, declared, make, column, of_spread):
    table = make(forecasts)
    validate_table(declared, table)
    assert dict(zip(table["series"], table["kind"], strict=True)) == {
        "10Y": "rate",
        "BBB": "spread",
        "USD/EUR": "exchange rate",
    }
    unit_of = dict(zip(table["series"], declared.columns[column].unit.of_rows(table), strict=True))
    assert unit_of["BBB"] == unit_of["10Y"] == of_spread != unit_of["USD/EUR"]


def test_the_report_shows_a_spreads_move_as_a_difference(history):
    fan = Fan(forecast_table(RandomWalk().fit(history), "random-walk", Horizon.parse("1m"), 1, 0).assign(step=1))
    rises = fan.moves_at_horizon().set_index("series")["q0.995"]
    expected = {"10Y": 2.5758 * 0.001, "BBB": 2.5758 * 0.002, "USD/EUR": np.expm1(2.5758 * 0.01)}
    assert rises.to_dict() == pytest.approx(expected, rel=1e-4)
    assert fan.returns_at_horizon()["series"].tolist() == ["USD/EUR"]


def test_forecasts_of_rates_alone_have_no_column_for_kinds():
    assert "kind" not in rolling_forecasts(curve_history(20, "ME"), RandomWalk(), ["1m"])[0]
