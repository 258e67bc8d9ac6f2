"""The markets that a plan passes through: the central path, and a stress that strikes along the way."""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.market import CurveMove, MarketState, Scenario
from curvecast.valuation.plan._books import zero_bond_price


class Strike(NamedTuple):
    """A stress that has happened by the end of a plan year. Its moves stay in every later market."""

    scenario: Scenario
    year: int

    def on(self, move: Scenario, year: int) -> Scenario:
        """The move to a year end's market, with the stress if it has struck by then."""
        return move.then(self.scenario) if year >= self.year else move


def forward_scenario(today: MarketState, years: int) -> Scenario:
    """The move after which every curve and exchange rate is what today's forward rates say for so many years on."""
    tenors = today.bends(Scenario())[1:]
    curves = {name: _to_forwards(curve, tenors, years) for name, curve in today.all_curves.items()}
    exchange_rates = {
        today.exchange_rate_name(code): np.atleast_1d(zero_bond_price(abroad, years) / zero_bond_price(today, years))
        for code, abroad in today.foreign.items()
        if abroad.has_rates
    }
    return Scenario(curves, exchange_rates)


def _to_forwards(curve: Curve, tenors: Floats, years: int) -> CurveMove:
    forward_rates = (curve.log_discount(np.array([float(years)])) - curve.log_discount(years + tenors)) / tenors
    zero_rates = -curve.log_discount(tenors) / tenors
    return CurveMove(tenors, np.atleast_2d(forward_rates - zero_rates))
