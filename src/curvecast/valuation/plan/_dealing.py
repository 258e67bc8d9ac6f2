"""The deals of a year end: new business is written, and the net cash is invested or borrowed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.instruments import MOMENT
from curvecast.market import MarketState
from curvecast.valuation.plan._books import Books, Entry
from curvecast.valuation.plan._cohort import Cohort
from curvecast.valuation.plan._portfolios import positions

MakeCohort = Callable[[pd.DataFrame], Cohort]


@dataclass(frozen=True, eq=False)
class Policies:
    """A year's new business at a volume of 1.

    Attributes:
        at_once: What is paid on the day when it is written, such as single premiums.
        later: All its other payments.
    """

    at_once: Cohort
    later: Cohort

    @classmethod
    def of(cls, portfolio: pd.DataFrame, cohort: MakeCohort) -> "Policies":
        is_due_at_once = portfolio["maturity_years"] <= MOMENT
        return cls(cohort(portfolio[is_due_at_once]), cohort(portfolio[~is_due_at_once]))

    def write(self, books: Books, volume: float, market: MarketState) -> tuple[Books, Floats]:
        """The books with so much more business, and the cash that it brings at once."""
        received = volume * self.at_once.aged(0).value_on(market).surplus
        return replace(books, written=[*books.written, Entry(self.later, volume)]), received

    def worth(self, market: MarketState) -> Floats:
        """What writing them adds to assets less best estimate."""
        return self.at_once.aged(0).value_on(market).surplus + self.later.aged(0).value_on(market).surplus


@dataclass(frozen=True, eq=False)
class Investment:
    """Where net cash goes.

    Attributes:
        mix: What a surplus buys, each with its share of it.
        loan: The risk-free zero bond that is sold to cover a shortfall.
    """

    mix: Sequence[tuple[Cohort, float]]
    loan: Cohort

    @classmethod
    def in_zero_bonds(cls, years: int, cohort: MakeCohort) -> "Investment":
        """A surplus buys the same risk-free bonds that a shortfall sells."""
        bond = _risk_free_bond(years, cohort)
        return cls([(bond, 1.0)], bond)

    @classmethod
    def in_mix(cls, portfolio: pd.DataFrame, shares: Sequence[float], cohort: MakeCohort) -> "Investment":
        """A surplus buys each row of the portfolio with its share. A shortfall is borrowed for a year."""
        mix = [(cohort(portfolio.iloc[[row]]), share) for row, share in enumerate(shares)]
        return cls(mix, _risk_free_bond(1, cohort))

    def invest(self, books: Books, cash: Floats, market: MarketState) -> Books:
        """The books once the cash, a number or (paths,), is spent or borrowed at the market's prices."""
        spent = {cohort: share * np.maximum(cash, 0.0) for cohort, share in self.mix}
        spent[self.loan] = spent.get(self.loan, 0.0) + np.minimum(cash, 0.0)
        deals = [Entry(cohort, amount / cohort.aged(0).value_on(market).assets) for cohort, amount in spent.items()]
        return replace(books, bought=[*books.bought, *deals])

    def borrowed(self, books: Books, market: MarketState) -> Floats:
        """The value of all that the firm has borrowed."""
        loans = (entry for entry in books.bought if entry.cohort is self.loan)
        return np.asarray(sum(_owed(entry) * entry.exposure.value_on(market).assets for entry in loans))

    def repayable(self, books: Books) -> Floats:
        """What it must pay back in the coming year."""
        loans = (entry for entry in books.bought if entry.cohort is self.loan)
        return np.asarray(sum(_owed(entry) for entry in loans if self.loan.has_ended(entry.age + 1)))


def _owed(entry: Entry) -> Floats:
    return np.asarray(np.maximum(-entry.units, 0.0))


def _risk_free_bond(years: int, cohort: MakeCohort) -> Cohort:
    bond = cohort(positions([{"id": "risk-free bond", "maturity_years": float(years)}]))
    return Cohort(replace(bond.run_off, default_rates=None), bond.bends, is_risk_free=True)
