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
    """Some risk-neutral paths of the short rate, the deflator and the zero curve. Neighbours are antithetic.

    Times and tenors are years, and rates are decimals. The arrays are (paths, times), and `zeros` is
    (paths, times, tenors).
    """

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
    """The one-factor Hull-White model that reprices today's `curve`, as a generator of paths.

    `mean_reversion` is per year. `volatility` is that of the short rate, in decimals a year.
    """

    curve: Curve
    mean_reversion: float
    volatility: float

    def simulate(self, times: Floats, tenors: Floats, paths: int, rng: np.random.Generator) -> Iterator[Paths]:
        """An even number of paths at rising times from 0, a few at a time, so that any number fits in memory."""
        model = self._at_unit_volatility()
        maturities = (times[:, None] + tenors).ravel()
        # The three values that follow are those of the path on which x stays at zero.
        log_deflator = self._log_deflator(times)
        log_bonds = (
            self._log_deflator(maturities).reshape(len(times), -1)
            - log_deflator[:, None]
            + self.volatility**2 * model.convexity(tenors)
        )
        short_rate = self.curve.forward(times) + (self.volatility * model.duration(times)) ** 2 / 2

        chunk_size = 2 * max(_CHUNK_VALUES // (2 * log_bonds.size), 1)
        for first in range(0, paths, chunk_size):
            pairs = min(chunk_size, paths - first) // 2
            deviation, integral = self._deviations(times, pairs, rng)
            yield Paths(
                first=first,
                times=times,
                tenors=tenors,
                short_rate=short_rate + deviation,
                deflator=np.exp(log_deflator - integral),
                zeros=(deviation[..., None] * model.duration(tenors) - log_bonds) / tenors,
            )

    def _at_unit_volatility(self) -> ShortRateModel:
        return ShortRateModel("hull-white", self.mean_reversion, 1.0)

    def _log_deflator(self, times: Floats) -> Floats:
        return self.curve.log_discount(times) - self.volatility**2 * self._at_unit_volatility().convexity(times)

    def _deviations(self, times: Floats, pairs: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """x and its integral from time 0, both (paths, times), on so many antithetic pairs of paths."""
        model = self._at_unit_volatility()
        steps = np.diff(times)
        fade = np.exp(-self.mean_reversion * steps)
        carry = model.duration(steps)
        # The Cholesky factor of one step's x and its integral.
        own = np.sqrt(model.duration(2 * steps) / 2)
        shared = carry**2 / 2 / own
        rest = np.sqrt(np.maximum(2 * model.convexity(steps) - shared**2, 0.0))

        draws = self.volatility * rng.standard_normal((pairs, len(steps), 2))
        x = np.zeros((pairs, len(times)))
        integral = np.zeros_like(x)
        for k in range(len(steps)):
            common, separate = draws[:, k].T
            integral[:, k + 1] = integral[:, k] + carry[k] * x[:, k] + shared[k] * common + rest[k] * separate
            x[:, k + 1] = fade[k] * x[:, k] + own[k] * common
        return _with_antithetic(x), _with_antithetic(integral)


def _with_antithetic(paths: Floats) -> Floats:
    """Each row of (pairs, times), followed by its negative."""
    return np.stack([paths, -paths], axis=1).reshape(-1, paths.shape[1])


def martingale_table(curve: Curve, chunks: Iterable[Paths]) -> pd.DataFrame:
    """At each whole year, the mean deflated price of cash (tenor 0) and of each zero bond, over its price today.

    The ratio should be 1. Standard errors count an antithetic pair once.
    """
    count = 0
    sums = np.zeros(1)
    squares = np.zeros(1)
    for chunk in chunks:
        years = np.flatnonzero((chunk.times > 0) & np.isclose(chunk.times, chunk.times.round()))
        times, tenors = np.meshgrid(chunk.times[years], np.append(0.0, chunk.tenors), indexing="ij")
        zeros_with_cash = np.pad(chunk.zeros[:, years], [(0, 0), (0, 0), (1, 0)])
        deflated = np.exp(-zeros_with_cash * tenors) * chunk.deflator[:, years, None]
        pair_means = (deflated[::2] + deflated[1::2]).reshape(-1, times.size) / 2
        gaps = pair_means / curve.discount((times + tenors).ravel()) - 1
        count += len(gaps)
        sums = sums + gaps.sum(axis=0)
        squares = squares + (gaps**2).sum(axis=0)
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
