"""Caps and swaptions under Hull-White, in closed form, and under a quoted normal volatility."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from curvecast._numeric import Floats
from curvecast.curves._arguments import check_curve, check_type
from curvecast.curves._curve import Curve
from curvecast.curves.short_rate._model import ShortRateModel
from curvecast.schemas import OptionQuote


class _Terms(NamedTuple):
    """An option's periods, on one curve."""

    times: Floats  # the first fixing, then each payment
    discount: Floats  # the discount factors at those times
    accrual: float  # of each period, in years
    strike: float


def _terms(curve: Curve, option: OptionQuote) -> _Terms:
    accrual = 1 / option.payments_a_year
    periods = np.arange(round(option.tenor / accrual) + 1, dtype=np.float64) * accrual
    # A cap that starts today knows its first rate, so its first period holds no option.
    times = option.expiry + periods if option.expiry else periods[1:]
    discount = curve.discount(times)
    at_the_money = (discount[0] - discount[-1]) / (accrual * discount[1:].sum())
    return _Terms(times, discount, accrual, at_the_money if option.strike is None else option.strike)


def market_price(curve: Curve, option: OptionQuote) -> float:
    """An option's price per unit of notional: the quoted one, or Bachelier's at the quoted volatility."""
    if option.volatility is None:
        return option.price or 0.0
    terms = _terms(curve, option)
    annuities = terms.accrual * terms.discount[1:]
    floating_values = -np.diff(terms.discount)
    expiries = terms.times[:-1]
    if option.kind == "swaption":  # one option on all the periods, where a cap has one on each
        annuities = annuities.sum(keepdims=True)
        floating_values = floating_values.sum(keepdims=True)
        expiries = expiries[:1]
    deviations = option.volatility * np.sqrt(expiries)
    moneyness = (floating_values / annuities - terms.strike) / deviations
    density = np.exp(-(moneyness**2) / 2) / np.sqrt(2 * np.pi)
    return float(annuities @ (deviations * (moneyness * ndtr(moneyness) + density)))


def hull_white_price(curve: Curve, option: OptionQuote, mean_reversion: float, volatility: float) -> float:
    """The price of a cap or a payer swaption per unit of notional, under Hull-White on today's `curve`.

    `mean_reversion` is per year, and `volatility` is the short rate's, as a decimal.
    """
    check_curve("hull_white_price, curve", curve)
    check_type("hull_white_price, option", option, OptionQuote, "an OptionQuote, from curvecast.schemas")
    terms = _terms(curve, option)
    model = ShortRateModel("hull-white", mean_reversion, volatility)
    short_rate_deviations = volatility * np.sqrt(model.duration(2 * terms.times) / 2)
    if option.kind == "cap":
        return _cap_price(terms, short_rate_deviations[:-1] * model.duration(np.array(terms.accrual)))
    return _swaption_price(terms, short_rate_deviations[0] * model.duration(terms.times[1:] - terms.times[0]))


def _cap_price(terms: _Terms, deviations: Floats) -> float:
    """Each caplet is a put on a zero bond. `deviations` are those of the bonds' log prices at their fixings."""
    strike_values = terms.discount[:-1]
    bond_values = (1 + terms.strike * terms.accrual) * terms.discount[1:]
    moneyness = np.log(strike_values / bond_values) / deviations + deviations / 2
    return float((strike_values * ndtr(moneyness) - bond_values * ndtr(moneyness - deviations)).sum())


def _swaption_price(terms: _Terms, deviations: Floats) -> float:
    """A sum of puts on zero bonds (Jamshidian). `deviations` are those of the bonds' log prices at expiry."""
    from scipy.optimize import brentq

    payments = np.full(len(deviations), terms.strike * terms.accrual)
    payments[-1] += 1.0
    payment_values = terms.discount[1:] * payments

    def excess_over_par(draw: float) -> float:
        """Of the fixed leg as a bond, when the short rate is so many standard deviations above its mean."""
        return float(payment_values @ np.exp(-deviations * (draw + deviations / 2)) - terms.discount[0])

    reach = 2 / deviations[0]
    exercised_above = brentq(excess_over_par, -reach / 4, reach, xtol=1e-13)
    return float(terms.discount[0] * ndtr(-exercised_above) - payment_values @ ndtr(-exercised_above - deviations))
