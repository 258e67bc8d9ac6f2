"""The operational risk module (Delegated Regulation 2015/35, article 204)."""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters
from curvecast.regulation.standard_formula._provisions import Provisions
from curvecast.schemas import VolumeSettings


class Operational(NamedTuple):
    """The charge for failures of processes, people and systems. It is added without diversification."""

    charge: Floats
    slope: Floats  # what one more unit of the basic requirement adds to it: nothing, unless the cap binds


def operational_risk(
    bscr: Floats, provisions: Provisions, typed: VolumeSettings, parameters: CapitalParameters
) -> Operational:
    """The larger of a part on premiums and one on provisions, up to a share of the basic requirement."""
    life_premiums = _with_growth(typed.life_premiums, typed.life_premiums_before, parameters)
    non_life_premiums = _with_growth(typed.non_life_premiums, typed.non_life_premiums_before, parameters)
    on_premiums = (
        parameters.value("operational.life_premiums") * life_premiums
        + parameters.value("operational.non_life_premiums") * non_life_premiums
    )
    life = np.maximum(provisions.guaranteed + provisions.discretionary + provisions.other_life, 0.0)
    non_life = np.maximum(provisions.non_life, 0.0)
    on_provisions = (
        parameters.value("operational.life_provisions") * life
        + parameters.value("operational.non_life_provisions") * non_life
    )
    uncapped = np.maximum(on_premiums, on_provisions)
    cap = parameters.value("operational.cap")
    on_unit_linked = parameters.value("operational.unit_linked_expenses") * typed.unit_linked_expenses
    return Operational(np.minimum(cap * bscr, uncapped) + on_unit_linked, np.where(cap * bscr < uncapped, cap, 0.0))


def _with_growth(premiums: float, year_before: float | None, parameters: CapitalParameters) -> float:
    """The premiums, with their growth beyond what is free counted a second time."""
    if year_before is None:
        return premiums
    return premiums + max(0.0, premiums - (1 + parameters.value("operational.free_growth")) * year_before)
