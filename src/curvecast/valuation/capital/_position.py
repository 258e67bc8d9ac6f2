"""Own funds and the capital that they must cover, from the books."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.market import MarketState
from curvecast.regulation import Capital, StandardFormula, Volumes
from curvecast.valuation._lot import Lot
from curvecast.valuation.capital._books import Books
from curvecast.valuation.capital._losses import losses_of
from curvecast.valuation.capital._reacting import with_book_volumes


class SolvencyPosition(NamedTuple):
    """Own funds and what they must cover, in the portfolio's currency.

    Each is a number, or an array by scenario with NaN where the regulatory curve cannot be extrapolated.
    """

    own_funds: Floats  # after the risk margin
    risk_margin: Floats
    charge: Floats  # for interest-rate risk, with bonuses that react
    requirement: Floats  # for all the risks
    minimum: Floats = np.array(0.0)  # the MCR; 0 where it is neither given nor can be computed

    @classmethod
    def of(cls, surplus: Floats, margin: Floats, capital: Capital) -> "SolvencyPosition":
        """From the assets less the best estimate, the risk margin and the charges."""
        figures = (surplus - margin, margin, capital.net_charges["interest"], capital.scr, capital.mcr)
        return cls(*np.broadcast_arrays(*figures))

    @property
    def ratio(self) -> Floats:
        """Own funds over the requirement; infinite where nothing is required."""
        nothing_required = self.requirement <= 1e-9 * np.abs(self.own_funds)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(nothing_required, np.copysign(np.inf, self.own_funds), self.own_funds / self.requirement)


def benefits_of(lots: Sequence[Lot], market: MarketState) -> Floats:
    """The value of the insurance benefits, in the home currency. The volumes that the user typed grow with it."""
    return Books(lots, market).benefits


def position_of(
    lots: Sequence[Lot],
    market: MarketState,
    formula: StandardFormula,
    margin: Floats,
    todays_benefits: float | Floats | None = None,
) -> tuple[SolvencyPosition, Capital]:
    """The solvency of some books in a market that may be a batch, and the charge of each module.

    `margin` is their risk margin there. `todays_benefits` is `benefits_of` the books and market for which the volumes
    were typed; without it, those volumes stay as they are.
    """
    books = Books(lots, market)
    is_life_typed = bool(formula.settings.life or formula.settings.other_risks)
    volumes = volumes_of(books, todays_benefits, revalues_life=not is_life_typed)
    capital = formula.capital(losses_of(books, formula.parameters), volumes)
    return SolvencyPosition.of(books.surplus, margin, capital), capital


def volumes_of(books: Books, todays_benefits: float | Floats | None, *, revalues_life: bool = True) -> Volumes:
    """The size of the insurance business in the books' market."""
    growth = books.benefits / todays_benefits if todays_benefits else 1.0
    return with_book_volumes(Volumes(books.best_estimate, growth), books.reacting, revalues_life=revalues_life)
