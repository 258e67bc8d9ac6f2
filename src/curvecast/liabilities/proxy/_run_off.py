"""The payments by which a proxy's book runs off, where the firm gives none."""

from dataclasses import replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities._base import ExpectedPayments
from curvecast.liabilities.proxy._points import YEARS, MarketPoints
from curvecast.liabilities.proxy._surface import Surface

_YEARS = YEARS[:100]
_PREMIUM_YEARS = 40
_STEP = 0.05  # of the way from the base to a point
# Weights, beside the largest pattern of sensitivities:
_SMOOTHING = 0.015  # of the payments' second differences
_LATENESS = 0.001 * (_YEARS / 60) ** 4  # of the payments' sum, since no rate tells late years apart
_PREMIUM_COST = 0.0003
_VALUE_WEIGHT = 100.0
# Premiums are implied only where benefits alone miss this share of the sensitivities, and premiums mend most of that.
_POOR_MISFIT = 0.1
_MENDED = 0.25


def implied_payments(surface: Surface, points: MarketPoints) -> ExpectedPayments:
    """Smooth payments that are worth the base value, and answer to small moves of rates as the proxy does.

    The moves lead from the base towards each of `points`. There are benefits alone, unless only premiums that never
    rise can explain the sensitivities. Bonuses that follow rates make a book look shorter than it is.
    """
    base = surface.factors.base
    prices = np.exp(-base.liability[0, : len(_YEARS)] * _YEARS)
    if not surface.base_value:
        return ExpectedPayments(_YEARS, np.zeros(len(_YEARS)), np.zeros(len(_YEARS)))
    moves, changes = _small_moves(surface, points)
    sensitivities = -moves[:, : len(_YEARS)] * _YEARS * prices
    benefits = np.eye(len(_YEARS))
    level_premiums = -np.triu(np.ones((len(_YEARS), _PREMIUM_YEARS)))  # a column for each term
    amounts, misfit = _closest(
        np.hstack([benefits, level_premiums]), sensitivities, changes, prices, surface.base_value
    )
    if surface.base_value > 0:
        alone, misfit_alone = _closest(benefits, sensitivities, changes, prices, surface.base_value)
        if misfit_alone < _POOR_MISFIT or misfit > _MENDED * misfit_alone:
            amounts = alone
    last = np.flatnonzero(amounts)[-1] + 1
    return ExpectedPayments(_YEARS[:last], np.maximum(amounts[:last], 0.0), np.maximum(-amounts[:last], 0.0))


def _small_moves(surface: Surface, points: MarketPoints) -> tuple[Floats, Floats]:
    """(points, 150) moves of the liabilities' zero rates, and the (points,) changes in value to first order."""
    base = surface.factors.base
    liability = _STEP * (points.liability - base.liability)
    market = _STEP * (points.market - base.market)
    levels = np.broadcast_to(base.levels, points.levels.shape)
    ahead = replace(base, liability=base.liability + liability, market=base.market + market, levels=levels)
    behind = replace(base, liability=base.liability - liability, market=base.market - market, levels=levels)
    return liability, (surface.at(ahead) - surface.at(behind)) / 2


def _closest(
    shapes: Floats, sensitivities: Floats, changes: Floats, prices: Floats, value: float
) -> tuple[Floats, float]:
    """The (years,) sum of (years, shapes) payments, none taken less than 0 times, that fits best; and its misfit."""
    from scipy.optimize import nnls

    size = np.linalg.norm(sensitivities / prices, 2) or 1.0
    is_premium = shapes.sum(axis=0) < 0
    rows = [
        sensitivities @ shapes / size,
        _SMOOTHING * np.diff(shapes * ~is_premium, 2, axis=0),
        (_LATENESS * prices @ (shapes * ~is_premium))[np.newaxis],
        _PREMIUM_COST * (prices @ shapes * is_premium)[np.newaxis],
        _VALUE_WEIGHT * (prices @ shapes)[np.newaxis],
    ]
    wanted = np.zeros(sum(map(len, rows)))
    wanted[: len(changes)] = changes / size
    wanted[-1] = _VALUE_WEIGHT * value
    multiples, _ = nnls(np.vstack(rows), wanted / abs(value), maxiter=100 * shapes.shape[1])
    amounts = shapes @ multiples
    amounts *= value / (prices @ amounts)
    return amounts, float(np.linalg.norm(sensitivities @ amounts - changes) / (np.linalg.norm(changes) or 1.0))
