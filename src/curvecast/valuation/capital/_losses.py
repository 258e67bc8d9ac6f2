"""From the books to the losses under each of the standard formula's market shocks."""

from collections.abc import Sequence

import numpy as np

from curvecast._numeric import Floats
from curvecast.market import MarketState
from curvecast.regulation import CapitalParameters, MarketLosses
from curvecast.valuation._lot import Lot
from curvecast.valuation.capital._books import Books
from curvecast.valuation.capital._concentration import Concentration
from curvecast.valuation.capital._debts import Debts
from curvecast.valuation.capital._investments import investments
from curvecast.valuation.capital._prices import PayoffShocks, currency_losses
from curvecast.valuation.capital._reacting import with_book_losses


def market_losses(lots: Sequence[Lot], market: MarketState, parameters: CapitalParameters) -> MarketLosses:
    """The falls in own funds under the market shocks, in the home currency: numbers, or (scenarios,) for a batch.

    Each holding's value and spread duration are those of this market. A lot without any class or rating bears no
    spread or concentration charge, and where all lots are like that these two are None.
    """
    return losses_of(Books(lots, market), parameters)


def losses_of(books: Books, parameters: CapitalParameters) -> MarketLosses:
    """As `market_losses`, for a caller who needs the books' values too."""
    shocks = [PayoffShocks(group, books.market, parameters) for group in books.payoff_groups]
    type_1 = np.array(0.0)
    type_2 = np.array(0.0)
    for shock in shocks:
        for holding_class, losses in shock.equity().items():
            if parameters.is_type_1(holding_class):
                type_1 = type_1 + losses.sum(axis=-1)
            else:
                type_2 = type_2 + losses.sum(axis=-1)
    is_described = any(Debts.of(lot.run_off).treatment.is_described for lot in books.lots)
    spread, concentration = _credit_losses(books, shocks, parameters) if is_described else (None, None)
    of_portfolio = MarketLosses(
        interest_up=books.interest_loss("up"),
        interest_down=books.interest_loss("down"),
        equity_type_1=type_1,
        equity_type_2=type_2,
        property=sum((shock.property().sum(axis=-1) for shock in shocks), np.array(0.0)),
        spread=spread,
        concentration=concentration,
        currency=currency_losses(books, shocks, parameters),
    )
    return with_book_losses(of_portfolio, books.reacting, parameters)


def _credit_losses(books: Books, shocks: list[PayoffShocks], parameters: CapitalParameters) -> tuple[Floats, Floats]:
    """The spread loss and the concentration charge, in the shape of the surplus."""
    spread = sum((shock.spread().sum(axis=-1) for shock in shocks), np.zeros(1))
    held = []
    for part in investments(books):
        if part.treatment.is_described:
            spread = spread + part.spread_loss(parameters)
        held.append(part.without_payments())
    concentration = Concentration(held, parameters).charge()
    if books.surplus.ndim == 0 and spread.size == concentration.size == 1:
        return spread.reshape(()), concentration.reshape(())
    return spread, concentration
