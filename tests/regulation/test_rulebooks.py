import pickle
from datetime import date

import numpy as np
import pytest

from curvecast.curves import LogLinearCurve, Quotes
from curvecast.errors import InputError
from curvecast.regulation import RULEBOOKS, Parameters, rulebook, rulebook_on

FLAT_QUOTES = Quotes.of(np.arange(1.0, 21), np.full(20, 0.02))


def flat_curve(annual_rate):
    return LogLinearCurve(np.array([1.0]), np.log1p([annual_rate]))


@pytest.mark.parametrize(
    ("day", "name"),
    [(date(2015, 12, 31), "smith-wilson"), (date(2027, 1, 29), "smith-wilson"), (date(2027, 1, 30), "solvency2-2027")],
)
def test_the_valuation_date_chooses_the_rulebook(day, name):
    assert rulebook_on(day).name == name


def test_an_unknown_regime_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"'smith_wilson' is unknown\. Choose from smith-wilson, solvency2-2027"):
        rulebook("smith_wilson")


def test_a_rulebook_that_was_sent_to_a_worker_is_still_the_same_one():
    sent = {name: pickle.loads(pickle.dumps(rules)) for name, rules in RULEBOOKS.items()}
    assert sent == dict(RULEBOOKS)
    assert len({*sent.values(), *RULEBOOKS.values()}) == 2


@pytest.mark.parametrize("name", RULEBOOKS)
def test_a_misspelt_direction_is_not_taken_for_down(name):
    rules = rulebook(name)
    regime = rules.calibrate(FLAT_QUOTES, Parameters(ufr=0.033))
    with pytest.raises(InputError, match="'Up' is unknown"):
        rules.shock(FLAT_QUOTES.tenors, FLAT_QUOTES.rates, "Up")
    with pytest.raises(InputError, match="'Up' is unknown"):
        regime.shocked(FLAT_QUOTES, "Up")


def test_the_risk_margin_is_six_percent_of_each_year_paid_at_its_end():
    """Delegated Regulation 2015/35, article 37, by hand."""
    margin = rulebook("smith-wilson").risk_margin(np.array([100.0, 50.0]), flat_curve(0.02))
    assert margin == pytest.approx(6 / 1.02 + 3 / 1.02**2)


@pytest.mark.parametrize(("year", "cost"), [(0, 4.75), (1, 4.56), (16, 2.471914), (17, 2.375), (39, 2.375)])
def test_the_2027_risk_margin_tapers_to_one_half(year, cost):
    """4.75% x max(0.96^t, 0.5) of 100, by hand."""
    requirements = 100 * np.eye(40)[year]
    assert rulebook("solvency2-2027").risk_margin(requirements, flat_curve(0.0)) == pytest.approx(cost)
