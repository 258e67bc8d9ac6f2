"""Hull-White paths with exact steps: the short rate's deviation x and its integral are drawn together."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import Curve, ShortRateModel
from curvecast.schemas import format_tenor

_CHUNK_VALUES = 4_000_000


@dataclass(frozen=True, eq=False)
class Paths:
    """Neighbouring paths are antithetic. The arrays are (paths, times) and (paths, times, tenors)."""

    first: int  # how many paths came before these
    times: Floats
    tenors: Floats
    short_rate: Floats
    deflator: Floats
    zeros: Floats  # continuous

    def to_frame(self) -> pd.DataFrame:
        """`path, time, short_rate, deflator`, then a column of zero rates per tenor."""
        path = np.repeat(np.arange(len(self.deflator)), len(self.times)) + self.first + 1
        columns = {
            "path": path,
            "time": np.tile(self.times, len(self.deflator)),
            "short_rate": self.short_rate.ravel(),
            "deflator": self.deflator.ravel(),
        }
        return pd.DataFrame(
            columns | {format_tenor(tenor): self.zeros[..., i].ravel() for i, tenor in enumerate(self.tenors)}
        )


@dataclass(frozen=True, eq=False)
class HullWhitePaths:
    curve: Curve
    mean_reversion: float
    volatility: float

    def simulate(self, times: Floats, tenors: Floats, paths: int, rng: np.random.Generator) -> Iterator[Paths]:
        """An even number of paths at rising times from 0, a few at a time, so that any number fits in memory."""
        unit, sigma = ShortRateModel("hull-white", self.mean_reversion, 1.0), self.volatility
        steps, ends = np.diff(times), (times[:, None] + tenors).ravel()
        fade, carry = np.exp(-self.mean_reversion * steps), unit.duration(steps)
        own = np.sqrt(unit.duration(2 * steps) / 2)  # the Cholesky factor of one step's x and its integral
        shared = carry**2 / 2 / own
        rest = np.sqrt(np.maximum(2 * unit.convexity(steps) - shared**2, 0.0))
        at_time = self.curve.log_discount(times) - sigma**2 * unit.convexity(times)
        at_end = (self.curve.log_discount(ends) - sigma**2 * unit.convexity(ends)).reshape(len(times), -1)
        log_bonds = at_end - at_time[:, None] + sigma**2 * unit.convexity(tenors)
        centre = self.curve.forward(times) + (sigma * unit.duration(times)) ** 2 / 2
        size = 2 * max(_CHUNK_VALUES // (2 * log_bonds.size), 1)
        for first in range(0, paths, size):
            draws = sigma * rng.standard_normal((min(size, paths - first) // 2, len(steps), 2))
            x, integral = np.zeros((2, len(draws), len(times)))
            for k in range(len(steps)):
                integral[:, k + 1] = (
                    integral[:, k] + carry[k] * x[:, k] + shared[k] * draws[:, k, 0] + rest[k] * draws[:, k, 1]
                )
                x[:, k + 1] = fade[k] * x[:, k] + own[k] * draws[:, k, 0]
            x, integral = (np.stack([half, -half], axis=1).reshape(-1, len(times)) for half in (x, integral))
            yield Paths(
                first,
                times,
                tenors,
                centre + x,
                np.exp(at_time - integral),
                (x[..., None] * unit.duration(tenors) - log_bonds) / tenors,
            )


def martingale_table(curve: Curve, chunks: Iterable[Paths]) -> pd.DataFrame:
    """At each whole year, the mean deflated price of cash (tenor 0) and of each zero bond, over its price today.

    The ratio should be 1. Standard errors count an antithetic pair once.
    """
    count, sums, squares = 0, np.zeros(1), np.zeros(1)
    for chunk in chunks:
        years = np.flatnonzero((chunk.times > 0) & np.isclose(chunk.times, chunk.times.round()))
        times, tenors = np.meshgrid(chunk.times[years], np.append(0.0, chunk.tenors), indexing="ij")
        prices = (
            np.exp(-np.pad(chunk.zeros[:, years], [(0, 0), (0, 0), (1, 0)]) * tenors) * chunk.deflator[:, years, None]
        )
        pairs = (prices[::2] + prices[1::2]).reshape(-1, times.size) / 2 / curve.discount((times + tenors).ravel()) - 1
        count, sums, squares = count + len(pairs), sums + pairs.sum(axis=0), squares + (pairs**2).sum(axis=0)
    gap = sums / count
    error = np.sqrt(np.maximum(squares / count - gap**2, 0.0) / (count - 1))
    distance = np.divide(gap, error, out=np.zeros_like(gap), where=error > 1e-13)
    return pd.DataFrame(
        {
            "year": times.ravel(),
            "tenor": tenors.ravel(),
            "ratio": 1 + gap,
            "standard_error": error,
            "standard_errors_off": distance,
        }
    )
