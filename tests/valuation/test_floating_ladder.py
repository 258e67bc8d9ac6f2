"""A condensed ladder of floating periods, against each period valued by itself."""

import numpy as np

from curvecast.curves import LogLinearCurve, ShiftedCurve
from curvecast.valuation._ladders import Fixing, FloatingLadder

BENDS = np.arange(8.0)


def test_thousands_of_periods_keep_their_value_when_both_curves_move():
    random = np.random.default_rng(0)
    starts = random.uniform(0.01, 5, 3000)
    ends = starts + random.choice([0.25, 0.5], 3000)
    notionals = random.uniform(-1, 3, 3000)
    projection = LogLinearCurve(BENDS[1:], -np.linspace(-0.004, 0.03, 7) * BENDS[1:])
    discount = LogLinearCurve(BENDS[1:], -np.linspace(-0.006, 0.025, 7) * BENDS[1:])
    moved_projection = ShiftedCurve(projection, BENDS[1:], random.normal(0, 0.01, (20, 7)))
    moved_discount = ShiftedCurve(discount, BENDS[1:], random.normal(0, 0.01, (20, 7)))

    condensed = FloatingLadder.of(starts, ends, notionals).condensed(projection, discount, BENDS)

    growth = moved_projection.discount(starts) / moved_projection.discount(ends) - 1
    expected = (growth * moved_discount.discount(ends)) @ notionals
    assert len(condensed.amounts) < 500
    np.testing.assert_allclose(condensed.value(moved_projection, moved_discount), expected, atol=1e-9 * notionals.sum())


def test_a_period_is_fixed_at_its_forward_rate_and_its_share_of_the_surprise():
    """Forward rates are -1% in the first year and 3% after it. The year ends 1 point above its forwards, or on them."""
    opening = LogLinearCurve(np.array([1.0, 2.0]), np.array([-0.01, 0.01]))
    closing = LogLinearCurve(np.array([1.0, 2.0]), np.array([[0.03, 0.03], [0.04, 0.04]]))
    starts = np.array([-0.5, -0.1, 0.0])
    ends = np.array([0.5, 0.15, 0.25])

    growth = Fixing(opening, closing).growth(starts, ends)

    forwards = np.array([-0.01 * 0.5 + 0.03 * 0.5, -0.01 * 0.1 + 0.03 * 0.15, 0.03 * 0.25])
    surprises = 0.01 * np.array([0.5 * 1, 0.9 * 0.25, 1 * 0.25])
    np.testing.assert_allclose(np.log1p(growth), [forwards, forwards + surprises], atol=1e-14)
