"""What is lost of a typed move of rates where the curves are extrapolated."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from curvecast.curves import curve_nodes
from curvecast.findings import Finding
from curvecast.orsa.stages._stress_test import StressTest
from curvecast.schemas import format_tenor
from curvecast.stress import curve_move

_NOTABLE = 0.1  # of the move's size


def lost_at_the_long_end(
    place: str, by_tenor: Mapping[float, float], test: StressTest, currencies: Collection[str]
) -> Iterator[Finding]:
    """For each of these currencies, say if the move changes beyond the last quote or the last liquid point."""
    home = test.valuation.sheet.market
    for code in sorted(test.reach.discounted_currencies.intersection(currencies)):
        market = home.foreign.get(code, home)
        if not market.has_rates:
            continue
        of_currency = f" in {code}" if home.foreign else ""
        last_quote = np.concatenate([market.quotes.tenors, *map(curve_nodes, market.curves.values())]).max()
        if _changes_after(by_tenor, last_quote):
            message = (
                f"a stress moves the quotes, and the last{of_currency} is at {format_tenor(last_quote)}. What is given "
                "for longer tenors moves neither assets nor liabilities. To move the liabilities' long end, stress "
                "the `ufr`."
            )
            yield Finding("warning", "assumed", place, message)
        elif code in test.reach.liability_currencies and _changes_after(by_tenor, market.regime.parameters.llp):
            message = (
                f"the liabilities' curve{of_currency} is extrapolated from {format_tenor(market.regime.parameters.llp)}"
                ", so they do not take the move that is given for longer tenors as the assets do. To move their long "
                "end, stress the `ufr`."
            )
            yield Finding("note", "assumed", place, message)


def _changes_after(by_tenor: Mapping[float, float], tenor: float) -> bool:
    move = curve_move(by_tenor)
    beyond = move.changes[0, move.tenors > tenor] - move.at(np.array([tenor]))[0]
    return bool(np.abs(beyond).max(initial=0.0) > _NOTABLE * np.abs(move.changes).max())
