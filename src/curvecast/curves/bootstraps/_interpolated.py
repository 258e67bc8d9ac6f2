"""Exact bootstraps with other interpolations: linear and natural cubic zero rates, and monotone convex."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._curve import Curve, interpolate
from curvecast.curves.bootstraps._log_linear import bootstrap
from curvecast.curves.quotes._quotes import Quotes
from curvecast.errors import InputError

REPRICED = 1e-10


@dataclass(frozen=True, eq=False)
class LinearCurve(Curve):
    """Zero rates are linear between nodes, and flat outside."""

    nodes: Floats
    zeros: Floats

    def log_discount(self, tenors: Floats) -> Floats:
        return -tenors * interpolate(tenors, self.nodes, self.zeros)


@dataclass(frozen=True, eq=False)
class CubicCurve(LinearCurve):
    """Zero rates are a natural cubic spline between nodes, and flat outside."""

    def log_discount(self, tenors: Floats) -> Floats:
        from scipy.interpolate import CubicSpline

        if len(self.nodes) < 3:
            return super().log_discount(tenors)
        spline = CubicSpline(self.nodes, self.zeros, axis=-1, bc_type="natural")
        return np.asarray(-tenors * spline(np.clip(tenors, self.nodes[0], self.nodes[-1])))


@dataclass(frozen=True, eq=False)
class MonotoneConvexCurve(LinearCurve):
    """Hagan and West's forwards, without their positivity constraint; the last forward continues."""

    def log_discount(self, tenors: Floats) -> Floats:
        edges = np.append(0.0, self.nodes)
        integrals = np.insert(self.nodes * self.zeros, 0, 0.0, axis=-1)
        spans = np.diff(edges)
        means = np.diff(integrals) / spans
        inner = (spans[:-1] * means[..., 1:] + spans[1:] * means[..., :-1]) / (spans[:-1] + spans[1:])
        ends = 1.5 * means[..., [0, -1]] - 0.5 * inner[..., [0, -1]] if len(spans) > 1 else means[..., [0, 0]]
        at_nodes = np.concatenate([ends[..., :1], inner, ends[..., 1:]], axis=-1)
        i = np.searchsorted(self.nodes[:-1], tenors)
        x = np.minimum((tenors - edges[i]) / spans[i], 1.0)
        mean = means[..., i]
        bend = _bend(at_nodes[..., i] - mean, at_nodes[..., i + 1] - mean, x)
        beyond = at_nodes[..., -1:] * np.maximum(tenors - edges[-1], 0.0)
        return np.asarray(-(integrals[..., i] + spans[i] * (mean * x + bend) + beyond))


def _bend(g0: Floats, g1: Floats, x: Floats) -> Floats:
    """The integral to x of the forward's distance from its mean, which runs from g0 to g1 over [0, 1]."""
    quadratic = g0 * x * (1 - x) ** 2 - g1 * x**2 * (1 - x)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Elsewhere it is two parabolas that meet with no slope, at `turn` and at the height `level`.
        late, early = (g0 * g1 < 0) & (np.abs(g1) > 2 * np.abs(g0)), (g0 * g1 < 0) & (np.abs(g0) > 2 * np.abs(g1))
        turn = np.select([late, early], [(g1 + 2 * g0) / (g1 - g0), 3 * g1 / (g1 - g0)], g1 / (g0 + g1))
        level = np.select([late, early], [g0, g1], -g0 * g1 / (g0 + g1))
        left = np.where(turn > 0, turn * (1 - (1 - np.minimum(x, turn) / turn) ** 3), 0.0)
        right = np.where(turn < 1, np.maximum(x - turn, 0.0) ** 3 / (1 - turn) ** 2, 0.0)
        pieces = level * x + ((g0 - level) * left + (g1 - level) * right) / 3
    return np.where(late | early | ((g0 * g1 >= 0) & (g0 + g1 != 0)), pieces, quadratic)


def bootstrap_with(kind: Callable[[Floats, Floats], Curve], quotes: Quotes) -> Curve:
    """The curve of this kind that reprices the quotes. All nodes are solved at once, since each moves the others."""
    from scipy.optimize import least_squares

    def misses(zeros: Floats) -> Floats:
        return quotes.implied(kind(quotes.tenors, zeros)) - quotes.rates

    zeros = least_squares(
        misses, bootstrap(quotes).zeros, x_scale=1e-3, diff_step=1e-7, xtol=1e-15, ftol=1e-15, gtol=None
    ).x
    require_repriced(quotes, kind(quotes.tenors, zeros))
    return kind(quotes.tenors, zeros)


def require_repriced(quotes: Quotes, curve: Curve) -> None:
    misses = np.nan_to_num(np.abs(quotes.implied(curve) - quotes.rates), nan=np.inf)
    if misses.max() > REPRICED:
        worst = int(misses.argmax())
        raise InputError(
            f"this method cannot reprice the {quotes.instruments[worst]} rate of {quotes.rates[worst]:.4%}. "
            "Check that quote, or choose another method or calibration."
        )
