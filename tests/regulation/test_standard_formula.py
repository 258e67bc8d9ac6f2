import numpy as np
import pytest

from curvecast.regulation import StandardFormula, rulebook
from curvecast.schemas import SolvencySettings

MARKET_CHARGES = {"equity": 70, "property": 30, "spread": 110, "currency": 13, "concentration": 17}


def article_164(interest_with_equity_and_property, interest_with_spread):
    """In the order interest, equity, property, spread, currency, concentration."""
    a = interest_with_equity_and_property
    b = interest_with_spread
    return np.array(
        [
            [1, a, a, b, 0.25, 0],
            [a, 1, 0.75, 0.75, 0.25, 0],
            [a, 0.75, 1, 0.5, 0.25, 0],
            [b, 0.75, 0.5, 1, 0.25, 0],
            [0.25, 0.25, 0.25, 0.25, 1, 0],
            [0, 0, 0, 0, 0, 1],
        ]
    )


def formula(regime="smith-wilson", **settings):
    return StandardFormula(rulebook(regime), SolvencySettings(**settings))


@pytest.mark.parametrize(("regime", "down_with_spread"), [("smith-wilson", 0.5), ("solvency2-2027", 0.25)])
def test_each_scenario_takes_the_matrix_of_the_shock_that_binds_in_it(regime, down_with_spread):
    up_loss = np.array([50.0, -20.0, 50.0])
    down_loss = np.array([-20.0, 50.0, 50.0])
    requirement = formula(regime, **MARKET_CHARGES).requirement(up_loss, down_loss)

    charges = np.array([50, 70, 30, 110, 13, 17])
    if_up = np.sqrt(charges @ article_164(0, 0) @ charges)
    if_down = np.sqrt(charges @ article_164(0.5, down_with_spread) @ charges)
    assert list(requirement.interest_charge) == [50, 50, 50]
    assert list(requirement.total) == pytest.approx([if_up, if_down, if_down])


def test_other_risks_diversify_and_operational_risk_does_not():
    """30^2 + 2 x 0.5 x 30 x 50 + 50^2 is 70^2."""
    typed = formula(other_risks=50, other_correlation=0.5, operational=5)
    assert typed.requirement(np.array(30.0), np.array(10.0)).total == pytest.approx(75)


def test_gains_under_both_shocks_are_charged_nothing():
    requirement = formula(equity=40).requirement(np.array(-1.0), np.array(-2.0))
    assert requirement.interest_charge == 0
    assert requirement.total == 40


def test_a_scenario_that_could_not_be_valued_has_no_requirement():
    requirement = formula(equity=40).requirement(np.array([np.nan, 30.0]), np.array([10.0, 10.0]))
    np.testing.assert_allclose(requirement.total, [np.nan, 50])
