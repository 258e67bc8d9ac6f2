"""Figures that two routes must agree on."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from helpers import write_config

from curvecast.curves import Quotes, ShiftedCurve, bootstrap
from curvecast.orsa import configure, load_inputs, model_history, movement_results, stress_results, value_inputs
from curvecast.regulation import REGIMES, Parameters, PublishedCurve


def test_market_values_at_no_spread_leave_the_monthly_movement_as_it_is(tmp_path):
    plain = load_inputs(configure(write_config(tmp_path)))
    values = value_inputs(plain).sheet.positions().query("side == 'asset'")["value"]
    quoted = replace(plain, portfolio=plain.portfolio.assign(market_value=values))
    first, second = (movement_results(each, value_inputs(each)).tables["movement"] for each in (plain, quoted))
    np.testing.assert_allclose(first["own_funds"], second["own_funds"], atol=1)


def test_a_reverse_stress_loses_what_was_asked_with_a_risk_margin(tmp_path):
    settings = {"solvency.risk_margin_base": 100_000_000, "stress.reverse_losses": 10_000_000}
    inputs = load_inputs(configure(write_config(tmp_path), settings))
    table = stress_results(inputs, model_history(inputs)[0], value_inputs(inputs)).tables["stresses"]
    assert table.set_index("scenario").loc["loss of 10,000,000", "loss"] == pytest.approx(1e7, rel=1e-4)


def test_a_move_inside_short_quotes_leaves_the_published_curves_long_end():
    published, today = (Quotes.of(np.arange(1.0, end + 1), np.full(end, 0.03)) for end in (60, 10))
    rules = REGIMES["smith-wilson"].calibrate(published, Parameters(ufr=0.03))
    regime, before = PublishedCurve(rules.parameters, rules, published, today), bootstrap(today)
    moved = today.moved(before, ShiftedCurve(before, today.tenors, -0.0005 * (today.tenors == 9)))
    np.testing.assert_allclose(regime.curves(moved).liability.annual([20, 30]), 0.03, atol=1e-6)


def test_the_phase_in_goes_on_over_the_plan():
    quotes = Quotes.of(np.arange(1.0, 21), np.full(20, 0.02))
    now, then = (
        REGIMES["solvency2-2027"].calibrate(quotes, Parameters(ufr=0.033, phase_in=True, as_of=date(year, 12, 31)))
        for year in (2025, 2030)
    )
    assert then.parameters.alpha == 0.146
    assert now.later(5).curves(quotes).basic.zero(50) == then.curves(quotes).basic.zero(50)
