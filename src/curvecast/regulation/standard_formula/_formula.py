"""The solvency capital requirement, put together from its modules."""

from dataclasses import dataclass
from typing import NamedTuple

from curvecast._numeric import Floats
from curvecast.regulation._correlations import Correlations
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.regulation.standard_formula._market import MarketRisk
from curvecast.regulation.standard_formula._module import Exposure, TypedModule
from curvecast.regulation.standard_formula._operational import OperationalRisk
from curvecast.regulation.standard_formula._other_risks import OtherRisks
from curvecast.schemas import SolvencySettings

_MARKET = MarketRisk()
_OTHER_RISKS = OtherRisks()
_OPERATIONAL = OperationalRisk()
_TYPED_MODULES = [
    module for module in (*_MARKET.submodules, _OTHER_RISKS, _OPERATIONAL) if isinstance(module, TypedModule)
]


class Requirement(NamedTuple):
    """The solvency capital requirement, by scenario, in the portfolio's unit."""

    interest_charge: Floats  # for interest-rate risk alone, before diversification
    total: Floats


@dataclass(frozen=True)
class StandardFormula:
    """The standard formula under one regime's law, with the charges that the firm has typed in.

    Market risk and the other risks diversify into the basic requirement, and operational risk is added to that.
    """

    rulebook: Rulebook
    settings: SolvencySettings

    def requirement(self, up_loss: Floats, down_loss: Floats) -> Requirement:
        """The requirement, from the falls in own funds under the two interest-rate shocks, by scenario."""
        exposure = Exposure(self.rulebook, self.settings, up_loss, down_loss)
        total = self._basic_requirement(exposure) + _OPERATIONAL.charge(exposure)
        return Requirement(interest_charge=_MARKET.interest.charge(exposure), total=total)

    @property
    def given_modules(self) -> list[TypedModule]:
        """The modules beside interest-rate risk for which the requirement holds a charge."""
        return [module for module in _TYPED_MODULES if module.is_given(self.settings)]

    @property
    def lacking_modules(self) -> list[TypedModule]:
        """The modules for which it holds none, so that it understates a firm that runs these risks."""
        return [module for module in _TYPED_MODULES if not module.is_given(self.settings)]

    def _basic_requirement(self, exposure: Exposure) -> Floats:
        market_with_others = (_MARKET.name, _OTHER_RISKS.name, self.settings.other_correlation)
        charges = {module.name: module.charge(exposure) for module in (_MARKET, _OTHER_RISKS)}
        return Correlations((market_with_others,)).aggregate(charges)
