"""The liabilities of a run that react to the market."""

from collections.abc import Sequence

from curvecast.liabilities import ReactingLiability
from curvecast.market import MarketState
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._policies import policy_book
from curvecast.orsa._proxy import proxy_book
from curvecast.orsa._results import Results


def reacting_books(
    inputs: Inputs, market: MarketState, regimes: Sequence[MarketState] = ()
) -> tuple[tuple[ReactingLiability, ...], Results]:
    """The configured books on today's market under the regime in force, with their tables and findings.

    `regimes` holds today's market under each regime.
    """
    made = [proxy_book(inputs, market), policy_book(inputs, market, regimes)]
    books = tuple(book for book, _ in made if book is not None)
    return books, Results.join(results for _, results in made)
