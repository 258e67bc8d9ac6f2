"""The life underwriting module (Delegated Regulation 2015/35, articles 136 to 142), as far as it is computed.

It lacks disability, revision and catastrophe risk.
"""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters

LIFE_RISKS = ("mortality", "longevity", "expense", "lapse")
LAPSE_SHOCKS = ("lapse_up", "lapse_down", "mass_lapse")


def life_charges(losses: Mapping[str, Floats]) -> dict[str, Floats]:
    """By risk, from the losses by shock. That of lapse risk is the largest of three, and a gain counts as nothing."""
    by_risk = {**losses, "lapse": reduce(np.maximum, (losses[shock] for shock in LAPSE_SHOCKS))}
    return {risk: np.maximum(by_risk[risk], 0.0) for risk in LIFE_RISKS}


def life_charge(losses: Mapping[str, Floats], parameters: CapitalParameters) -> Floats:
    """The four risks, diversified."""
    return parameters.correlations(LIFE_RISKS).aggregate(life_charges(losses))
