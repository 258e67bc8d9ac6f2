"""What every curve can answer, and the curves made by moving another."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from curvecast._numeric import Floats

_STEP = 1e-5  # years; of the difference that stands in for a derivative


def _as_times(tenors: ArrayLike) -> Floats:
    return np.atleast_1d(np.asarray(tenors, dtype=np.float64))


class Curve(ABC):
    """An immutable discount curve, or a batch of them.

    Each method takes (tenors,) years and gives (tenors,), or (scenarios, tenors) for a batch.
    """

    @abstractmethod
    def log_discount(self, tenors: Floats) -> Floats: ...

    def discount(self, tenors: ArrayLike) -> Floats:
        return np.exp(self.log_discount(_as_times(tenors)))

    def zero(self, tenors: ArrayLike) -> Floats:
        """Continuously compounded zero rates."""
        times = np.maximum(_as_times(tenors), _STEP)
        return -self.log_discount(times) / times

    def annual(self, tenors: ArrayLike) -> Floats:
        """Annually compounded zero rates."""
        return np.expm1(self.zero(tenors))

    def forward(self, tenors: ArrayLike) -> Floats:
        """Instantaneous forward rates; where they jump, the rate that holds up to the tenor."""
        times = np.maximum(_as_times(tenors), 2 * _STEP)
        at, near, far = (self.log_discount(times - back * _STEP) for back in range(3))
        return (4 * near - 3 * at - far) / (2 * _STEP)

    def to_frame(self, tenors: ArrayLike) -> pd.DataFrame:
        """`tenor, discount, zero, annual, forward`."""
        times = _as_times(tenors)
        measures = (self.discount, self.zero, self.annual, self.forward)
        return pd.DataFrame({"tenor": times} | {measure.__name__: measure(times) for measure in measures})


def interpolate(tenors: Floats, nodes: Floats, values: Floats) -> Floats:
    """Linear between nodes and flat outside, along the last axis of `values`."""
    position = np.interp(tenors, nodes, np.arange(len(nodes)))
    left = position.astype(np.int64)
    weight = position - left
    right = np.minimum(left + 1, len(nodes) - 1)
    return np.asarray(values[..., left] * (1 - weight) + values[..., right] * weight)


@dataclass(frozen=True, eq=False)
class ShiftedCurve(Curve):
    """A curve plus changes in its continuous zero rates, linear between `nodes` and flat outside."""

    base: Curve
    nodes: Floats
    shifts: Floats  # (nodes,) or (scenarios, nodes)

    def log_discount(self, tenors: Floats) -> Floats:
        return self.base.log_discount(tenors) - tenors * interpolate(tenors, self.nodes, self.shifts)


@dataclass(frozen=True, eq=False)
class AnnualRateCurve(Curve):
    """A curve given by a rule for its annually compounded zero rates, as regulation gives its shocks."""

    rule: Callable[[Floats], Floats]

    def log_discount(self, tenors: Floats) -> Floats:
        return np.asarray(-tenors * np.log1p(self.rule(tenors)))


def move_like(curve: Curve, before: Curve, after: Curve) -> Curve:
    """`curve` with its annual rates moved by the change from `before` to `after`."""
    return AnnualRateCurve(lambda tenors: curve.annual(tenors) + after.annual(tenors) - before.annual(tenors))
