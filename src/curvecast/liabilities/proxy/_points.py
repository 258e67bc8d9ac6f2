"""Markets as rows of numbers: what a proxy is fitted to, and what it is asked about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from curvecast._numeric import Flags, Floats, Ints
from curvecast.market import CreditGrade, MarketState

YEARS = np.arange(1.0, 151.0)
PRICE_KINDS = ("shares", "property", "funds")
DRIVER_KINDS = (*PRICE_KINDS, "exchange rate", "spread", "lapse ratio")
_INVESTMENT_GRADE = [CreditGrade("corporate", step) for step in range(4)]


@dataclass(frozen=True)
class Driver:
    """A risk factor beside the two curves.

    Attributes:
        kind: One of `DRIVER_KINDS`.
        series: The name of a price, exchange rate or spread. Without one, only a stress of the whole kind moves it.
    """

    kind: str
    series: str = ""

    def __str__(self) -> str:
        return f"{self.kind} {self.series}".strip()

    @classmethod
    def named(cls, heading: str) -> "Driver | None":
        """The driver that is written so, if any is."""
        kind = next((kind for kind in DRIVER_KINDS if f"{heading} ".startswith(f"{kind} ")), None)
        return cls(kind, heading.removeprefix(kind).strip()) if kind else None

    def level(self, market: MarketState) -> Floats:
        """Its level: a number, or (scenarios,). A price whose level is not known stands at 1 today, a spread at 0.

        A stress of credit spreads counts by its mean over corporate bonds rated AAA to BBB.
        """
        if self.kind == "lapse ratio":
            return np.array(market.lapse_ratio)
        if self.kind == "spread":
            stress = sum(market.credit_changes.get(grade, 0.0) for grade in _INVESTMENT_GRADE) / len(_INVESTMENT_GRADE)
            today = market.spreads.get(self.series, 0.0)
            return np.asarray(today + market.spread_changes.get(self.series, 0.0) + stress)
        return (market.prices.get(self.series) or 1.0) * market.growth(self.series, self.kind)


@dataclass(frozen=True, eq=False)
class MarketPoints:
    """Markets, a row for each. One that the rules cannot extrapolate holds NaN.

    Attributes:
        liability: (points, 150) continuous zero rates of the liabilities' discount curve, at `YEARS`.
        market: (points, 150), likewise of the market curve.
        drivers: The other risk factors.
        levels: (points, drivers).
    """

    liability: Floats
    market: Floats
    drivers: tuple[Driver, ...]
    levels: Floats

    @classmethod
    def of(cls, market: MarketState, drivers: Sequence[Driver] = ()) -> "MarketPoints":
        """One row for a single market, or one for each scenario of a batch."""
        liability = np.atleast_2d(market.regulatory.liability.zero(YEARS))
        own = np.atleast_2d(market.discount_curve.zero(YEARS))
        levels = [np.ravel(driver.level(market)) for driver in drivers]
        count = max(len(liability), len(own), *map(len, levels))
        by_driver = np.array([np.broadcast_to(level, count) for level in levels]).reshape(len(levels), count)
        shape = (count, len(YEARS))
        return cls(np.broadcast_to(liability, shape), np.broadcast_to(own, shape), tuple(drivers), by_driver.T)

    @classmethod
    def joined(cls, parts: Sequence["MarketPoints"]) -> "MarketPoints":
        """The rows of all parts, which have the same drivers."""
        return cls(
            np.vstack([part.liability for part in parts]),
            np.vstack([part.market for part in parts]),
            parts[0].drivers,
            np.vstack([part.levels for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.liability)

    def rows(self, rows: slice | Ints | Flags) -> "MarketPoints":
        """Some of the points."""
        return replace(self, liability=self.liability[rows], market=self.market[rows], levels=self.levels[rows])

    @property
    def is_valued(self) -> Flags:
        """(points,): where the rules gave a curve."""
        return np.asarray(np.isfinite(self.liability).all(axis=1) & np.isfinite(self.market).all(axis=1))


def is_batch(market: MarketState, drivers: Sequence[Driver]) -> bool:
    """Whether these drivers or the curves have a value for each scenario, and not just one."""
    curves = (market.regulatory.liability, market.discount_curve)
    has_many_curves = any(curve.log_discount(YEARS[:1]).ndim > 1 for curve in curves)
    return has_many_curves or any(np.ndim(driver.level(market)) for driver in drivers)
