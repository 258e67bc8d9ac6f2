"""The kinds of position by name. Users add their own through the `curvecast.instruments` entry point."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.errors import InputError
from curvecast.instruments._base import CashFlowInstrument, Instrument, PayoffInstrument
from curvecast.instruments._bond import Bond
from curvecast.instruments._cash import Cash
from curvecast.instruments._cash_flow import CashFlow
from curvecast.instruments._columns import with_all_columns
from curvecast.instruments._floater import Floater
from curvecast.instruments._fund import Fund
from curvecast.instruments._other_item import OtherItem
from curvecast.instruments._property import Property
from curvecast.instruments._share import Share
from curvecast.instruments._swap import Swap

if TYPE_CHECKING:
    from curvecast.market import MarketState

_BUILT_IN = (CashFlow, Bond, Floater, Swap, Share, Cash, Property, Fund, OtherItem)


@cache
def instrument_kinds() -> Mapping[str, type[Instrument]]:
    """Every kind, built in or installed, by its word in the column `kind`."""
    kinds: dict[str, type[Instrument]] = {kind.kind: kind for kind in _BUILT_IN}
    for entry in entry_points(group="curvecast.instruments"):
        kind = entry.load()
        is_instrument = isinstance(kind, type) and issubclass(kind, CashFlowInstrument | PayoffInstrument)
        if not is_instrument or getattr(kind, "kind", None) != entry.name:
            raise InputError(
                f"{entry.value}: register a subclass of CashFlowInstrument or PayoffInstrument whose `kind` is "
                f"'{entry.name}'."
            )
        if kinds.setdefault(entry.name, kind) is not kind:
            raise InputError(f"{entry.value}: the kind '{entry.name}' is taken. Register it under another name.")
    return kinds


def kinds_in(portfolio: pd.DataFrame) -> Iterator[tuple[type[Instrument], Flags]]:
    """Each kind that a portfolio holds, with a flag for each of its rows. An unknown kind is an error."""
    kinds = instrument_kinds()
    is_unknown = ~portfolio["kind"].isin(list(kinds))
    if is_unknown.any():
        first = portfolio[is_unknown].iloc[0]
        raise InputError(
            f"portfolio, position {first['id']}: there is no kind '{first['kind']}'. Choose from {', '.join(kinds)}."
        )
    for name, kind in kinds.items():
        rows = np.asarray(portfolio["kind"] == name)
        if rows.any():
            yield kind, rows


def is_of_kind(portfolio: pd.DataFrame, test: Callable[[type[Instrument]], bool]) -> Flags:
    """For each row, whether its kind passes the test, such as `lambda kind: kind.follows_price`."""
    passing = [name for name, kind in instrument_kinds().items() if test(kind)]
    return np.asarray(portfolio["kind"].isin(passing))


def price_names_in(portfolio: pd.DataFrame) -> list[str]:
    """The names of the prices that a portfolio's positions follow, each once."""
    followed = [kind.price_names(portfolio[rows]) for kind, rows in kinds_in(portfolio) if kind.follows_price]
    return list(dict.fromkeys(name for names in followed for name in names.unique() if name))


def takes_spread(portfolio: pd.DataFrame) -> Flags:
    """For each row, whether it is an asset that is discounted at a credit spread."""

    def is_lent(kind: type[Instrument]) -> bool:
        return issubclass(kind, CashFlowInstrument) and kind.spread_is == "discount" and kind.has_maturity

    return np.asarray(is_of_kind(portfolio, is_lent) & (portfolio["side"] == "asset"))


def instruments_in(positions: pd.DataFrame, as_of: date, today: "MarketState") -> list[Instrument]:
    """Positions of one currency, grouped by kind. Their index holds their row numbers in the portfolio."""
    positions = with_all_columns(positions)
    return [kind(positions[rows], as_of, today) for kind, rows in kinds_in(positions)]
