"""What a valuation needs to know of liabilities that react to the market."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from curvecast._numeric import Floats
from curvecast.market import MarketState


@dataclass(frozen=True, eq=False)
class ExpectedPayments:
    """A book's expected payments on today's market, in the home currency. Each array is (payments,).

    Attributes:
        times: Whole years from the valuation date, rising.
        benefits: Benefits and expenses.
        premiums: Premiums, as positive amounts.
    """

    times: Floats
    benefits: Floats
    premiums: Floats


@dataclass(frozen=True, eq=False)
class LifeLosses:
    """How far a book's best estimate rises under each of the standard formula's life shocks, in the home currency."""

    mortality: float
    longevity: float
    expense: float
    lapse_up: float
    lapse_down: float
    mass_lapse: float


class ReactingLiability(ABC):
    """A book of policies whose payments depend on the market, as with guarantees, profit sharing and lapses.

    It is in the home currency, and stands on the valuation date. A market is that date's, under any regime, or one
    that a scenario or a shock has moved. Values are a number, or (scenarios,) where the market is a batch. They are a
    function of the market alone: not of a scenario's place in its batch, nor of what was asked before.
    """

    name: str  # as the balance sheet shows it
    equity_class: str = "type-1"  # of the shares that it follows, which sets their fall in the standard formula

    @abstractmethod
    def best_estimate(self, market: MarketState) -> Floats:
        """The best estimate, with bonuses that react to the market."""

    def with_fixed_bonuses(self, market: MarketState, unshocked: MarketState) -> Floats | None:
        """The best estimate on `market` if future bonuses keep the value that they have on `unshocked`.

        It gives the gross charges (article 206). On `unshocked` itself it is the best estimate. None if not known.
        """
        return None

    def discretionary_benefits(self, market: MarketState) -> Floats | None:
        """The value of future discretionary benefits, which limits the loss absorption. None if not known."""
        return None

    def unit_linked(self, market: MarketState) -> Floats | None:
        """The part of the best estimate whose investment risk the policyholders bear. None if there is none."""
        return None

    @abstractmethod
    def expected_payments(self) -> ExpectedPayments:
        """The payments by which the book runs off. The best estimate exceeds their present value by its options."""

    def life_losses(self) -> LifeLosses | None:
        """The losses under the life shocks on today's market. None where the firm must type the charge."""
        return None

    def life_losses_on(self, market: MarketState) -> dict[str, Floats] | None:
        """By the fields of `LifeLosses`, the losses on any market. None where today's must be scaled to it."""
        return None

    def mass_lapse_loss(self, market: MarketState, best_estimate: Floats) -> Floats | None:
        """What a mass lapse costs if it hits all policies alike, given the best estimate on that market.

        A gain is negative. It lets the charge follow the market without another projection. None if not known.
        """
        return None

    @property
    def follows_lapses(self) -> bool:
        """Whether the best estimate answers to a stress of lapse rates."""
        return False

    def as_assumed_on(self, earlier: MarketState) -> "ReactingLiability":
        """Today's book, with the assumptions that a run on an earlier market would have read off that market."""
        return self

    def quick(self) -> "ReactingLiability":
        """The same book for thousands of scenarios: equal on today's market, and fitted elsewhere.

        It gives a figure wherever this book does, also with fixed bonuses and after a stress of lapses.
        """
        return self
