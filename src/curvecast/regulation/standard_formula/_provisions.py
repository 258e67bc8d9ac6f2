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
        """Today's typed figures, grown as the liabilities have. Where none is typed, the reacting books' own.

        A typed figure is the whole firm's, so it takes the place of the books'.
        """
        growth = np.asarray(volumes.growth)
        discretionary = growth * typed.discretionary if typed.discretionary else np.asarray(volumes.discretionary)
        guaranteed = growth * typed.guaranteed if typed.guaranteed else np.asarray(volumes.guaranteed)
        unit_linked = growth * typed.unit_linked if typed.unit_linked else np.asarray(volumes.unit_linked)
        non_life = growth * typed.non_life
        return cls(
            guaranteed=guaranteed,
            discretionary=discretionary,
            unit_linked=unit_linked,
            non_life=non_life,
            other_life=volumes.best_estimate - (guaranteed + discretionary + unit_linked + non_life),
            capital_at_risk=growth * typed.capital_at_risk,
        )
