"""What every family of stresses works with: today's position, its history, and a way to revalue it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import curve_nodes
from curvecast.errors import ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.market import CurveMove, Scenario
from curvecast.orsa._results import Results
from curvecast.orsa._valuation import Valuation
from curvecast.orsa.stages._stress_reach import Reach, unmoved_findings, unmoved_risks
from curvecast.regulation import Capital
from curvecast.schemas import StressSettings, format_tenor
from curvecast.stress import replayed_scenario
from curvecast.valuation import SolvencyPosition

_NOTABLE_MISS = 0.1  # of a typed shock's size


@dataclass(frozen=True, eq=False)
class Stresses:
    """One family's stresses.

    Attributes:
        names: What each is called.
        batches: Their moves. The rows of one batch after another belong to the names in order.
        details: The family's own tables and findings.
        is_listed_at_quotes: Whether `stress_shocks` lists their moves at the quoted tenors too.
    """

    names: list[str]
    batches: Sequence[Scenario]
    details: Results
    is_listed_at_quotes: bool = False

    @classmethod
    def of_all_curves(cls, shocks: pd.DataFrame, details: Results | None = None) -> "Stresses":
        """From changes in zero rates, with a row for each stress and tenors across. Every curve takes them."""
        scenario = Scenario.of_all_curves(shocks.columns.to_numpy(dtype=np.float64), shocks.to_numpy())
        return cls(list(shocks.index), [scenario], details or Results())

    def named_batches(self) -> Iterator[tuple[list[str], Scenario]]:
        """Each batch, after the names of its rows."""
        first = 0
        for batch in self.batches:
            yield self.names[first : first + len(batch)], batch
            first += len(batch)

    def each(self) -> Iterator[tuple[str, Scenario]]:
        """Each stress's name, and its moves alone."""
        for names, batch in self.named_batches():
            for row, name in enumerate(names):
                yield name, batch.rows(slice(row, row + 1))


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

    @cached_property
    def capital(self) -> Capital:
        """The requirement by module before any stress."""
        return self.valuation.assessment.capital()

    @cached_property
    def reach(self) -> Reach:
        """What the portfolio holds that a stress can move."""
        return Reach.of(self.valuation.sheet)

    @cached_property
    def without_history(self) -> tuple[Finding, ...]:
        """A finding that names the risks which are held, and which no stress from the history can move."""
        return unmoved_findings(self.unmoved)

    @cached_property
    def unmoved(self) -> pd.DataFrame:
        """`risk, positions, value` of those risks."""
        return unmoved_risks(self.valuation.sheet, self.history)

    def after(self, changes: Floats, exact: bool = False) -> SolvencyPosition:
        """The position after (stresses, series) changes in the history's rates, spreads and log prices.

        It serves searches, so a book is valued by its fitted stand-in, unless `exact`.
        """
        assessment = self.valuation.assessment
        return (assessment if exact else assessment.quick).after(self._scenario(changes))

    def loss(self, changes: Floats, exact: bool = False) -> Floats:
        """The fall in own funds, after the risk margin, under such changes."""
        if exact:
            return self.loss_after(self._scenario(changes))
        return self.today.own_funds - self.valuation.assessment.quick.own_funds_after(self._scenario(changes))

    def loss_after(self, scenario: Scenario) -> Floats:
        """(scenarios,) falls in own funds. No requirement is computed."""
        return self.today.own_funds - self.valuation.assessment.own_funds_after(scenario)

    def stresses(self, changes: Mapping[str, Floats], details: Results | None = None) -> Stresses:
        """From each named stress's (series,) changes, as `after` takes them."""
        rows = np.reshape(list(changes.values()), (len(changes), len(self.history.series)))
        return Stresses(list(changes), [self._scenario(rows)], details or Results())

    def shock_table(self, stresses: Stresses) -> pd.DataFrame:
        """`scenario, tenor, shock`: what the stresses do to the curve that discounts."""
        tables = []
        for names, batch in stresses.named_batches():
            move = batch.move_of(self.history.discount_curve) or CurveMove(np.ones(1), np.zeros((len(names), 1)))
            if stresses.is_listed_at_quotes:
                tenors = np.union1d(move.tenors, self.quoted_tenors)
                move = CurveMove(tenors, move.at(tenors))
            tables.append(long_shocks(pd.DataFrame(move.changes, names, move.tenors)))
        return pd.concat(tables, ignore_index=True)

    def _scenario(self, changes: Floats) -> Scenario:
        return replayed_scenario(changes, self.history, self.valuation.sheet.market)


def lost_between_quotes(place: str, move: CurveMove, quoted: Floats) -> list[Finding]:
    """Warn of one typed move whose shape lies between the quoted tenors, since moving the quotes cannot give it."""
    tenors = move.tenors
    shock = move.changes[0]
    applied = np.interp(tenors, quoted, move.at(quoted)[0])
    is_inside = (tenors > quoted[0]) & (tenors < quoted[-1])
    misses = np.where(is_inside, np.abs(applied - shock), 0.0)
    if misses.max() <= _NOTABLE_MISS * np.abs(shock).max():
        return []
    worst = misses.argmax()
    message = (
        f"a stress moves the quotes, and {format_tenor(tenors[worst])} is not quoted: it moves by about "
        f"{1e4 * applied[worst]:.0f} bp, not {1e4 * shock[worst]:.0f}. Give the shock at quoted tenors."
    )
    return [Finding("warning", "assumed", place, message)]


def long_shocks(shocks: pd.DataFrame) -> pd.DataFrame:
    """`scenario, tenor, shock`, from a table with stresses down and tenors across."""
    return shocks.rename_axis(index="scenario", columns="tenor").stack().rename("shock").reset_index()
