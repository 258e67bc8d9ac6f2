"""The risk-neutral paths of a batch of markets: one set of draws, laid over each market's curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.curves import ShortRateModel
from curvecast.risk_neutral import YearlyDraws
from curvecast.schemas import FundSettings


class PathFactors:
    """What chance multiplies a curve's forward prices by. Each array is (1, years + 1, paths), and is made once.

    Time 0 is the first row, and a return stands in the row of the year's end.
    """

    def __init__(self, draws: YearlyDraws, fund: FundSettings, expected_tenor: int) -> None:
        self.draws = draws
        self.fund = fund
        self.expected_tenor = expected_tenor

    @classmethod
    def certain(cls, like: "PathFactors") -> "PathFactors":
        """The one path on which every asset earns the curve's forward rates."""
        nothing = np.zeros_like(like.draws.deviation[:1])
        draws = YearlyDraws(like.draws.mean_reversion, 0.0, nothing, nothing, nothing)
        return cls(draws, like.fund, like.expected_tenor)

    @property
    def paths(self) -> int:
        return len(self.draws.deviation)

    @cached_property
    def deviation(self) -> Floats:
        return _by_year(self.draws.deviation)

    @cached_property
    def deflator(self) -> Floats:
        return np.exp(_by_year(self.draws.log_deflator))

    @cached_property
    def equity_growth(self) -> Floats:
        log_index = _by_year(self.draws.log_deflated_equity - self.draws.log_deflator)
        growth = np.ones_like(log_index)
        np.subtract(log_index[:, 1:], log_index[:, :-1], out=growth[:, 1:])
        np.exp(growth[:, 1:], out=growth[:, 1:])
        return growth

    @cached_property
    def new_bond_yield(self) -> Floats:
        """For 1 plus the annual zero rate at the term of the fund's new bonds."""
        return np.exp(_by_year(-self.draws.log_bond(self.fund.bond_years) / self.fund.bond_years))

    @cached_property
    def expected_rate(self) -> Floats:
        """For 1 plus the annual zero rate that policyholders compare with."""
        return np.exp(_by_year(-self.draws.log_bond(self.expected_tenor) / self.expected_tenor))

    @cached_property
    def fund_growth(self) -> Floats:
        """For a year's growth at market prices of the shares, and of equal amounts in zero bonds of each term."""
        bonds = np.zeros_like(self.draws.deviation)
        shorter = np.zeros_like(bonds)
        for term in range(1, self.fund.bond_years + 1):
            longer = self.draws.log_bond(term)
            bonds[:, 1:] += np.exp(shorter[:, 1:] - longer[:, :-1]) / self.fund.bond_years
            shorter = longer
        return self.fund.shares * self.equity_growth + (1 - self.fund.shares) * _by_year(bonds)

    def bond_terms(self, year: int, longest: int) -> tuple[Floats, Floats]:
        """For zero bonds of 1 to `longest` years in that year: the log factor is the first less the second times x."""
        model = ShortRateModel("hull-white", self.draws.mean_reversion, 1.0)
        terms = np.arange(1.0, longest + 1)
        convexity = model.convexity(np.array([float(year)])) + model.convexity(terms) - model.convexity(year + terms)
        return self.draws.volatility**2 * convexity, model.duration(terms)


def _by_year(by_path: Floats) -> Floats:
    """Paths come last, so that a kernel's inner loop runs along memory."""
    return np.ascontiguousarray(by_path.T)[np.newaxis]


@dataclass(frozen=True, eq=False)
class Economy:
    """Some markets' paths. Unless stated, arrays are (scenarios, years + 1, paths), by time from 0.

    Attributes:
        factors: The draws.
        chosen: (scenarios, paths) the paths on which each market is valued; None for all.
        discount: (scenarios, times) each market's discount factors at whole years, from 0 to beyond any payment.
        share_growth: (scenarios,) the price of shares over today's.
        todays_discount: (times,) the discount factors before any scenario, at which the fund's bonds were bought.
    """

    factors: PathFactors
    chosen: Ints | None
    discount: Floats
    share_growth: Floats
    todays_discount: Floats

    @cached_property
    def deflator(self) -> Floats:
        return self.discount[:, : self._times, None] * self._on_paths(self.factors.deflator)

    @cached_property
    def equity_growth(self) -> Floats:
        """The index over its level a year before. The scenario's own move is not in it."""
        return self._forward_growth * self._on_paths(self.factors.equity_growth)

    @cached_property
    def fund_growth(self) -> Floats:
        """The same for the with-profit fund at market prices."""
        return self._forward_growth * self._on_paths(self.factors.fund_growth)

    @cached_property
    def fund_move(self) -> Floats:
        """(scenarios,) the fund's market value after the scenario, over today's."""
        fund = self.factors.fund
        terms = slice(1, fund.bond_years + 1)
        bonds = (self.discount[:, terms] / self.todays_discount[terms]).mean(axis=1)
        return np.asarray(fund.shares * self.share_growth + (1 - fund.shares) * bonds)

    @cached_property
    def expected_rate(self) -> Floats:
        """The annual zero rate with which policyholders compare what they are credited."""
        return self._zero_rate(self.factors.expected_tenor, self.factors.expected_rate)

    @cached_property
    def smoothed_return(self) -> Floats:
        """The fund's return as it is shared: the yields at which its bonds were bought, and its shares' mean return.

        A scenario leaves the yields of today's bonds as they are, and its move of shares counts in the first year.
        """
        fund = self.factors.fund
        terms = np.arange(1, fund.bond_years + 1)
        held_yields = self.todays_discount[terms] ** (-1 / terms) - 1
        if fund.running_yield is not None:
            held_yields = np.full(len(terms), fund.running_yield)
        new_yields = self._zero_rate(fund.bond_years, self.factors.new_bond_yield)
        share_returns = self.equity_growth - 1
        share_returns[:, 1] = self.equity_growth[:, 1] * self.share_growth[:, None] - 1
        past_returns = np.full(fund.smoothing_years - 1, held_yields[0])

        smoothed = np.zeros_like(share_returns)
        smoothed[:, 1:] = (1 - fund.shares) * _moving_mean(held_yields, new_yields[:, 1:-1], fund.bond_years)
        smoothed[:, 1:] += fund.shares * _moving_mean(past_returns, share_returns[:, 1:], fund.smoothing_years)
        return smoothed

    def annuity(self, year: int, weights: Floats) -> tuple[Floats, Floats]:
        """The price in a year of (points, payments) amounts, paid yearly in arrears from then.

        Returns it on each path, (scenarios, points, paths), and its value today, (scenarios, points).
        """
        payments = weights.shape[1]
        convexity, duration = self.factors.bond_terms(year, payments)
        deviation = self._on_paths(self.factors.deviation[:, year : year + 1])
        bond_factors = np.exp(convexity[:, None] - duration[:, None] * deviation)
        values = weights * self.discount[:, None, year + 1 : year + 1 + payments]
        return values @ bond_factors / self.discount[:, year, None, None], values.sum(axis=2)

    @property
    def _times(self) -> int:
        return int(self.factors.draws.deviation.shape[1])

    @cached_property
    def _forward_growth(self) -> Floats:
        """(scenarios, years + 1, 1)"""
        growth = np.ones((len(self.discount), self._times, 1))
        growth[:, 1:, 0] = self.discount[:, : self._times - 1] / self.discount[:, 1 : self._times]
        return growth

    def _zero_rate(self, tenor: int, factor: Floats) -> Floats:
        forward = (self.discount[:, : self._times] / self.discount[:, tenor : tenor + self._times]) ** (1 / tenor)
        return np.asarray(forward[..., None] * self._on_paths(factor) - 1)

    def _on_paths(self, factor: Floats) -> Floats:
        return factor if self.chosen is None else np.ascontiguousarray(factor[0][:, self.chosen].transpose(1, 0, 2))


def _moving_mean(past: Floats, later: Floats, window: int) -> Floats:
    """The mean of each `window` years in a row, of the (years,) past and then (scenarios, years, paths) values."""
    scenarios, years, paths = later.shape
    sums = np.zeros((scenarios, 1 + len(past) + years, paths))
    sums[:, 1 : 1 + len(past)] = np.cumsum(past)[:, None]
    for year in range(years):
        sums[:, 1 + len(past) + year] = sums[:, len(past) + year] + later[:, year]
    return np.asarray((sums[:, window:] - sums[:, :-window]) / window)
