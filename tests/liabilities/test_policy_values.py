"""Policies against closed forms and published figures, each through `curvecast value`.

The expected figures come from Black-Scholes, Black's and Jamshidian's formulas, and for the participating contract from
a separate simulation of its rules with an error under 0.2.
"""

import numpy as np
import pytest
from policy_cases import ASSUMPTIONS, AWKWARD, MORTALITY, valued, write_firm

from curvecast.liabilities.policies._kernels import lapse_rate
from curvecast.liabilities.policies._model_points import Experience
from curvecast.liabilities.policies._products import lapse_rule
from curvecast.schemas import DynamicLapseSettings

PATHS = 40_000


def assert_within_error(found, error, expected, most_error):
    assert np.all(np.asarray(error) < most_error)
    assert np.all(np.abs(np.asarray(found) - expected) < 3 * np.asarray(error)), (found, error)


def test_the_cliquet(tmp_path):
    """A year is worth exp(-r) (1 + g) + s Call(1, 1 + g/s), and ten years its tenth power."""
    point = {"guaranteed_rate": "1%", "profit_share": "90%"}
    fund = {"fund": {"shares": "100%", "smoothing_years": 1}}
    row = valued(write_firm(tmp_path, [point], 0.03, fund, volatility=0, equity_volatility=0.08, paths=PATHS)).iloc[0]
    assert_within_error(row.best_estimate, row.standard_error, 119.339980, most_error=0.06)
    assert row.best_estimate - row.time_value == pytest.approx(97.083551, abs=1e-6)
    assert row.guaranteed == pytest.approx(100 * 1.01**10 * np.exp(-0.3), rel=1e-10)


def test_the_annuity_option(tmp_path):
    """A call on a coupon bond of 20 years under Hull-White, by Jamshidian's decomposition."""
    points = [{"product": "annuity-option", "guaranteed_rate": rate} for rate in (0.06, 0.07, 0.08)]
    table = valued(write_firm(tmp_path, points, paths=PATHS))
    option = table.best_estimate - 100 * np.exp(-0.3)
    assert_within_error(option, table.standard_error, [1.933546, 6.790273, 14.927652], most_error=0.02)
    assert (option - table.time_value).tolist() == pytest.approx([0, 2.745488, 13.720818], abs=1e-6)


@pytest.mark.parametrize(("correlation", "put"), [(-0.2, 6.365004), (0, 7.090603), (0.2, 7.790534)])
def test_the_maturity_guarantee(tmp_path, correlation, put):
    """Black's put on the forward, whose variance includes that of Hull-White rates."""
    point = {"product": "unit-linked", "guarantee": 100}
    row = valued(write_firm(tmp_path, [point], equity_correlation=correlation, paths=PATHS)).iloc[0]
    assert_within_error(row.best_estimate - 100, row.standard_error, put, most_error=0.05)


def test_lifelibs_first_example(tmp_path):
    """The Black-Scholes values of lifelib's savings example 1, without a fee and with one of 1%."""
    point = {"product": "unit-linked", "count": 100, "account": 450_000, "guarantee": 500_000}
    config = write_firm(
        tmp_path, [point, point | {"fee": "1%"}], 0.02, volatility=0, equity_volatility=0.03, paths=PATHS
    )
    table = valued(config)
    guarantee = table.best_estimate - 45e6 * np.exp([0, -0.1])
    assert_within_error(guarantee, table.standard_error, [340_559.42, 1_656_494], most_error=4000)


@pytest.mark.parametrize(
    ("target", "contract", "injections", "dividends", "reserve"),
    [(None, 10_360.6, 865.1, 238.1, 1_266.4), ("5%", 10_919.8, 1_003.5, 75.0, 1_008.7)],
    ids=["compulsory", "smoothed"],
)
def test_the_participating_contract(tmp_path, target, contract, injections, dividends, reserve):
    point = {"account": 10_000, "guaranteed_rate": "3.5%", "profit_share": "90%"}
    rules = {"fund": {"shares": 1}, "reserve": {"ratio": "10%", "book_share": "50%", "target_rate": target}}
    config = write_firm(tmp_path, [point], 0.04, rules, volatility=0, equity_volatility=0.075, paths=200_000)
    row = valued(config, "policy_products").iloc[-1]
    assert_within_error(row.best_estimate, row.standard_error + 0.1, contract, most_error=1.5)
    # Shareholders' flows have no controls. These are about three of their standard errors.
    assert row.injections == pytest.approx(injections, abs=5)
    assert row.dividends == pytest.approx(dividends, abs=0.6)
    assert row.final_reserve == pytest.approx(reserve, abs=7)
    assert row.assets == pytest.approx(11_000)
    assert_within_error(
        row.best_estimate + row.dividends + row.final_reserve - row.injections, row.leakage_error, 11_000, 3
    )


def test_the_french_lapse_curve():
    rule = lapse_rule(DynamicLapseSettings(), Experience())
    extra = [lapse_rate(0.1, gap, rule) - 0.1 for gap in (-0.06, -0.03, 0.0, 0.02, 0.04)]
    assert extra == pytest.approx([0.3, 0.15, 0, -0.025, -0.05])
    assert (lapse_rate(0.9, -0.06, rule), lapse_rate(0.01, 0.04, rule)) == (1, 0)


def test_dynamic_lapses_on_a_certain_curve(tmp_path):
    """Against a market rate of 4%, these credited rates leave gaps of -6, -3, 0, 2 and 4%."""
    credited = np.array([-0.02, 0.01, 0.04, 0.06, 0.08])
    points = [{"term": 2, "guaranteed_rate": rate, "fee": 0.05} for rate in credited]
    config = write_firm(tmp_path, points, np.log(1.04), {"lapses": "10%", "dynamic_lapses": True}, volatility=0)
    lapses = 0.1 + np.array([0.3, 0.15, 0, -0.025, -0.05])
    growth = (1 + credited) / 1.04
    assert valued(config).best_estimate.tolist() == pytest.approx(100 * (lapses * growth + (1 - lapses) * growth**2))


@pytest.mark.parametrize("rate", [0.03, -0.005])
def test_policies_without_options_equal_their_plain_cash_flows(tmp_path, rate):
    common = {"count": 3, "premium": 4, "term": 25}
    points = [
        common | {"guaranteed_rate": 0.02, "profit_share": 0},
        common | {"product": "unit-linked", "fee": 0.01},
        common | {"product": "annuity-option", "guaranteed_rate": 0},
    ]
    assumptions = {"mortality": "deaths.csv", "lapses": "4%", "expenses": 0.5, "expense_inflation": "2%"}
    table = valued(write_firm(tmp_path, points, rate, assumptions, paths=200))

    def plain(growth):
        alive, account, value = 3.0, 100.0, 0.0
        for year in range(1, 26):
            account = (account + 4) * growth
            staying = alive * (1 - MORTALITY[49 + year]) * 0.96 * (year < 25)
            value += np.exp(-rate * year) * (
                (alive - staying) * account + alive * (0.5 * 1.02**year - 4 * np.exp(rate))
            )
            alive = staying
        return value

    assert table.best_estimate.tolist() == pytest.approx([plain(1.02), plain(np.exp(rate - 0.01)), plain(1)], rel=1e-10)
    assert table[["time_value", "standard_error", "discretionary"]].abs().max().max() < 1e-9


@pytest.mark.parametrize("reserve", [None, {"ratio": "8%"}, {"ratio": "8%", "target_rate": "3%"}])
def test_nothing_leaks(tmp_path, reserve):
    """Without chance the identity is exact, and with it within the error."""
    assumptions = ASSUMPTIONS | {"reserve": reserve}
    certain = valued(
        write_firm(tmp_path, AWKWARD, 0.02, assumptions, 0.001, volatility=0, equity_volatility=0), "policy_products"
    )
    assert certain.leakage.abs().max() < 1e-9
    assert certain.time_value.abs().max() < 1e-9
    table = valued(write_firm(tmp_path, AWKWARD, 0.02, assumptions, 0.001, paths=10_000), "policy_products")
    assert_within_error(table.leakage, table.leakage_error, 0, most_error=0.002 * table.assets)
