"""The liabilities of a run that react to the market."""

from collections.abc import Callable

from curvecast.liabilities import ReactingLiability
from curvecast.market import MarketState
from curvecast.orsa._inputs import Inputs
from curvecast.orsa._policies import policy_book
from curvecast.orsa._proxy import proxy_book
from curvecast.orsa._results import Results

# Each gives its book, or None if it is not configured, with its tables and findings.
_MAKERS: tuple[Callable[[Inputs, MarketState], tuple[ReactingLiability | None, Results]], ...] = (
    proxy_book,
    policy_book,
)


def reacting_books(inputs: Inputs, market: MarketState) -> tuple[tuple[ReactingLiability, ...], Results]:
    """The configured books on today's market under the regime in force, with their tables and findings."""
    made = [make(inputs, market) for make in _MAKERS]
    books = tuple(book for book, _ in made if book is not None)
    return books, Results.join(results for _, results in made)
