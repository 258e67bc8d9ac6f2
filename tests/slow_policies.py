"""The rules of docs/policies.md, for one model point on one path at a time. It shares only the draws with the code."""

from collections import defaultdict
from dataclasses import dataclass, field
from math import exp

import numpy as np
from scipy.optimize import brentq


class Path:
    """One path on one curve. `discount` and `today` are discount factors by whole year."""

    def __init__(self, draws, log_bonds, path, discount, today, share_move):
        self.draws, self.log_bonds, self.path = draws, log_bonds, path
        self.discount, self.today, self.share_move = discount, today, share_move

    def deflator(self, year):
        return self.discount[year] * exp(self.draws.log_deflator[self.path, year])

    def index(self, year):
        return exp(self.draws.log_deflated_equity[self.path, year]) / self.deflator(year)

    def bond(self, year, term):
        return self.discount[year + term] / self.discount[year] * exp(self.log_bonds[term][self.path, year])

    def zero_rate(self, year, term):
        return self.bond(year, term) ** (-1 / term) - 1

    def smoothed_return(self, year, fund):
        def held(term):
            return self.today[term] ** (-1 / term) - 1 if fund.running_yield is None else fund.running_yield

        def share_return(when):
            if when < 1:
                return held(1)
            return self.index(when) / self.index(when - 1) * (self.share_move if when == 1 else 1) - 1

        years = fund.bond_years
        ladder = [
            held(due) if due <= years else self.zero_rate(due - years, years) for due in range(year, year + years)
        ]
        shares = [share_return(year - back) for back in range(fund.smoothing_years)]
        return fund.shares * np.mean(shares) + (1 - fund.shares) * np.mean(ladder)

    def fund_growth(self, year, fund):
        bonds = [self.bond(year, term - 1) / self.bond(year - 1, term) for term in range(1, fund.bond_years + 1)]
        return fund.shares * self.index(year) / self.index(year - 1) + (1 - fund.shares) * np.mean(bonds)

    def fund_move(self, fund):
        bonds = [self.discount[term] / self.today[term] for term in range(1, fund.bond_years + 1)]
        return fund.shares * self.share_move + (1 - fund.shares) * np.mean(bonds)


@dataclass
class Shock:
    mortality: float = 1.0
    expense: float = 1.0
    inflation: float = 0.0
    base_lapses: float = 1.0
    lapses: object = field(default=lambda rate: rate)


def rate_through_reserve(point, reserve, account, assets, earnings):
    """The credited rate and the dividend."""
    guaranteed = point.guaranteed_rate
    compulsory = max(guaranteed, point.profit_share * earnings / account - point.fee)
    if reserve.target_rate is None:
        return compulsory, max(earnings - compulsory * account, 0)

    def ratio_after(rate):
        return (assets - reserve.dividend * (rate - guaranteed) * account) / (account * (1 + rate)) - 1

    bound = np.clip(ratio_after(reserve.target_rate), *reserve.corridor)
    rate = max(brentq(lambda rate: ratio_after(rate) - bound, -0.95, 5, xtol=1e-14), compulsory)
    return rate, reserve.dividend * (rate - guaranteed) * account


def project(point, settings, mortality, path, shock):
    """Deflated sums by name, and under `flows` the undiscounted net payments by year."""
    sums, flows = defaultdict(float), defaultdict(float)
    fund, reserve = settings.fund, settings.reserve
    alive, account, guaranteed = point.count, point.account, point.account
    if point.product == "unit-linked":
        account *= path.share_move
    book_assets = account * (1 + reserve.ratio) if reserve else 0
    assets = book_assets * path.fund_move(fund)

    def death_rate(age):
        return min(mortality[min(age, max(mortality))] * shock.mortality, 1) if mortality else 0

    for year in range(1, point.term + 1):
        flows[year - 1] -= alive * point.premium
        account += point.premium
        lapse = settings.lapses[min(year, len(settings.lapses)) - 1] * shock.base_lapses if settings.lapses else 0
        if point.product == "unit-linked":
            account *= path.index(year) / path.index(year - 1) * exp(-point.fee)
        if point.product == "with-profit":
            if reserve:
                assets = (assets + point.premium) * path.fund_growth(year, fund)
                earnings = reserve.book_share * (assets - book_assets - point.premium)
                rate, dividend = rate_through_reserve(point, reserve, account, assets, earnings)
                book_assets = assets = max(assets - dividend, account * (1 + rate))
            else:
                rate = max(point.guaranteed_rate, point.profit_share * path.smoothed_return(year, fund) - point.fee)
            account *= 1 + rate
            guaranteed = (guaranteed + point.premium) * (1 + point.guaranteed_rate)
            if settings.dynamic_lapses:
                lapse += np.interp(rate - path.zero_rate(year, 10), [-0.05, -0.01, 0.01, 0.03], [0.3, 0, 0, -0.05])
        else:
            guaranteed = account

        deaths = alive * death_rate(point.age + year - 1)
        matures = year == point.term
        leavers = (alive - deaths) * (1 if matures else shock.lapses(min(max(lapse, 0), 1)))
        floor = point.guarantee if matures else 0
        option = 1
        if matures and point.product == "annuity-option":
            annuity, survival = 0, 1
            for payment in range(1, int(point.annuity_years or max(mortality) + 1 - point.age - year) + 1):
                survival *= 1 - death_rate(point.age + year + payment - 1)
                annuity += point.guaranteed_rate * survival * path.bond(year, payment)
            option = max(annuity, 1)
        paid, certain = (
            deaths * max(amount, point.death_guarantee) + leavers * max(amount, floor) * option
            for amount in (account, guaranteed)
        )
        inflation = (1 + settings.expense_inflation + shock.inflation) ** year
        flows[year] += paid + alive * settings.expenses * shock.expense * inflation
        sums["discretionary"] += path.deflator(year) * (paid - certain)
        alive -= deaths + leavers
    sums["value"] = sum(path.deflator(year) * amount for year, amount in flows.items())
    return {**sums, "flows": flows}
