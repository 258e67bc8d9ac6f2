"""Caps and swaptions under Hull-White, in closed form, and under a quoted normal volatility."""

import numpy as np
from scipy.special import ndtr

from curvecast._numeric import Floats
from curvecast.curves._curve import Curve
from curvecast.curves.short_rate._model import ShortRateModel
from curvecast.schemas import OptionQuote


def _terms(curve: Curve, option: OptionQuote) -> tuple[Floats, Floats, float, float]:
    """The dates from the first fixing on, their discount factors, the accrual and the strike."""
    accrual = 1 / option.payments_a_year
    periods = np.arange(round(option.tenor / accrual) + 1) * accrual
    times = np.asarray(
        option.expiry + periods if option.expiry else periods[1:], dtype=np.float64
    )  # a cap's first rate is known
    discount = curve.discount(times)
    at_the_money = (discount[0] - discount[-1]) / (accrual * discount[1:].sum())
    return times, discount, accrual, at_the_money if option.strike is None else option.strike


def market_price(curve: Curve, option: OptionQuote) -> float:
    """Per unit of notional: the quoted price, or Bachelier's at the quoted volatility."""
    if option.volatility is None:
        return option.price or 0.0
    times, discount, accrual, strike = _terms(curve, option)
    annuity, floating, expiry = accrual * discount[1:], -np.diff(discount), times[:-1]
    if option.kind == "swaption":
        annuity, floating, expiry = annuity.sum(keepdims=True), floating.sum(keepdims=True), times[:1]
    deviation = option.volatility * np.sqrt(expiry)
    d = (floating / annuity - strike) / deviation
    return float(annuity @ (deviation * (d * ndtr(d) + np.exp(-(d**2) / 2) / np.sqrt(2 * np.pi))))


def hull_white_price(curve: Curve, option: OptionQuote, mean_reversion: float, volatility: float) -> float:
    """Per unit of notional. A caplet is a put on a zero bond; a swaption is a sum of them (Jamshidian)."""
    from scipy.optimize import brentq

    times, discount, accrual, strike = _terms(curve, option)
    duration = ShortRateModel("hull-white", mean_reversion, volatility).duration
    deviation = volatility * np.sqrt(duration(2 * times) / 2)  # of the short rate
    if option.kind == "cap":
        spread, bond = deviation[:-1] * duration(np.array(accrual)), (1 + strike * accrual) * discount[1:]
        d = np.log(discount[:-1] / bond) / spread + spread / 2
        return float((discount[:-1] * ndtr(d) - bond * ndtr(d - spread)).sum())
    spread = deviation[0] * duration(times[1:] - times[0])
    worth = discount[1:] * (strike * accrual + (times[1:] == times[-1]))
    # In standard deviations of the short rate, the point above which the swaption is exercised.
    reach = 2 / spread[0]
    edge = brentq(lambda z: worth @ np.exp(-spread * (z + spread / 2)) - discount[0], -reach / 4, reach, xtol=1e-13)
    return float(discount[0] * ndtr(-edge) - worth @ ndtr(-edge - spread))
