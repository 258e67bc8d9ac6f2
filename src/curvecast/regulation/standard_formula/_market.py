"""The market risk module (Delegated Regulation 2015/35, article 164)."""

import numpy as np

from curvecast._numeric import Floats
from curvecast.regulation.standard_formula._concentration import ConcentrationRisk
from curvecast.regulation.standard_formula._currency import CurrencyRisk
from curvecast.regulation.standard_formula._equity import EquityRisk
from curvecast.regulation.standard_formula._interest import InterestRateRisk
from curvecast.regulation.standard_formula._module import Exposure, Module
from curvecast.regulation.standard_formula._property import PropertyRisk
from curvecast.regulation.standard_formula._spread import SpreadRisk


class MarketRisk(Module):
    """The six market risks, aggregated by the rulebook's correlations for the interest-rate shock that binds."""

    name = "market"
    title = "market"
    interest = InterestRateRisk()
    submodules = (interest, EquityRisk(), PropertyRisk(), SpreadRisk(), CurrencyRisk(), ConcentrationRisk())

    def charge(self, exposure: Exposure) -> Floats:
        charges = {module.name: module.charge(exposure) for module in self.submodules}
        correlations = exposure.rulebook.market_correlations
        if_up_binds = correlations.when_up_binds.aggregate(charges)
        if_down_binds = correlations.when_down_binds.aggregate(charges)
        return np.where(self.interest.up_binds(exposure), if_up_binds, if_down_binds)
