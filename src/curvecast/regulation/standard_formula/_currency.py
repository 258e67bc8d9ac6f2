"""The currency module of market risk (Delegated Regulation 2015/35, article 188)."""

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation.standard_formula._losses import MarketLosses


def currency_charge(losses: MarketLosses, net: MarketLosses) -> Floats:
    """The sum over the foreign currencies of the loss under the move that costs more net of bonuses."""
    charge = np.array(0.0)
    for code, (if_it_rises, if_it_falls) in losses.currency.items():
        rise_binds = np.greater(*net.currency[code])
        charge = charge + np.maximum(np.where(rise_binds, if_it_rises, if_it_falls), 0.0)
    return charge
