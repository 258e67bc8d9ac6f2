"""The interest-rate module of market risk (Delegated Regulation 2015/35, article 165)."""

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.regulation.standard_formula._losses import MarketLosses


def up_binds(net: MarketLosses) -> Flags:
    """By scenario, whether the shock up costs more. A tie counts as down, whose correlations are the higher."""
    return np.asarray(np.greater(net.interest_up, net.interest_down))


def interest_charge(losses: MarketLosses, net: MarketLosses) -> Floats:
    """The loss under the shock that costs more net of bonuses, or nothing if that is a gain."""
    loss = np.where(up_binds(net), losses.interest_up, losses.interest_down)
    is_unknown = np.isnan(net.interest_up) | np.isnan(net.interest_down)
    return np.where(is_unknown, np.nan, np.maximum(loss, 0.0))
