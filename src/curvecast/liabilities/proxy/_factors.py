"""The few factors of a proxy's polynomial, found from the points that it is fitted to."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.liabilities.proxy._points import YEARS, MarketPoints

_RATE_FACTORS = 5
_GAP_FACTORS = 2
_LEAST_MOVE = 1e-6  # of rates, as a root mean square; a smaller factor is rounding
# A year counts for less the later it is, as a book runs off.
_WEIGHTS = np.exp(-YEARS / 40) / np.linalg.norm(np.exp(-YEARS / 40))


@dataclass(frozen=True, eq=False)
class Factors:
    """A linear map from markets to factors. Each is 0 at the base point, and at most 1 in size at the others.

    They are the principal components of the liabilities' curve, those of the market curve's moves that these leave
    unexplained (which come from the extrapolation and the volatility adjustment), and the drivers that vary.
    """

    names: tuple[str, ...]
    base: MarketPoints
    on_liability: Floats  # (150, factors)
    on_market: Floats  # (150, factors)
    on_drivers: Floats  # (drivers, factors)

    @classmethod
    def found_in(cls, points: MarketPoints) -> "Factors":
        """The factors of these points, the first of which is the base."""
        liability = points.liability - points.liability[0]
        market = points.market - points.market[0]
        levels = points.levels - points.levels[0]
        rates = _components(liability, _RATE_FACTORS)
        explained = rates @ np.linalg.lstsq(liability @ rates, market, rcond=None)[0]
        gaps = _components(market - liability @ explained, _GAP_FACTORS)
        varied: Ints = np.flatnonzero(np.ptp(levels, axis=0) > 0)

        names = [f"rates {number + 1}" for number in range(rates.shape[1])]
        names += [f"market gap {number + 1}" for number in range(gaps.shape[1])]
        of_curves = len(names)
        names += [str(points.drivers[driver]) for driver in varied]
        on_liability = np.hstack([rates, -explained @ gaps, np.zeros((len(YEARS), len(varied)))])
        on_market = np.hstack([np.zeros_like(rates), gaps, np.zeros((len(YEARS), len(varied)))])
        on_drivers = np.hstack([np.zeros((levels.shape[1], of_curves)), np.eye(levels.shape[1])[:, varied]])
        reach = np.abs(liability @ on_liability + market @ on_market + levels @ on_drivers).max(axis=0)
        return cls(tuple(names), points.rows(slice(1)), on_liability / reach, on_market / reach, on_drivers / reach)

    def __call__(self, points: MarketPoints) -> Floats:
        """(points, factors)."""
        return np.asarray(
            (points.liability - self.base.liability) @ self.on_liability
            + (points.market - self.base.market) @ self.on_market
            + (points.levels - self.base.levels) @ self.on_drivers
        )


def _components(moves: Floats, most: int) -> Floats:
    """The (150, components) loadings of the main components of (points, 150) moves. Each rises with its largest."""
    weighted = moves * _WEIGHTS
    variances, directions = np.linalg.eigh(weighted.T @ weighted / len(moves))
    count = min(most, int((variances > _LEAST_MOVE**2).sum()))
    leading = directions[:, ::-1][:, :count]
    signs = np.sign(leading[np.abs(leading).argmax(axis=0), np.arange(count)])
    return np.asarray(_WEIGHTS[:, np.newaxis] * leading * signs)
