"""What every kind of position offers, and the two ways in which a kind can have a value."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple, Self

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats, Ints
from curvecast.findings import Severity
from curvecast.instruments._columns import FOLLOWS
from curvecast.instruments._payments import Payments
from curvecast.instruments._terms import Terms

if TYPE_CHECKING:  # the portfolio's reader needs the kinds, and markets are built on top of the readers
    from curvecast.market import MarketState


class Fault(NamedTuple):
    """A check on one column. The reader names the first row that fails it, with its place in the file."""

    is_wrong: Flags | pd.Series  # for each position
    column: str
    message: str  # the cause, and then the remedy


@dataclass(frozen=True, eq=False, repr=False)
class Instrument(ABC):
    """All of a portfolio's positions of one kind. Derive a new kind from `CashFlowInstrument` or `PayoffInstrument`.

    The class attributes say how the kind's rows are read.

    Attributes:
        positions: Its rows of the portfolio. The index holds their row numbers in the whole.
        as_of: The valuation date.
        today: The market of their currency on that date. Their amounts and values are in that currency.
    """

    kind: ClassVar[str]  # the word in the column `kind`
    other_names: ClassVar[tuple[str, ...]] = ()  # for that word; in lower case, without spaces or accents
    own_columns: ClassVar[tuple[str, ...]] = ()  # of numbers, which each of its rows must give
    has_maturity: ClassVar[bool] = True
    may_be_called: ClassVar[bool] = False  # whether it reads the columns `call_date` and `perpetual`
    coupon_is: ClassVar[Literal["unused", "rate", "margin"]] = "unused"
    may_be_owed: ClassVar[bool] = False  # whether it can stand among the liabilities
    uses_market_value: ClassVar[bool] = False
    amount_is_value: ClassVar[bool] = False  # if so, it has no nominal, and a `market_value` replaces the amount
    follows_price: ClassVar[bool] = False  # if so, `curve` names a price, and not a curve
    risk: ClassVar[str] = "shares"  # what the risk of that price is called
    assumption: ClassVar[str] = ""  # what a run must state when the portfolio holds this kind

    positions: pd.DataFrame
    as_of: date
    today: "MarketState"

    @classmethod
    def faults(cls, positions: pd.DataFrame) -> Iterator[Fault]:
        """The checks on this kind's rows as they were read, with NaN for an empty number. Extend them with `super`."""
        if not cls.may_be_owed:
            message = "this kind is valued on the market. Make it an asset, with a negative amount."
            yield Fault(positions["side"] == "liability", "side", message)
        if cls.coupon_is == "rate":
            yield Fault(
                positions["coupon"].isna(), "coupon", "a bond or swap needs its coupon. Write it like 2.5%, or 0."
            )
        for column in cls.own_columns:
            yield Fault(positions[column].isna(), column, f"the kind {cls.kind} needs it. Give a number.")

    @classmethod
    def remarks(cls, positions: pd.DataFrame) -> Iterator[tuple[Severity, str]]:
        """What the reader should tell about how it took these rows."""
        yield from ()

    @classmethod
    def amounts_as_read(cls, positions: pd.DataFrame) -> pd.Series:
        """The amounts that count, for a kind that may take them from another column."""
        if cls.amount_is_value:
            return positions["market_value"].fillna(positions["amount"])
        return positions["amount"]

    @classmethod
    def amounts_after(cls, positions: pd.DataFrame, growth: Floats) -> pd.Series:
        """The amounts of the same holdings on a date when each one's price is `growth` times as high."""
        return positions["amount"]

    @classmethod
    def price_names(cls, positions: pd.DataFrame) -> pd.Series:
        """For a kind that follows a price, its name for each position; empty where there is none to follow.

        A run settles that in the column `follows`. Without the column, it is the `curve`, or else the `id`.
        """
        if FOLLOWS in positions:
            return positions[FOLLOWS]
        return positions["curve"].where(positions["curve"] != "", positions["id"])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self.positions)} positions)"

    def where(self, keep: Flags) -> Self:
        """The chosen positions alone."""
        return replace(self, positions=self.positions[keep])


class CashFlowInstrument(Instrument):
    """A kind whose value is that of its payments, fixed or floating.

    These are added up by date, so a scenario costs the same for any number of positions. An asset that
    `uses_market_value` bears the constant spread that gives that value, or the value of its clean `price`.
    """

    floats: ClassVar[bool] = False  # if so, `curve` names the index that it pays, and the discount curve discounts
    # Whether a market value is met by a credit spread that discounts, or by a margin on the floating payments.
    spread_is: ClassVar[Literal["discount", "margin"]] = "discount"
    has_duration: ClassVar[bool] = True  # whether the mean time of its present values means anything

    @abstractmethod
    def payments(self) -> Payments:
        """What the positions receive as assets, or pay as liabilities, from the valuation date on."""

    @property
    def frequency(self) -> Ints:
        """Each position's coupons a year, as its row gives them."""
        return np.asarray(self.positions["frequency"], dtype=np.int64)

    @property
    def resets(self) -> Ints:
        """Each position's fixings a year: those of its curve's index if that has a period, or else its frequency."""
        curves = self.positions["curve"].replace("", self.today.discount)
        periods = curves.map(self.today.indices).to_numpy(dtype=np.float64)
        return np.where(np.isnan(periods), self.frequency, np.round(1 / periods)).astype(np.int64)


class PayoffInstrument(Instrument):
    """A kind whose value is any function of the market, linear or not. It is valued in full in each scenario.

    A position that matures in a plan year is settled in cash at that year's end, at its value with no time left.
    """

    @abstractmethod
    def values(self, market: "MarketState", years_left: Floats) -> Floats:
        """Each position's value: (positions,), or (scenarios, positions) where the market is a batch.

        `years_left` is the time from the market's date to each maturity. It is 0 at settlement, and infinite for a
        kind without a maturity. A liability's value is positive, and rests on `market.regulatory.liability`.
        """

    def total(self, market: "MarketState", years_left: Floats) -> Floats:
        """The sum of `values`: a number, or (scenarios,). Override it where the positions can be pooled."""
        return np.asarray(self.values(market, years_left).sum(axis=-1))

    @property
    def values_per_scenario(self) -> int:
        """How many numbers `total` holds in memory for each scenario."""
        return len(self.positions)

    def terms(self) -> Terms:
        """The time from the valuation date to each position's maturity."""
        if self.has_maturity:
            return Terms.of(self.positions, self.as_of)
        count = len(self.positions)
        return Terms(np.full(count, np.inf), np.zeros(count, dtype=bool))

    def prices(self, market: "MarketState") -> Floats:
        """The level of the price that each position follows: (positions,), or (scenarios, positions)."""
        return by_position({name: market.price(name, self.risk) for name in self._followed.unique()}, self._followed)

    @property
    def _followed(self) -> pd.Series:
        return self.price_names(self.positions)


def by_position(by_name: Mapping[str, Floats], names: pd.Series) -> Floats:
    """Numbers or (scenarios,) arrays by name, as (..., positions) for positions with these names."""
    stacked = np.stack(np.broadcast_arrays(*by_name.values()), axis=-1)
    return stacked[..., pd.Index(by_name).get_indexer(names)]
