"""Reacting liabilities that are simple enough to be valued by hand."""

from dataclasses import dataclass, replace

import numpy as np

from curvecast.liabilities import ExpectedPayments, LifeLosses, ReactingLiability
from curvecast.market import MarketState
from curvecast.orsa import _reacting
from curvecast.orsa._results import Results

DATES = np.array([2.0, 9.0])
GUARANTEED = np.array([200.0, 700.0])
LIFE = LifeLosses(mortality=4.0, longevity=7.0, expense=5.0, lapse_up=3.0, lapse_down=9.0, mass_lapse=12.0)


def with_book(monkeypatch, make):
    """From here on, every run has the book that `make` builds on today's market."""
    monkeypatch.setattr(_reacting, "policy_book", lambda inputs, market, regimes: (make(market), Results()))


@dataclass
class PlainFlows(ReactingLiability):
    """Fixed benefits and premiums."""

    times: np.ndarray
    benefits: np.ndarray
    premiums: np.ndarray
    name = "plain"

    def best_estimate(self, market):
        return market.regulatory.liability.discount(self.times) @ (self.benefits - self.premiums)

    def expected_payments(self):
        return ExpectedPayments(self.times, self.benefits, self.premiums)


@dataclass
class Accounts(ReactingLiability):
    """Unit-linked accounts in shares without any guarantee, paid out in equal parts on the dates."""

    today: MarketState
    account: float = 100.0
    series: str = ""
    name = "accounts"

    def best_estimate(self, market):
        return self.account * market.growth(self.series, "shares")

    unit_linked = best_estimate

    def expected_payments(self):
        return ExpectedPayments(DATES, self.account / 2 / self.today.regulatory.liability.discount(DATES), np.zeros(2))


def floor_and_bonus(discount, shares=1.0, buildings=1.0, share=0.9):
    """The guarantee's value, and that of a smooth call on a fund of bonds, shares and property."""
    floor = discount(DATES) @ GUARANTEED
    fund = 700 * discount(np.array([4.0]))[..., 0] + 120 * shares + 40 * buildings
    return floor, share * 30 * np.logaddexp(0.0, (fund - floor) / 30)


@dataclass
class Savings(ReactingLiability):
    """Guaranteed payments and a bonus. Its stand-in errs by `error` times the change in its value."""

    today: MarketState
    share: float = 0.9
    knows_bonuses: bool = True
    error: float = 0.0
    is_fitted: bool = False
    name = "savings"

    def parts(self, market):
        growth = (market.growth("", "shares"), market.growth("", "property"))
        return floor_and_bonus(market.regulatory.liability.discount, *growth, self.share)

    def best_estimate(self, market):
        value = sum(self.parts(market))
        return value + self.is_fitted * self.error * (value - sum(self.parts(self.today)))

    def with_fixed_bonuses(self, market, unshocked):
        return self.best_estimate(unshocked) + self.parts(market)[0] - self.parts(unshocked)[0]

    def discretionary_benefits(self, market):
        return self.parts(market)[1] if self.knows_bonuses else None

    def expected_payments(self):
        return ExpectedPayments(DATES, 1.04 * GUARANTEED, np.zeros(2))

    def life_losses(self):
        return LIFE

    def quick(self):
        return replace(self, is_fitted=True)
