"""The market risk module (Delegated Regulation 2015/35, article 164)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.regulation._correlations import Correlations
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters
from curvecast.regulation.standard_formula._currency import currency_charge
from curvecast.regulation.standard_formula._equity import equity_charge
from curvecast.regulation.standard_formula._interest import interest_charge
from curvecast.regulation.standard_formula._losses import MarketLosses

MARKET_MODULES = ("interest", "spread", "equity", "property", "currency", "concentration")
_BESIDE_INTEREST = ("equity", "property", "spread", "currency", "concentration")


def market_charges(losses: MarketLosses, net: MarketLosses, parameters: CapitalParameters) -> dict[str, Floats]:
    """The charge of each market risk that the holdings allow to compute. `net` decides which direction binds."""
    charges = {
        "interest": interest_charge(losses, net),
        "equity": equity_charge(losses, parameters),
        "currency": currency_charge(losses, net),
    }
    plain = {"property": losses.property, "spread": losses.spread, "concentration": losses.concentration}
    return charges | {name: np.maximum(loss, 0.0) for name, loss in plain.items() if loss is not None}


@dataclass(frozen=True)
class MarketAggregation:
    """The correlations of the six market risks. They depend on which shock to interest rates costs more."""

    when_up_binds: Correlations
    when_down_binds: Correlations

    @classmethod
    def of(cls, parameters: CapitalParameters) -> "MarketAggregation":
        up = parameters.correlations(("interest_up", *_BESIDE_INTEREST))
        down = parameters.correlations(("interest_down", *_BESIDE_INTEREST))
        return cls(up.renamed("interest_up", "interest"), down.renamed("interest_down", "interest"))

    def charge(self, charges: Mapping[str, Floats], up_binds: Flags) -> Floats:
        """The diversified charge, by scenario."""
        own = {name: charges[name] for name in MARKET_MODULES}
        return np.where(up_binds, self.when_up_binds.aggregate(own), self.when_down_binds.aggregate(own))

    def slopes(self, charges: Mapping[str, Floats], up_binds: Flags) -> dict[str, Floats]:
        """By risk, what one more unit of its charge adds to the diversified one."""
        own = {name: charges[name] for name in MARKET_MODULES}
        if_up = self.when_up_binds.slopes(own)
        if_down = self.when_down_binds.slopes(own)
        return {name: np.where(up_binds, if_up[name], if_down[name]) for name in own}
