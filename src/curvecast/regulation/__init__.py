"""Solvency II: dated parameters, the regulatory curve and the standard formula's shocks."""

from curvecast.regulation._parameters import Parameters, regulatory_parameters
from curvecast.regulation._regime import Direction, Regime, RegulatoryCurves
from curvecast.regulation._smith_wilson import SmithWilsonRegime

REGIMES: dict[str, type[Regime]] = {SmithWilsonRegime.name: SmithWilsonRegime}

__all__ = [
    "REGIMES",
    "Direction",
    "Parameters",
    "Regime",
    "RegulatoryCurves",
    "SmithWilsonRegime",
    "regulatory_parameters",
]
