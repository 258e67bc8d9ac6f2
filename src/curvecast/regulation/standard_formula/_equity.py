"""The equity module of market risk (Delegated Regulation 2015/35, article 168)."""

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation._correlations import Correlations
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters
from curvecast.regulation.standard_formula._losses import MarketLosses


def equity_charge(losses: MarketLosses, parameters: CapitalParameters) -> Floats:
    """The losses on the two types of shares, diversified. A gain on one type offsets nothing."""
    return _correlation(parameters).aggregate(_by_type(losses))


def equity_slopes(losses: MarketLosses, parameters: CapitalParameters) -> dict[str, Floats]:
    """What one more unit of loss on "type-1" and on "type-2" adds to the charge."""
    charges = _by_type(losses)
    slopes = _correlation(parameters).slopes(charges)
    return {name: np.where(charges[name] > 0, slope, 0.0) for name, slope in slopes.items()}


def _by_type(losses: MarketLosses) -> dict[str, Floats]:
    return {"type-1": np.maximum(losses.equity_type_1, 0.0), "type-2": np.maximum(losses.equity_type_2, 0.0)}


def _correlation(parameters: CapitalParameters) -> Correlations:
    return Correlations((("type-1", "type-2", parameters.value("equity.correlation")),))
