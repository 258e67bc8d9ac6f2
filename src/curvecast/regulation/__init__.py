"""Solvency II: dated parameters, each regime's curve and shocks, the standard formula and the risk margin."""

from curvecast._released import load_released_names
from curvecast.regulation._parameters import Parameters, regulatory_parameters
from curvecast.regulation.regimes._regime import Direction, Regime, RegulatoryCurves
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.regulation.regimes._rulebooks import RULEBOOKS, rulebook, rulebook_on
from curvecast.regulation.regimes._rules_2027 import Regime2027
from curvecast.regulation.regimes._smith_wilson import SmithWilsonRegime
from curvecast.regulation.standard_formula._capital import Capital
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters
from curvecast.regulation.standard_formula._formula import Requirement, StandardFormula
from curvecast.regulation.standard_formula._losses import MarketLosses, Volumes
from curvecast.regulation.standard_formula._spread import SpreadBands
from curvecast.regulation.workbook._longer_quotes import forward_basis, matching_basis, with_longer_quotes
from curvecast.regulation.workbook._recovery import recover_quotes
from curvecast.regulation.workbook._workbook import WORKBOOK_ROUNDING, Convention, Workbook

__all__ = [
    "RULEBOOKS",
    "WORKBOOK_ROUNDING",
    "Capital",
    "CapitalParameters",
    "Convention",
    "Direction",
    "MarketLosses",
    "Parameters",
    "Regime",
    "Regime2027",
    "RegulatoryCurves",
    "Requirement",
    "Rulebook",
    "SmithWilsonRegime",
    "SpreadBands",
    "StandardFormula",
    "Volumes",
    "Workbook",
    "forward_basis",
    "matching_basis",
    "recover_quotes",
    "regulatory_parameters",
    "rulebook",
    "rulebook_on",
    "with_longer_quotes",
]

load_released_names(__name__)
