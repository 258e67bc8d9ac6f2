"""Exact bootstraps with other interpolations: linear and natural cubic zero rates, and monotone convex."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves._curve import Curve, interpolate
from curvecast.curves.bootstraps._log_linear import bootstrap
from curvecast.curves.quotes._quotes import Quotes
from curvecast.errors import InputError

REPRICED = 1e-10  # a curve that misses a quote by no more than this reprices it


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
        spans = np.diff(edges)
        integrals = np.insert(self.nodes * self.zeros, 0, 0.0, axis=-1)  # of the forward, up to each edge
        mean_forwards = np.diff(integrals) / spans
        edge_forwards = _forwards_at_edges(spans, mean_forwards)
        segment = np.searchsorted(self.nodes[:-1], tenors)
        elapsed = np.minimum((tenors - edges[segment]) / spans[segment], 1.0)  # as a share of the segment
        mean = mean_forwards[..., segment]
        bend = _bend(edge_forwards[..., segment] - mean, edge_forwards[..., segment + 1] - mean, elapsed)
        within = spans[segment] * (mean * elapsed + bend)
        beyond = edge_forwards[..., -1:] * np.maximum(tenors - edges[-1], 0.0)
        return np.asarray(-(integrals[..., segment] + within + beyond))


def _forwards_at_edges(spans: Floats, mean_forwards: Floats) -> Floats:
    """The instantaneous forwards today and at each node, from the mean forwards of the segments between them."""
    if len(spans) == 1:
        return mean_forwards[..., [0, 0]]
    weighted = spans[:-1] * mean_forwards[..., 1:] + spans[1:] * mean_forwards[..., :-1]
    inner = weighted / (spans[:-1] + spans[1:])
    first = 1.5 * mean_forwards[..., :1] - 0.5 * inner[..., :1]
    last = 1.5 * mean_forwards[..., -1:] - 0.5 * inner[..., -1:]
    return np.concatenate([first, inner, last], axis=-1)


def _bend(g0: Floats, g1: Floats, x: Floats) -> Floats:
    """The integral to x of the forward's distance from its mean, which runs from g0 to g1 over [0, 1]."""
    one_parabola = g0 * x * (1 - x) ** 2 - g1 * x**2 * (1 - x)
    # Where one parabola would overshoot, two meet with no slope, at `turn` and at the height `level`.
    crosses_mean = g0 * g1 < 0
    starts_flat = crosses_mean & (np.abs(g1) > 2 * np.abs(g0))
    ends_flat = crosses_mean & (np.abs(g0) > 2 * np.abs(g1))
    turns_back = (g0 * g1 >= 0) & (g0 + g1 != 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        turn = np.select([starts_flat, ends_flat], [(g1 + 2 * g0) / (g1 - g0), 3 * g1 / (g1 - g0)], g1 / (g0 + g1))
        level = np.select([starts_flat, ends_flat], [g0, g1], -g0 * g1 / (g0 + g1))
        left = np.where(turn > 0, turn * (1 - (1 - np.minimum(x, turn) / turn) ** 3), 0.0)
        right = np.where(turn < 1, np.maximum(x - turn, 0.0) ** 3 / (1 - turn) ** 2, 0.0)
        two_parabolas = level * x + ((g0 - level) * left + (g1 - level) * right) / 3
    return np.where(starts_flat | ends_flat | turns_back, two_parabolas, one_parabola)


def bootstrap_with(kind: Callable[[Floats, Floats], Curve], quotes: Quotes) -> Curve:
    """The curve of this kind that reprices the quotes. All nodes are solved at once, since each moves the others."""
    from scipy.optimize import least_squares

    def misses(zeros: Floats) -> Floats:
        return quotes.implied(kind(quotes.tenors, zeros)) - quotes.rates

    start = bootstrap(quotes).zeros
    fit = least_squares(misses, start, x_scale=1e-3, diff_step=1e-7, xtol=1e-15, ftol=1e-15, gtol=None)
    curve = kind(quotes.tenors, fit.x)
    require_repriced(quotes, curve)
    return curve


def require_repriced(quotes: Quotes, curve: Curve) -> None:
    """Refuse a curve that should be exact and misses one of its quotes."""
    misses = np.nan_to_num(np.abs(quotes.implied(curve) - quotes.rates), nan=np.inf)
    if misses.max() > REPRICED:
        worst = int(misses.argmax())
        raise InputError(
            f"this method cannot reprice the {quotes.instruments[worst]} rate of {quotes.rates[worst]:.4%}. "
            "Check that quote, or choose another method or calibration."
        )
