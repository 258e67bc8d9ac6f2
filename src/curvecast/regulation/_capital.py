"""The solvency capital requirement and the risk margin, by the name of a regime."""

from datetime import date

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.regulation.regimes._rulebooks import rulebook, rulebook_on
from curvecast.regulation.standard_formula._formula import StandardFormula
from curvecast.schemas import SolvencySettings


def capital_requirement(
    up_loss: Floats, down_loss: Floats, regime: str, settings: SolvencySettings
) -> tuple[Floats, Floats]:
    """The interest-rate charge, and the whole requirement."""
    return StandardFormula(rulebook(regime), settings).requirement(up_loss, down_loss)


def risk_margin(requirements: Floats, basic: Curve, regime: str) -> Floats:
    """The cost of holding (..., years) requirements from today on."""
    return rulebook(regime).risk_margin(requirements, basic)


def regime_on(day: date) -> str:
    """The name of the rules in force."""
    return rulebook_on(day).name
