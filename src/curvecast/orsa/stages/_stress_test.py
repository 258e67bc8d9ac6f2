"""What every family of stresses works with: today's position, its history, and a way to revalue it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import curve_nodes
from curvecast.errors import ModelError
from curvecast.history import History
from curvecast.market import Scenario
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation
from curvecast.schemas import StressSettings
from curvecast.valuation import SolvencyPosition


@dataclass(frozen=True, eq=False)
class Stresses:
    """One family's stresses.

    Attributes:
        names: What each is called.
        scenario: Their moves, a row for each name.
        details: The family's own tables and findings.
    """

    names: list[str]
    scenario: Scenario
    details: Results

    @classmethod
    def of_all_curves(cls, shocks: pd.DataFrame, details: Results | None = None) -> "Stresses":
        """From changes in zero rates, with a row for each stress and tenors across. Every curve takes them."""
        scenario = Scenario.of_all_curves(shocks.columns.to_numpy(dtype=np.float64), shocks.to_numpy())
        return cls(list(shocks.index), scenario, details or Results())


@dataclass(frozen=True, eq=False)
class StressTest:
    """Today's position under stress.

    Attributes:
        valuation: The portfolio and its market.
        history: The risk factors that are alive today.
        settings: As configured under `stress`.
        currency: That of the rates, which decides the size of Basel's shocks; None where the files name none.
        model_settings: By model; those of `dns-rvfl` shape the conditional stresses.
    """

    valuation: Valuation
    history: History
    settings: StressSettings
    currency: str | None
    model_settings: Mapping[str, Mapping[str, Any]]

    @property
    def monthly(self) -> History:
        """The history's month ends."""
        if not self.history.supports("m"):
            raise ModelError("it needs month ends, and the data is less frequent.")
        return self.history.sampled("m")

    @property
    def quoted_tenors(self) -> Floats:
        """Where a shock acts: between these tenors, each curve's method interpolates."""
        market = self.valuation.sheet.market
        return np.unique(np.concatenate([market.quotes.tenors, *map(curve_nodes, market.all_curves.values())]))

    @cached_property
    def today(self) -> SolvencyPosition:
        """The position before any stress."""
        return self.valuation.assessment.today()

    def after(self, changes: Floats) -> SolvencyPosition:
        """The position after (stresses, series) changes in the history's rates and in the logarithms of its prices."""
        return self.valuation.assessment.after(self._scenario(changes))

    def loss(self, changes: Floats) -> Floats:
        """The fall in own funds, after the risk margin, under such changes."""
        return self.today.own_funds - self.after(changes).own_funds

    def stresses(self, changes: Mapping[str, Floats], details: Results | None = None) -> Stresses:
        """From each named stress's (series,) changes, as `after` takes them."""
        rows = np.reshape(list(changes.values()), (len(changes), len(self.history.series)))
        return Stresses(list(changes), self._scenario(rows), details or Results())

    def shock_table(self, stresses: Stresses) -> pd.DataFrame:
        """`scenario, tenor, shock`: what the stresses do to the curve that discounts."""
        move = stresses.scenario.move_of(self.history.discount_curve)
        assert move is not None
        return long_shocks(pd.DataFrame(move.changes, stresses.names, move.tenors))

    def _scenario(self, changes: Floats) -> Scenario:
        levels = self.history.to_levels(self.history.states[-1] + changes)
        return self.valuation.sheet.market.scenario_to(self.history, levels)


def long_shocks(shocks: pd.DataFrame) -> pd.DataFrame:
    """`scenario, tenor, shock`, from a table with stresses down and tenors across."""
    return shocks.rename_axis(index="scenario", columns="tenor").stack().rename("shock").reset_index()
