"""The regulatory curves of both regimes, and the standard formula's shocks to them.

A curve is a function from an array of times to discount factors.
"""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from slow_valuation.market import Market, par_payments
from slow_valuation.shock_table import YEARS_2027, shock_table

SMITH_WILSON = "smith-wilson"
REGIME_2027 = "solvency2-2027"

# Delegated Regulation 2015/35, articles 166 and 167, in percent.
YEARS = [*range(1, 21), 90]
UP = [70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20]
DOWN = [75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20]

# The 2027 rules, as in EIOPA's demonstration workbook of May 2026.
LLFR_WEIGHTS = {20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03}
ALPHA_2027 = 0.11


def regime_on(day):
    return REGIME_2027 if day >= date(2027, 1, 30) else SMITH_WILSON


@dataclass(frozen=True)
class Rules:
    """By default the euro's since 2024."""

    regime: str = SMITH_WILSON
    ufr: float = 0.033
    llp: float = 20
    cra: float = 0.001
    va: float = 0.0


def annual_rates(curve, times):
    return curve(times) ** (-1 / np.asarray(times)) - 1


def curve_of(annual):
    """The curve with these annually compounded rates, given as a function of positive times."""

    def discount(times):
        positive = np.where(np.asarray(times) > 0, times, 1.0)
        return (1 + annual(positive)) ** -np.asarray(times)

    return discount


def last_liquid_point(market, rules):
    return max(tenor for tenor in market.tenors if tenor <= rules.llp)


def liquid_instruments(market, rules):
    """Times, amounts and price of each quote up to the last liquid point, after the credit risk adjustment."""
    instruments = []
    for tenor, zero in zip(market.tenors, market.zeros, strict=True):
        if tenor > rules.llp:
            break
        if market.frequency:
            instruments.append((*par_payments(tenor, market.par_rate(tenor) - rules.cra, market.frequency), 1.0))
        else:
            instruments.append(([tenor], [1.0], (np.exp(zero) - rules.cra) ** -tenor))
    return instruments


def wilson(alpha, times, dates):
    low = np.minimum.outer(times, dates)
    high = np.maximum.outer(times, dates)
    return alpha * low - np.exp(-alpha * high) * np.sinh(alpha * low)


def smith_wilson(instruments, ufr, llp):
    """The curve and its alpha, in the symbols of EIOPA's technical documentation."""
    w = np.log1p(ufr)
    u = np.array(sorted({round(time, 9) for times, _, _ in instruments for time in times}))
    q = np.zeros((len(u), len(instruments)))
    for column, (times, amounts, _) in enumerate(instruments):
        q[np.searchsorted(u, np.round(times, 9)), column] = amounts * np.exp(-w * np.asarray(times))
    prices = np.array([price for _, _, price in instruments])
    convergence = max(llp + 40, 60)

    def weights(alpha):
        return q @ np.linalg.solve(q.T @ wilson(alpha, u, u) @ q, prices - q.sum(axis=0))

    def gap(millionths):
        """Of the instantaneous forward rate over w. It is infinite where there is no positive discount factor."""
        alpha = millionths / 1e6
        qb = weights(alpha)
        level = 1 + wilson(alpha, convergence, u) @ qb
        slope = alpha * np.exp(-alpha * convergence) * np.sinh(alpha * u) @ qb
        return -slope / level if level > 0 else np.inf

    alpha = smallest_alpha(gap) / 1e6
    qb = weights(alpha)
    return lambda times: np.exp(-w * np.asarray(times)) * (1 + wilson(alpha, times, u) @ qb), alpha


def smallest_alpha(gap):
    """In millionths: walk up from 0.05 until the gap has come down to a basis point, then halve the last step."""
    low = high = 50_000
    side = np.sign(gap(low))
    while side * gap(high) > 1e-4:
        low = high
        high += 10_000
        if high > 2_000_000:
            raise ArithmeticError("Smith-Wilson does not converge")
    while high - low > 1:
        middle = (low + high) // 2
        if side * gap(middle) > 1e-4:
            low = middle
        else:
            high = middle
    return high


def less_cra(market, cra):
    if market.frequency:
        rates = [market.par_rate(tenor) - cra for tenor in market.tenors]
        return Market.from_par(market.tenors, rates, market.frequency)
    return Market(market.tenors, tuple(np.log(np.exp(market.zeros) - cra)))


def extrapolate_2027(liquid, tenors, first_smoothing_point, ufr, va):
    """`liquid` up to the first smoothing point, then forwards that fade from the last liquid one to the ultimate."""

    def forward(start, end):
        return np.log(liquid(start) / liquid(end)) / (end - start)

    point = first_smoothing_point
    previous = max(tenor for tenor in tenors if tenor < point)
    weights = {point: LLFR_WEIGHTS.get(point, 1.0)}
    weights |= {tenor: LLFR_WEIGHTS[tenor] for tenor in tenors if tenor > point and tenor in LLFR_WEIGHTS}
    llfr = 0.0
    for tenor, weight in weights.items():
        rate = forward(previous, point) + np.log1p(va) if tenor == point else forward(point, tenor)
        llfr += rate * weight / sum(weights.values())
    w = np.log1p(ufr)

    def discount(times):
        within = np.minimum(times, point)
        beyond = np.asarray(times) - within
        growth = w * beyond + (llfr - w) * (1 - np.exp(-ALPHA_2027 * beyond)) / ALPHA_2027
        return liquid(within) * (1 + va) ** -within * np.exp(-growth)

    return discount


@lru_cache(maxsize=4096)
def regulatory_curves(market, rules):
    """The basic curve, and the one with the volatility adjustment."""
    llp = last_liquid_point(market, rules)
    if rules.regime == REGIME_2027:
        liquid = less_cra(market, rules.cra).discount
        return tuple(extrapolate_2027(liquid, market.tenors, llp, rules.ufr, va) for va in (0.0, rules.va))
    basic, _ = smith_wilson(liquid_instruments(market, rules), rules.ufr, llp)
    if not rules.va:
        return basic, basic
    years = np.arange(1.0, np.floor(llp) + 1)
    prices = (1 + annual_rates(basic, years) + rules.va) ** -years
    bonds = [([year], [1.0], price) for year, price in zip(years, prices, strict=True)]
    return basic, smith_wilson(bonds, rules.ufr, llp)[0]


def shocked_curves(market, rules, direction):
    """The basic curve and the one with the volatility adjustment, after the standard formula's `up` or `down`."""
    if rules.regime == REGIME_2027:
        return tuple(shocked_2027(market, rules, direction, va) for va in (0.0, rules.va))
    basic, adjusted = regulatory_curves(market, rules)

    def shocked(times):
        rates = annual_rates(basic, times)
        if direction == "up":
            return rates + np.maximum(0.01, np.interp(times, YEARS, UP) / 100 * np.abs(rates))
        return np.where(rates < 0, rates, rates * (1 - np.interp(times, YEARS, DOWN) / 100))

    def with_va(times):
        return shocked(times) + annual_rates(adjusted, times) - annual_rates(basic, times)

    return curve_of(shocked), curve_of(with_va)


def shocked_2027(market, rules, direction, va):
    liquid = less_cra(market, rules.cra).discount
    sign = 1 if direction == "up" else -1
    factors, shifts = shock_table(direction)

    def shocked(times):
        factor = np.interp(times, YEARS_2027, factors)
        shift = np.interp(times, YEARS_2027, shifts)
        return annual_rates(liquid, times) * (1 + sign * factor) + sign * shift

    point = last_liquid_point(market, rules)
    curve = extrapolate_2027(curve_of(shocked), market.tenors, point, rules.ufr + sign * 0.0015, va)
    if direction == "up":
        return curve

    def floored(times):
        return np.maximum(annual_rates(curve, times), np.interp(times, [7, 20], [-0.0125, -0.00893]))

    return curve_of(floored)
