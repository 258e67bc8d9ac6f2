"""Whether a set of paths gives back today's prices."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import Curve
from curvecast.risk_neutral._hull_white import Paths


def martingale_table(curve: Curve, chunks: Iterable[Paths]) -> pd.DataFrame:
    """At each whole year, the mean deflated price of cash (tenor 0) and of each zero bond, over its price today.

    The ratio should be 1. Standard errors count an antithetic pair once. Paths with an equity index give a row a
    year for it too, without a tenor, and the column `asset`, which is `cash`, `bond` or `equity`.
    """
    count = 0
    sums = np.zeros(1)
    squares = np.zeros(1)
    for chunk in chunks:
        years = np.flatnonzero((chunk.times > 0) & np.isclose(chunk.times, chunk.times.round()))
        gaps = _pair_ratios(curve, chunk, years) - 1
        count += len(gaps)
        sums = sums + gaps.sum(axis=0)
        squares = squares + (gaps**2).sum(axis=0)
    gap = sums / count
    error = np.sqrt(np.maximum(squares / count - gap**2, 0.0) / (count - 1))
    distance = np.divide(gap, error, out=np.zeros_like(gap), where=error > 1e-13)
    tests = _tested(chunk, years)
    return tests.assign(ratio=1 + gap.ravel(), standard_error=error.ravel(), standard_errors_off=distance.ravel())


def _pair_ratios(curve: Curve, chunk: Paths, years: np.ndarray) -> Floats:
    """Deflated prices over today's, as the mean of each antithetic pair: (pairs, years, assets)."""
    times, tenors = np.meshgrid(chunk.times[years], np.append(0.0, chunk.tenors), indexing="ij")
    zeros_with_cash = np.pad(chunk.zeros[:, years], [(0, 0), (0, 0), (1, 0)])
    prices = np.exp(-zeros_with_cash * tenors)
    today = curve.discount((times + tenors).ravel()).reshape(times.shape)
    if chunk.equity is not None:
        prices = np.concatenate([prices, chunk.equity[:, years, None]], axis=-1)
        today = np.pad(today, [(0, 0), (0, 1)], constant_values=1.0)
    deflated = prices * chunk.deflator[:, years, None]
    return np.asarray((deflated[::2] + deflated[1::2]) / 2 / today)


def _tested(chunk: Paths, years: np.ndarray) -> pd.DataFrame:
    """What each test is of, in the order of `_pair_ratios`."""
    assets = pd.DataFrame({"tenor": np.append(0.0, chunk.tenors)})
    if chunk.equity is not None:
        kinds = ["cash", *["bond"] * len(chunk.tenors), "equity"]
        assets = pd.DataFrame({"asset": kinds, "tenor": np.append(assets["tenor"], np.nan)})
    return pd.DataFrame({"year": chunk.times[years]}).merge(assets, how="cross")
