"""The payments by which a proxy's book runs off, where the firm gives none."""

from dataclasses import replace

import numpy as np

from curvecast.liabilities._base import ExpectedPayments
from curvecast.liabilities.proxy._points import YEARS, MarketPoints
from curvecast.liabilities.proxy._surface import Surface

_YEARS = 100
_STEP = 0.05  # of the way from the base to a point
_SMOOTHING = 0.015  # the weight of second differences, beside the largest pattern of sensitivities
_LATE_YEARS = 60.0  # a payment costs more the later it is, since no rate tells late years apart
_LATENESS = 0.05  # the weight of that cost
_VALUE_WEIGHT = 100.0


def implied_payments(surface: Surface, points: MarketPoints) -> ExpectedPayments:
    """Smooth payments of one sign that are worth the base value, and answer to small moves of rates as the proxy does.

    The moves lead from the base towards each of `points`. A positive best estimate gives benefits, and a negative one
    premiums. Bonuses that follow rates make a book look shorter than it is.
    """
    from scipy.optimize import nnls

    base = surface.factors.base
    years = YEARS[:_YEARS]
    prices = np.exp(-base.liability[0, :_YEARS] * years)
    if not surface.base_value:
        return ExpectedPayments(years, np.zeros(_YEARS), np.zeros(_YEARS))
    liability = _STEP * (points.liability - base.liability)
    market = _STEP * (points.market - base.market)
    levels = np.broadcast_to(base.levels, points.levels.shape)
    ahead, behind = (
        surface.at(
            replace(base, liability=base.liability + way * liability, market=base.market + way * market, levels=levels)
        )
        for way in (1, -1)
    )
    # The unknowns are each year's share of the base value.
    sensitivities = -liability[:, :_YEARS] * years
    size = np.linalg.norm(sensitivities, 2) or 1.0
    rows = [
        sensitivities / size,
        _SMOOTHING * np.diff(np.diag(1 / prices), 2, axis=0),
        _LATENESS * np.diag((years / _LATE_YEARS) ** 4),
        np.full((1, _YEARS), _VALUE_WEIGHT),
    ]
    wanted = np.zeros(sum(map(len, rows)))
    wanted[: len(points)] = (ahead - behind) / (2 * surface.base_value * size)
    wanted[-1] = _VALUE_WEIGHT
    shares, _ = nnls(np.vstack(rows), wanted, maxiter=100 * _YEARS)
    amounts = surface.base_value * shares / shares.sum() / prices
    last = np.flatnonzero(amounts)[-1] + 1
    return ExpectedPayments(years[:last], np.maximum(amounts[:last], 0.0), np.maximum(-amounts[:last], 0.0))
