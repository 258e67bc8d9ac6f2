"""What must hold for any curve, regime and portfolio."""

from dataclasses import asdict, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from slow_valuation import Capital
from slow_valuation.examples import CAPITAL, SHAPES, TENORS, awkward_holdings, shaped
from slow_valuation.runs import MEASURES, OWN_STRESSES, assert_agree, invented_run

DAYS = {"smith-wilson": date(2026, 3, 31), "solvency2-2027": date(2028, 2, 29)}


def random_holdings(day, random):
    """The awkward balance sheet, in other proportions and with other maturities."""
    holdings = []
    for holding in awkward_holdings(day):
        holding = scaled(holding, random.uniform(0.5, 1.5))
        if isinstance(holding.maturity, date):
            holding = replace(holding, maturity=holding.maturity + timedelta(int(random.integers(200))))
        holdings.append(holding)
    return holdings


def scaled(holding, factor):
    value = holding.market_value and factor * holding.market_value
    return replace(holding, amount=factor * holding.amount, market_value=value)


def random_run(folder, shape, regime):
    random = np.random.default_rng([list(SHAPES).index(shape), list(DAYS).index(regime)])
    rates = shaped(*SHAPES[shape]) + random.normal(0, 0.0001, len(TENORS))
    return invented_run(folder, DAYS[regime], rates, holdings=random_holdings(DAYS[regime], random))


@pytest.fixture(scope="module", params=[(shape, regime) for shape in SHAPES for regime in DAYS], ids=" ".join)
def run(request, tmp_path_factory):
    return random_run(tmp_path_factory.mktemp("run"), *request.param)


@pytest.fixture(scope="module", params=[("negative", "solvency2-2027"), ("near the UFR", "smith-wilson")], ids=" ".join)
def whole_run(request, tmp_path_factory):
    """Fewer cases, for the tests that need every stage."""
    return random_run(tmp_path_factory.mktemp("run"), *request.param)


def amounts(run):
    """Every stage's amounts of money."""
    projection = run.solvency_tables["projection"].query("measure != 'solvency_ratio'")
    tables = {
        "balance_sheet": run.valuation_tables["balance_sheet"][["value", "change_per_bp"]],
        "solvency": run.solvency_tables["solvency"][MEASURES[:-1]],
        "projection": projection[["q0.005", "q0.5", "q0.995"]],
        "risk": run.risk_tables["risk"][["value_at_risk", "expected_shortfall"]],
        "stresses": run.stress_tables["stresses"].set_index("scenario").sort_index()[["loss", "requirement"]],
        "movement": run.movement_tables["movement"][["own_funds", "charge", "value_at_risk"]],
    }
    return pd.concat({name: table.stack() for name, table in tables.items()})


def test_todays_shocks_are_the_slow_ones(run):
    expected = run.slow_standard_formula()[["assets", "liabilities", "loss"]]
    assert_agree(run.valuation_tables["standard_formula"], ["regime", "shock"], expected)


def test_a_stress_is_the_valuation_after_it(run, tmp_path):
    """A run on the moved market would fit spreads and running coupons again, so the book here has neither."""
    fixed = [replace(item, market_value=None) for item in run.holdings if item.kind not in ("frn", "swap")]
    stresses = replace(run, folder=tmp_path, holdings=fixed).stress_tables["stresses"]
    for name, shock in OWN_STRESSES.items():
        moved = run.market.shocked(list(shock), list(shock.values()))
        after = invented_run(tmp_path / name, run.day, np.array(moved.zeros), holdings=fixed)
        today = after.solvency_tables["solvency"].iloc[:1][["own_funds", "requirement", "solvency_ratio"]]
        assert_agree(stresses, "scenario", today.set_axis([name]))


def test_splitting_and_reordering_positions_changes_nothing(whole_run, tmp_path):
    random = np.random.default_rng(0)
    parts = []
    for holding in whole_run.holdings:
        if holding.kind == "equity":  # its id names its prices
            parts.append(holding)
        else:
            share = random.uniform(0.1, 0.9)
            parts += [scaled(holding, share), scaled(replace(holding, id=f"rest of {holding.id}"), 1 - share)]
    random.shuffle(parts)
    split = replace(whole_run, folder=tmp_path, holdings=parts)
    pd.testing.assert_series_equal(amounts(split), amounts(whole_run), rtol=0, atol=0.01)


def test_scaling_positions_changes_only_the_scale(whole_run, tmp_path):
    factor = 1e-4
    capital = Capital(**{name: factor * charge for name, charge in asdict(CAPITAL).items() if name != "run_off"})
    holdings = [scaled(holding, factor) for holding in whole_run.holdings]
    other = replace(whole_run, folder=tmp_path, holdings=holdings, capital=capital)
    pd.testing.assert_series_equal(amounts(other) / factor, amounts(whole_run), rtol=0, atol=0.01)
    pd.testing.assert_frame_equal(other.solvency_tables["breaches"], whole_run.solvency_tables["breaches"])


def test_the_steps_lead_from_last_months_run_to_this_months(whole_run, tmp_path):
    """Market values are of this month, so last month's portfolio is given without them."""
    previous = [replace(holding, market_value=None) for holding in whole_run.holdings[2:]]
    last_day = whole_run.day.replace(day=1) - timedelta(1)
    last = replace(whole_run, folder=tmp_path, day=last_day, holdings=previous)
    this = replace(whole_run, previous=previous)
    steps = this.movement_tables["movement"].set_index("step")
    np.testing.assert_allclose(steps.iloc[:-1].sum(), steps.loc["this month"], rtol=0, atol=0.01)
    for step, month in {"last month": last, "this month": this}.items():
        today = month.solvency_tables["solvency"].iloc[0]
        value_at_risk = month.risk_tables["risk"].set_index("level").loc[0.995, "value_at_risk"]
        expected = [today["own_funds"], today["charge"], value_at_risk]
        assert list(steps.loc[step, ["own_funds", "charge", "value_at_risk"]]) == pytest.approx(expected, abs=0.01)
        for figure in ("requirement", "solvency_ratio"):
            assert steps.loc[step, figure] == pytest.approx(today[figure], rel=1e-9)
