"""Markets as a book sees them, which stands on the valuation date."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.liabilities import ReactingLiability
from curvecast.market import MarketState, Scenario
from curvecast.market._scenario import combined
from curvecast.regulation import RegulatoryCurves

PRICE_RISKS = ("shares", "funds", "property")
# The first of each leaves the market as it is. The others are wide, so that they reach a guarantee that is far away.
_RATIOS = np.array([1.0, 0.2, 2.0])
_WIDENINGS = np.array([0.0, -0.01, 0.05])
_SMALL_MOVE = 0.01  # of a price, each way


def follows(liability: ReactingLiability, today: MarketState, risk: str) -> bool:
    """Whether a book's value moves with one of `PRICE_RISKS`, or with the price or spread series of this name."""
    if risk in PRICE_RISKS:
        probe = Scenario(asset_prices={risk: _RATIOS})
    elif risk in today.prices:
        probe = Scenario(prices={risk: _RATIOS})
    elif risk in today.spreads:
        probe = Scenario(spreads={risk: _WIDENINGS})
    else:
        return False
    values = np.atleast_1d(liability.best_estimate(with_built_curves(today).after(probe)))
    return not np.allclose(values, values[0], rtol=1e-12, atol=0.0)


def equivalent_holding(liability: ReactingLiability, today: MarketState, risk: str) -> float:
    """The slope of a book's best estimate in the prices of one of `PRICE_RISKS`, which are 1 today."""
    probe = Scenario(asset_prices={risk: np.array([1 - _SMALL_MOVE, 1 + _SMALL_MOVE])})
    lower, higher = liability.best_estimate(with_built_curves(today).after(probe))
    return float((higher - lower) / (2 * _SMALL_MOVE))


def with_built_curves(market: MarketState) -> MarketState:
    """The market, such that a move of prices does not build its regulatory curves again."""
    foreign = {code: replace(own, given_curves=own.regulatory) for code, own in market.foreign.items()}
    return replace(market, given_curves=market.regulatory, foreign=foreign)


def seen_from_today(
    market: MarketState, today: MarketState, years: int, excess_growth: Mapping[str, Floats]
) -> MarketState:
    """Today's market, moved by as much as a later year end's differs from what today's forward rates say.

    `excess_growth` multiplies the prices of each of `PRICE_RISKS`.
    """
    if not years:
        return market
    regulatory = market.regulatory
    return replace(
        market,
        curves={name: _LessForwards(curve, today.curves[name], years) for name, curve in market.curves.items()},
        given_curves=RegulatoryCurves(
            _LessForwards(regulatory.basic, today.regulatory.basic, years),
            _LessForwards(regulatory.liability, today.regulatory.liability, years),
        ),
        asset_growth=combined(market.asset_growth, excess_growth, operator.mul),
    )


@dataclass(frozen=True, eq=False)
class _LessForwards(Curve):
    """A later year end's curve, without the move that today's forward rates expect by then."""

    later: Curve
    today: Curve
    years: int

    def log_discount(self, tenors: Floats) -> Floats:
        forward = self.today.log_discount(self.years + tenors) - self.today.log_discount(np.array([float(self.years)]))
        return self.later.log_discount(tenors) - forward + self.today.log_discount(tenors)
