"""Accounts projected year by year, along all paths at once.

Arrays of the economy are (scenarios, years + 1, paths), by time from 0. Those of a run-off have the first year in
column 0. `sums` is (scenarios, points, rows, paths) and starts at zero: each row gathers one kind of deflated flow.
`first_path` is (2, years + 1), and gathers the undiscounted benefits and premiums of each scenario's first path.
Both are for all policies of a point.
"""

from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

# The rows of `sums`. GAINS is what the assets earn above the risk-free return, which is worth nothing on average.
PAID, DISCRETIONARY, GAINS, DIVIDENDS, INJECTIONS, RESERVE = range(6)
ROWS = 6
BENEFITS, PREMIUMS = range(2)  # the rows of `first_path`


class Contracts(NamedTuple):
    """The terms of some model points, each (points,), as in `ModelPoints`."""

    policies: Floats
    term: Ints
    account: Floats
    guarantee: Floats
    death_guarantee: Floats
    guaranteed_rate: Floats
    profit_share: Floats
    fee: Floats
    premium: Floats


class LapseRule(NamedTuple):
    """`DynamicLapseSettings`, and then the shock of `Experience`."""

    most_extra: float
    most_relief: float
    gaps: tuple[float, float, float, float]
    ratio: float
    most_fall: float


class ReserveRule(NamedTuple):
    """`ReserveSettings`. The ratio is NaN without a reserve, and the target rate NaN without a target."""

    ratio: float
    book_share: float
    target_rate: float
    lowest_ratio: float
    highest_ratio: float
    dividend: float


@kernel
def lapse_rate(base: float, gap: float, rule: LapseRule) -> float:
    """A year's lapse rate, where the credited rate exceeds the market's by `gap`."""
    first, second, third, last = rule.gaps
    extra = min(max((second - gap) * (1 / (second - first)), 0.0), 1.0) * rule.most_extra
    relief = min(max((gap - third) * (1 / (last - third)), 0.0), 1.0) * rule.most_relief
    rate = min(max(base + extra - relief, 0.0), 1.0)
    return min(max(rate * rule.ratio, rate - rule.most_fall), 1.0)


@kernel
def project_with_profit(
    contracts: Contracts,
    death_rates: Floats,
    base_lapses: Floats,
    expenses: Floats,
    lapse_rule: LapseRule,
    reserve_rule: ReserveRule,
    deflator: Floats,
    smoothed_return: Floats,
    expected_rate: Floats,
    fund_growth: Floats,
    fund_move: Floats,
    sums: Floats,
    first_path: Floats,
) -> None:
    """With-profit savings. PAID is benefits and expenses less premiums, and DISCRETIONARY what bonuses add to it.

    Shareholders take what the fund earns beyond the credited rate, or with a reserve their dividend and the reserve of
    those who leave. They inject any shortfall, the expenses, and what guarantees pay beyond the account.
    """
    scenarios, points, _, paths = sums.shape
    has_reserve = not np.isnan(reserve_rule.ratio)
    in_force = np.empty(paths)
    account = np.empty(paths)
    assets = np.empty(paths)  # of one policy, at market prices
    credited = np.empty(paths)
    to_shareholders = np.empty(paths)  # from the assets of one policy
    benefits = np.empty(paths)
    for scenario in range(scenarios):
        for point in range(points):
            own = sums[scenario, point]
            premium = contracts.premium[point]
            guaranteed_rate = contracts.guaranteed_rate[point]
            guaranteed_account = contracts.account[point]
            in_force[:] = contracts.policies[point]
            account[:] = guaranteed_account
            assets[:] = guaranteed_account
            # With a reserve, the scenario's gain or loss on the fund counts among the first year's earnings.
            opening_gain = 0.0
            if has_reserve:
                assets *= (1 + reserve_rule.ratio) * fund_move[scenario]
                opening_gain = guaranteed_account * (1 + reserve_rule.ratio) * (fund_move[scenario] - 1)

            for year in range(1, contracts.term[point] + 1):
                before = deflator[scenario, year - 1]
                after = deflator[scenario, year]
                growth = fund_growth[scenario, year]
                first_path[PREMIUMS, year - 1] += in_force[0] * premium
                for path in range(paths):
                    account[path] += premium
                    assets[path] += premium
                    own[PAID, path] -= before[path] * in_force[path] * premium
                    own[GAINS, path] += in_force[path] * assets[path] * (after[path] * growth[path] - before[path])

                terms = (guaranteed_rate, contracts.profit_share[point], contracts.fee[point])
                if has_reserve:
                    gain = opening_gain if year == 1 else 0.0
                    _credit_from_reserve(terms, reserve_rule, gain, growth, account, assets, credited, to_shareholders)
                else:
                    shared = smoothed_return[scenario, year]
                    _credit_smoothed_return(terms, shared, growth, account, assets, credited, to_shareholders)
                guaranteed_account = (guaranteed_account + premium) * (1 + guaranteed_rate)

                dying = death_rates[point, year - 1]
                expense = expenses[year - 1]
                base_lapse = base_lapses[year - 1]
                market_rate = expected_rate[scenario, year]
                matures = year == contracts.term[point]
                death_floor = contracts.death_guarantee[point]
                exit_floor = contracts.guarantee[point] if matures else 0.0
                for path in range(paths):
                    rate = lapse_rate(base_lapse, credited[path] - market_rate[path], lapse_rule)
                    leaving = (1 - dying) * (1.0 if matures else rate)
                    paid = dying * max(account[path], death_floor) + leaving * max(account[path], exit_floor)
                    certain = dying * max(guaranteed_account, death_floor)
                    certain += leaving * max(guaranteed_account, exit_floor)
                    top_up = dying * max(death_floor - account[path], 0.0)
                    top_up += leaving * max(exit_floor - account[path], 0.0)
                    weight = after[path] * in_force[path]
                    own[PAID, path] += weight * (paid + expense)
                    own[DISCRETIONARY, path] += weight * (paid - certain)
                    own[DIVIDENDS, path] += weight * max(to_shareholders[path], 0.0)
                    own[INJECTIONS, path] += weight * (max(-to_shareholders[path], 0.0) + top_up + expense)
                    own[RESERVE, path] += weight * (dying + leaving) * (assets[path] - account[path])
                    benefits[path] = in_force[path] * (paid + expense)
                    in_force[path] *= 1 - dying - leaving
                first_path[BENEFITS, year] += benefits[0]


@kernel
def _credit_smoothed_return(
    terms: tuple[float, float, float],
    smoothed_return: Floats,
    growth: Floats,
    account: Floats,
    assets: Floats,
    credited: Floats,
    to_shareholders: Floats,
) -> None:
    """One year's crediting. Shareholders keep the assets equal to the account."""
    guaranteed_rate, profit_share, fee = terms
    for path in range(len(account)):
        credited[path] = max(guaranteed_rate, profit_share * smoothed_return[path] - fee)
        account[path] *= 1 + credited[path]
        to_shareholders[path] = assets[path] * growth[path] - account[path]
        assets[path] = account[path]


@kernel
def _credit_from_reserve(
    terms: tuple[float, float, float],
    rule: ReserveRule,
    earlier_gain: float,
    growth: Floats,
    account: Floats,
    assets: Floats,
    credited: Floats,
    to_shareholders: Floats,
) -> None:
    """One year's crediting, after Bauer, Kiesel, Kling and Russ (2006). The reserve is the assets less the account."""
    guaranteed_rate, profit_share, fee = terms
    for path in range(len(account)):
        if account[path] == 0:
            credited[path] = guaranteed_rate
            to_shareholders[path] = 0.0
            continue
        grown = assets[path] * growth[path]
        earned_rate = rule.book_share * (grown - assets[path] + earlier_gain) / account[path]
        rate = max(guaranteed_rate, profit_share * earned_rate - fee)
        dividend_rate = max(earned_rate - rate, 0.0)
        if not np.isnan(rule.target_rate):
            # The rates after which the reserve's ratio would stand at either end of its corridor.
            means = grown / account[path] + rule.dividend * guaranteed_rate
            least = (means - 1 - rule.highest_ratio) / (1 + rule.highest_ratio + rule.dividend)
            most = (means - 1 - rule.lowest_ratio) / (1 + rule.lowest_ratio + rule.dividend)
            rate = max(rate, min(max(rule.target_rate, least), most))
            dividend_rate = rule.dividend * (rate - guaranteed_rate)
        dividend = dividend_rate * account[path]
        credited[path] = rate
        account[path] *= 1 + rate
        assets[path] = max(grown - dividend, account[path])
        to_shareholders[path] = grown - assets[path]


@kernel
def project_unit_linked(
    contracts: Contracts,
    in_force: Floats,
    deaths: Floats,
    lapses: Floats,
    maturities: Floats,
    deflator: Floats,
    equity_growth: Floats,
    share_growth: Floats,
    sums: Floats,
    first_path: Floats,
) -> None:
    """Accounts in the equity index. PAID is the accounts alone, INJECTIONS what guarantees add, and DIVIDENDS fees."""
    scenarios, points, _, paths = sums.shape
    account = np.empty(paths)
    for scenario in range(scenarios):
        for point in range(points):
            own = sums[scenario, point]
            premium = contracts.premium[point]
            kept = np.exp(-contracts.fee[point])
            death_floor = contracts.death_guarantee[point]
            maturity_floor = contracts.guarantee[point]
            account[:] = contracts.account[point] * share_growth[scenario]
            for year in range(1, contracts.term[point] + 1):
                after = deflator[scenario, year]
                growth = equity_growth[scenario, year]
                starting = in_force[point, year - 1]
                dying = deaths[point, year - 1]
                maturing = maturities[point, year - 1]
                leaving = dying + lapses[point, year - 1] + maturing
                for path in range(paths):
                    grown = (account[path] + premium) * growth[path]
                    account[path] = grown * kept
                    top_up = dying * max(death_floor - account[path], 0.0)
                    top_up += maturing * max(maturity_floor - account[path], 0.0)
                    own[PAID, path] += after[path] * leaving * account[path]
                    own[INJECTIONS, path] += after[path] * top_up
                    own[DIVIDENDS, path] += after[path] * starting * grown * (1 - kept)
                first_path[PREMIUMS, year - 1] += starting * premium
                first_path[BENEFITS, year] += lapses[point, year - 1] * account[0]
                first_path[BENEFITS, year] += dying * max(account[0], death_floor)
                first_path[BENEFITS, year] += maturing * max(account[0], maturity_floor)
