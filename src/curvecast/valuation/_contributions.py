"""Today's SCR, traced to its modules and to the holdings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast.market import MarketState
from curvecast.regulation import Capital, StandardFormula
from curvecast.regulation.standard_formula._capital import COMPUTED
from curvecast.regulation.standard_formula._marginal import Marginal, marginals, parts_of_charges
from curvecast.regulation.standard_formula._market import MARKET_MODULES
from curvecast.valuation._solvency import SolvencyAssessment
from curvecast.valuation.capital._trace import holding_charges, name_charges

_DESCRIPTION = ["id", "side", "kind", "class", "rating", "issuer", "currency", "value", "duration", "spread_factor"]
_PARTS = [f"{module}_charge" for module in MARKET_MODULES]
_RATINGS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC or below")


@dataclass(frozen=True, eq=False)
class CapitalTrace:
    """The SCR on today's market under one regime's rules. A contribution is what something adds at the margin."""

    assessment: SolvencyAssessment
    market: MarketState

    @cached_property
    def formula(self) -> StandardFormula:
        return StandardFormula(self.market.rulebook, self.assessment.settings)

    @cached_property
    def capital(self) -> Capital:
        return self.assessment.capital(self.market)

    @cached_property
    def holdings(self) -> pd.DataFrame:
        """Each holding's losses under the shocks, as `holding_charges` gives them."""
        return holding_charges(self.assessment.sheet, self.market, self.formula.parameters)

    @cached_property
    def names(self) -> pd.DataFrame:
        """The names of the concentration module, as `name_charges` gives them."""
        return name_charges(self.assessment.sheet, self.market, self.formula.parameters)

    def by_module(self) -> pd.DataFrame:
        """`module, charge, slope, contribution`. The contributions add up to the SCR."""
        rows = [
            (name, float(self.capital.charges[name]), marginal.slope, marginal.contribution)
            for name, marginal in self._marginals.items()
        ]
        return pd.DataFrame(rows, columns=["module", "charge", "slope", "contribution"])

    @cached_property
    def by_holding(self) -> pd.DataFrame:
        """Each holding's part of every computed market charge, and its contribution through those that count."""
        losses = self.assessment.losses(self.market)
        parts = parts_of_charges(self.holdings, self.names, losses, self.capital, self.formula.parameters)
        net_parts = parts
        if losses.net:
            net = holding_charges(self.assessment.sheet, self.market, self.formula.parameters, net=True)
            net_parts = parts_of_charges(net, self.names, losses.net, self.capital, self.formula.parameters)
        contributions = np.zeros(len(self.holdings))
        for module, part in parts.items():
            if self.capital.sources[module] == COMPUTED:
                marginal = self._marginals[module]
                contributions += marginal.slope * part + marginal.net_slope * (net_parts[module] - part)
        columns = {f"{module}_charge": part for module, part in parts.items()}
        return self.holdings[_DESCRIPTION].assign(**columns, contribution=contributions)

    def by_class(self) -> pd.DataFrame:
        """`by_holding`, summed by side and class. What has no class stands under its kind."""
        holdings = self.by_holding
        classes = holdings["class"].where(holdings["class"] != "", holdings["kind"])
        groups = holdings.assign(**{"class": classes}).groupby(["side", "class"], as_index=False)
        return groups[["value", *_PARTS, "contribution"]].sum()

    def by_rating(self) -> pd.DataFrame:
        """The holdings of the spread module, summed by rating, the best first. The duration is weighted by value."""
        debts = self.by_holding.dropna(subset="spread_factor")
        debts = debts.assign(duration=debts["duration"] * debts["value"])
        sums = debts.groupby("rating", dropna=False)[["value", "duration", *_PARTS, "contribution"]].sum()
        sums["duration"] /= sums["value"]
        labels = ["unrated" if np.isnan(step) else _RATINGS[int(step)] for step in sums.index]
        return sums.set_axis(pd.Index(labels, name="rating", dtype=object)).reset_index()

    @cached_property
    def _marginals(self) -> dict[str, Marginal]:
        return marginals(self.formula, self.capital, self.assessment.volumes(self.market))
