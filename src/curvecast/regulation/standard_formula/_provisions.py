"""The best estimate by kind of business, on which operational risk, absorption and the MCR rest."""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation.standard_formula._losses import Volumes
from curvecast.schemas import VolumeSettings


class Provisions(NamedTuple):
    """Best estimates without the risk margin, in the home currency: numbers, or arrays by scenario."""

    guaranteed: Floats  # the guaranteed benefits of with-profit business
    discretionary: Floats  # its future discretionary benefits
    unit_linked: Floats
    non_life: Floats
    other_life: Floats  # what the others leave of the best estimate
    capital_at_risk: Floats

    @classmethod
    def of(cls, typed: VolumeSettings, volumes: Volumes) -> "Provisions":
        """Today's typed figures, grown as the liabilities have."""
        growth = np.asarray(volumes.growth)
        named = typed.guaranteed + typed.discretionary + typed.unit_linked + typed.non_life
        return cls(
            guaranteed=growth * typed.guaranteed,
            discretionary=growth * typed.discretionary,
            unit_linked=growth * typed.unit_linked,
            non_life=growth * typed.non_life,
            other_life=volumes.best_estimate - growth * named,
            capital_at_risk=growth * typed.capital_at_risk,
        )
