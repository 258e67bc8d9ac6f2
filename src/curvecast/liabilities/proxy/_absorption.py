"""What cutting future bonuses saves under a shock: the best estimate with bonuses fixed, less that with them free."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities.proxy._design import Design, Role
from curvecast.liabilities.proxy._factors import Factors
from curvecast.liabilities.proxy._points import MarketPoints
from curvecast.liabilities.proxy._surface import Surface


@dataclass(frozen=True, eq=False)
class FittedSaving:
    """From results with bonuses fixed at every point: a second fit, to their excess over the free ones."""

    excess: Surface

    def __call__(self, shocked: MarketPoints, unshocked: MarketPoints) -> Floats:
        """(points,). Either side may be one point."""
        return self.excess.at(shocked) - self.excess.at(unshocked)


@dataclass(frozen=True, eq=False)
class ScaledSaving:
    """From results with bonuses fixed at the shock points alone: that of the most alike shock, scaled to the move."""

    factors: Factors
    moves: Floats  # (shocks, factors)
    savings: Floats  # (shocks,)

    @classmethod
    def of(cls, design: Design, factors: Factors, excess: Floats) -> "ScaledSaving":
        """`excess` is (points,), and known at the base and the shocks."""
        labels = design.labels
        at = factors(design.points)
        shocks = np.flatnonzero(design.has_role(Role.SHOCK))
        # A shock under the other regime starts from that regime's base, whose label it extends.
        regimes = [labels[row].rpartition("-")[0] for row in shocks]
        starts = np.array(
            [labels.index(regime) if regime and regime in labels else 0 for regime in regimes], dtype=np.int64
        )
        moves = at[shocks] - at[starts]
        is_shock = moves.any(axis=1) & ~np.isin(shocks, starts)
        return cls(factors, moves[is_shock], (excess[shocks] - excess[starts])[is_shock])

    def __call__(self, shocked: MarketPoints, unshocked: MarketPoints) -> Floats:
        """(points,). Either side may be one point."""
        lengths = np.linalg.norm(self.moves, axis=1)
        along = (self.factors(shocked) - self.factors(unshocked)) @ self.moves.T / lengths
        nearest = along.argmax(axis=1)
        return np.asarray(along.max(axis=1) / lengths[nearest] * self.savings[nearest])
