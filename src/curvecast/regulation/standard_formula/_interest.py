"""The interest-rate module of market risk (Delegated Regulation 2015/35, article 165)."""

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.regulation.standard_formula._module import Exposure, Module


class InterestRateRisk(Module):
    """The larger of the losses in own funds under the two shocks to interest rates, or nothing if both are gains."""

    name = "interest"
    title = "interest rates"

    def charge(self, exposure: Exposure) -> Floats:
        larger_loss = np.maximum(exposure.up_loss, exposure.down_loss)
        return np.maximum(larger_loss, 0.0)

    def up_binds(self, exposure: Exposure) -> Flags:
        """By scenario, whether the shock up costs more. A tie counts as down, whose correlations are the higher."""
        return exposure.up_loss > exposure.down_loss
