"""One day's market: a log-linear curve, the quotes that stand for it, and share prices."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq


def par_payments(tenor, rate, frequency):
    """The times and amounts of an instrument that is worth 1. A short first period earns its share of the coupon."""
    times = np.arange(tenor, 1e-9, -1 / frequency)[::-1]
    amounts = rate * np.diff(times, prepend=0.0)
    amounts[-1] += 1
    return times, amounts


@dataclass(frozen=True)
class Market:
    """Zero rates at the quoted tenors. `frequency` is the coupons a year of par quotes, or None for zero quotes."""

    tenors: tuple
    zeros: tuple
    frequency: int | None = None
    prices: tuple = ()  # pairs of a share's name and its price
    swaps: "Market | None" = None  # what EIOPA's curve is built from, if that is not this curve

    @classmethod
    def from_par(cls, tenors, rates, frequency):
        """Find one zero rate after another, so that each instrument is worth 1."""

        def mispricing(zero, known, times, amounts):
            trial = cls(tuple(tenors[: len(known) + 1]), (*known, zero))
            return amounts @ trial.discount(times) - 1

        zeros = []
        for tenor, rate in zip(tenors, rates, strict=True):
            zeros.append(brentq(mispricing, -0.5, 1, (zeros, *par_payments(tenor, rate, frequency)), xtol=1e-15))
        return cls(tuple(tenors), tuple(zeros), frequency)

    def discount(self, times):
        """Log-linear between the tenors; the last forward rate continues."""
        knots = [0.0, *self.tenors]
        logs = [0.0, *(tenor * zero for tenor, zero in zip(self.tenors, self.zeros, strict=True))]
        last_forward = (logs[-1] - logs[-2]) / (knots[-1] - knots[-2])
        beyond = np.maximum(np.asarray(times) - knots[-1], 0)
        return np.exp(-np.interp(times, knots, logs) - last_forward * beyond)

    def par_rate(self, tenor):
        times, _ = par_payments(tenor, 0.0, self.frequency)
        annuity = np.diff(times, prepend=0.0) @ self.discount(times)
        return (1 - self.discount(tenor)) / annuity

    def moved(self, changes):
        """With a change of the zero rates: one number, or one for each tenor."""
        changes = np.broadcast_to(changes, len(self.tenors))
        swaps = self.swaps.shocked(self.tenors, changes) if self.swaps else None
        return replace(self, zeros=tuple(np.add(self.zeros, changes)), swaps=swaps)

    def shocked(self, tenors, changes):
        """With a change that is linear between other tenors, and flat outside them."""
        swaps = self.swaps.shocked(tenors, changes) if self.swaps else None
        return replace(self.moved(np.interp(self.tenors, tenors, changes)), swaps=swaps)

    @property
    def regulatory_quotes(self):
        return self.swaps or self
