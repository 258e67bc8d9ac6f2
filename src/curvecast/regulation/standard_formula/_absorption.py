"""What lower bonuses and lower tax absorb of a loss (Delegated Regulation 2015/35, articles 205 to 207)."""

import numpy as np

from curvecast._numeric import Floats


def absorbed_by_provisions(fall_in_bscr: Floats, discretionary: Floats) -> Floats:
    """The fall in the basic requirement when bonuses may react, up to the future discretionary benefits."""
    return np.asarray(np.maximum(np.minimum(fall_in_bscr, discretionary), 0.0))


def absorbed_by_tax(loss: Floats, tax_rate: float, limit: float) -> Floats:
    """The tax on a loss, up to the limit that the firm can show it would recover."""
    return np.asarray(np.minimum(tax_rate * loss, limit))
