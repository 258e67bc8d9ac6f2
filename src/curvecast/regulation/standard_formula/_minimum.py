"""The minimum capital requirement (Delegated Regulation 2015/35, articles 248 and 251)."""

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters
from curvecast.regulation.standard_formula._provisions import Provisions


def linear_life_minimum(provisions: Provisions, parameters: CapitalParameters) -> Floats:
    """The linear formula for life business. Each of its volumes is floored at zero."""

    def term(name: str) -> Floats:
        return np.asarray(parameters.value(f"mcr.{name}") * np.maximum(getattr(provisions, name), 0.0))

    added = term("guaranteed") + term("unit_linked") + term("other_life") + term("capital_at_risk")
    return added - term("discretionary")


def minimum_requirement(linear: Floats, scr: Floats, floor: float, parameters: CapitalParameters) -> Floats:
    """The linear figure, held within a corridor of the SCR, and at least the absolute floor."""
    lowest, highest = parameters.values("mcr.corridor")
    return np.asarray(np.maximum(np.clip(linear, lowest * scr, highest * scr), floor))
