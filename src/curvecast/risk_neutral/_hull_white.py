"""Hull-White paths with exact steps: the short rate's deviation x and its integral are drawn together."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.risk_neutral._draws import NoiseSource, at_unit_volatility
from curvecast.schemas import format_tenor

_CHUNK_VALUES = 4_000_000


@dataclass(frozen=True, eq=False)
class Paths:
    """Some risk-neutral paths of the short rate, the deflator, the zero curve and perhaps an equity index.

    Times and tenors are years, and rates are decimals. The arrays are (paths, times), and `zeros` is
    (paths, times, tenors). Neighbours are antithetic.
    """

    first: int  # how many paths came before these
    times: Floats
    tenors: Floats
    short_rate: Floats
    deflator: Floats
    zeros: Floats  # continuous
    equity: Floats | None = None  # a total-return index that starts at 1

    def to_frame(self) -> pd.DataFrame:
        """`path, time`, then a column for each of `series`."""
        path = np.repeat(np.arange(len(self.deflator)), len(self.times)) + self.first + 1
        columns = {"path": path, "time": np.tile(self.times, len(self.deflator))}
        return pd.DataFrame(columns | {name: values.ravel() for name, values in self.series.items()})

    @property
    def series(self) -> dict[str, Floats]:
        """(paths, times) by name: `short_rate`, `deflator`, a zero rate per tenor, and `equity` if there is one."""
        zeros = {format_tenor(tenor): self.zeros[..., i] for i, tenor in enumerate(self.tenors)}
        equity = {} if self.equity is None else {"equity": self.equity}
        return {"short_rate": self.short_rate, "deflator": self.deflator, **zeros, **equity}


@dataclass(frozen=True, eq=False)
class HullWhitePaths:
    """The one-factor Hull-White model that reprices today's `curve`, as a generator of paths.

    `mean_reversion` is per year. `volatility` is that of the short rate, in decimals a year. With an
    `equity_volatility`, the paths have a lognormal index that earns the short rate. `equity_correlation` is between
    its Brownian motion and the short rate's.
    """

    curve: Curve
    mean_reversion: float
    volatility: float
    equity_volatility: float | None = None
    equity_correlation: float = 0.0

    def simulate(self, times: Floats, tenors: Floats, paths: int, rng: np.random.Generator) -> Iterator[Paths]:
        """An even number of paths at rising times from 0, a few at a time, so that any number fits in memory."""
        model = at_unit_volatility(self.mean_reversion)
        maturities = (times[:, None] + tenors).ravel()
        # The three values that follow are those of the path on which x stays at zero.
        log_deflator = self._log_deflator(times)
        log_bonds = (
            self._log_deflator(maturities).reshape(len(times), -1)
            - log_deflator[:, None]
            + self.volatility**2 * model.convexity(tenors)
        )
        short_rate = self.curve.forward(times) + (self.volatility * model.duration(times)) ** 2 / 2

        source = NoiseSource(
            self.mean_reversion, self.volatility, self.equity_volatility or 0.0, self.equity_correlation, rng
        )
        chunk_size = 2 * max(_CHUNK_VALUES // (2 * log_bonds.size), 1)
        for first in range(0, paths, chunk_size):
            pairs = min(chunk_size, paths - first) // 2
            noise = source.draw(times, pairs)
            deflator = np.exp(log_deflator - noise.integral)
            yield Paths(
                first=first,
                times=times,
                tenors=tenors,
                short_rate=short_rate + noise.deviation,
                deflator=deflator,
                zeros=(noise.deviation[..., None] * model.duration(tenors) - log_bonds) / tenors,
                equity=None if self.equity_volatility is None else np.exp(noise.log_deflated_equity) / deflator,
            )

    def _log_deflator(self, times: Floats) -> Floats:
        convexity = at_unit_volatility(self.mean_reversion).convexity(times)
        return self.curve.log_discount(times) - self.volatility**2 * convexity
