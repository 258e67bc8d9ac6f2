"""Correlations between named risks, and the square-root formula that aggregates their charges."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from curvecast._numeric import Floats


@dataclass(frozen=True)
class Correlations:
    """A correlation matrix, stated pair by pair. Every pair is stated, also those that are zero."""

    pairs: tuple[tuple[str, str, float], ...]  # one risk, another, and their correlation

    def between(self, risk: str, other: str) -> float:
        """The correlation of two different risks, in either order."""
        for first, second, correlation in self.pairs:
            if {first, second} == {risk, other}:
                return correlation
        raise KeyError(f"no correlation is stated between {risk} and {other}")

    def aggregate(self, charges: Mapping[str, Floats]) -> Floats:
        """The diversified charge: the square root of the sum of correlation x charge x charge over all risks.

        `charges` are by the risk's name. Each is one amount, or one for each scenario.
        """
        squares = sum(charge**2 for charge in charges.values())
        cross_terms = sum(
            self.between(risk, other) * charges[risk] * charges[other] for risk, other in combinations(charges, 2)
        )
        # Charges that offset each other exactly can leave a rounding error below zero.
        return np.asarray(np.sqrt(np.maximum(squares + 2 * cross_terms, 0.0)))


@dataclass(frozen=True)
class MarketCorrelations:
    """The correlations of the market risks. They depend on which shock to interest rates costs more."""

    when_up_binds: Correlations
    when_down_binds: Correlations


def market_correlations(*, falling_rates_with_spread: float) -> MarketCorrelations:
    """The matrices of Delegated Regulation 2015/35, article 164, but for the one entry in which regimes differ."""
    in_both = (
        ("interest", "currency", 0.25),
        ("interest", "concentration", 0.0),
        ("equity", "property", 0.75),
        ("equity", "spread", 0.75),
        ("equity", "currency", 0.25),
        ("equity", "concentration", 0.0),
        ("property", "spread", 0.5),
        ("property", "currency", 0.25),
        ("property", "concentration", 0.0),
        ("spread", "currency", 0.25),
        ("spread", "concentration", 0.0),
        ("currency", "concentration", 0.0),
    )
    rising = (("interest", "equity", 0.0), ("interest", "property", 0.0), ("interest", "spread", 0.0))
    falling = (
        ("interest", "equity", 0.5),
        ("interest", "property", 0.5),
        ("interest", "spread", falling_rates_with_spread),
    )
    return MarketCorrelations(
        when_up_binds=Correlations(rising + in_both), when_down_binds=Correlations(falling + in_both)
    )
