"""The log-linear bootstrap: a constant forward between quoted maturities."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from curvecast._numeric import Floats, Ints
from curvecast.curves._arguments import check_quotes
from curvecast.curves._curve import Curve, as_times, interpolate
from curvecast.curves.bootstraps._log_linear_kernel import bootstrap_rows
from curvecast.curves.quotes._quotes import Quotes
from curvecast.errors import InputError

NONE_FAILED = -1  # in place of an instrument's number, as the kernel gives it


@dataclass(frozen=True, eq=False)
class LogLinearCurve(Curve):
    """Log discount factors are linear between nodes; the last forward continues beyond them."""

    nodes: Floats  # years, rising
    zeros: Floats  # continuous; (nodes,) or (scenarios, nodes)

    def log_discount(self, tenors: Floats) -> Floats:
        last_node = self.nodes[-1]
        up_to_last_node = interpolate(tenors, np.append(0.0, self.nodes), self._integrated_forwards())
        beyond = self.forward(last_node) * np.maximum(tenors - last_node, 0.0)
        return np.asarray(-up_to_last_node - beyond)

    def forward(self, tenors: ArrayLike) -> Floats:
        forwards = np.diff(self._integrated_forwards()) / np.diff(self.nodes, prepend=0.0)
        segment = np.searchsorted(self.nodes[:-1], as_times(tenors) - 1e-12)
        return np.asarray(forwards[..., segment])

    def _integrated_forwards(self) -> Floats:
        """Minus the log discount factors, today and at each node."""
        return np.insert(self.nodes * self.zeros, 0, 0.0, axis=-1)


def bootstrap(quotes: Quotes) -> LogLinearCurve:
    """The curve with a constant forward between quoted tenors that reprices every quote exactly.

    Rows of quotes give a batch of curves. A quote that no curve reprices is an error.
    """
    check_quotes("bootstrap, quotes", quotes)
    zeros, failed = _solve(quotes)
    failed_rows = np.flatnonzero(failed != NONE_FAILED)
    if len(failed_rows):
        row = int(failed_rows[0])
        raise InputError(f"{unfittable(quotes, row, failed[row])}. Check it and the shorter quotes.")
    return LogLinearCurve(quotes.tenors, zeros.reshape(quotes.rates.shape))


def bootstrap_zeros(quotes: Quotes) -> tuple[Floats, Ints]:
    """The bootstrap of many rows of quotes, which may have gaps, and of which some may fail.

    It gives continuous zero rates of the shape (rows, instruments), and for each row the number of the instrument
    that cannot be repriced, or -1. Rates are NaN in a row that failed, and outside the tenors that a row quotes.
    """
    check_quotes("bootstrap_zeros, quotes", quotes)
    return _solve(quotes)


def unfittable(quotes: Quotes, row: int, column: int) -> str:
    """Why a row of quotes has no curve, as part of a sentence."""
    rate = np.atleast_2d(quotes.rates)[row, column]
    return f"no positive discount factor reprices the {quotes.instruments[column]} rate of {rate:.4%}"


def _solve(quotes: Quotes) -> tuple[Floats, Ints]:
    rates = np.atleast_2d(quotes.rates)
    coupons = np.atleast_2d(quotes.coupons)
    coupons[np.isnan(coupons) & ~np.isnan(rates)] = np.inf  # an impossible rate is a failure, not a gap
    zeros, failed = bootstrap_rows(coupons, quotes.times, quotes.accruals, quotes.maturities)
    is_zero_rate = np.array([item.quote == "zero" and item.compounding == "continuous" for item in quotes.instruments])
    if is_zero_rate.any():
        np.copyto(zeros, rates, where=is_zero_rate & ~np.isnan(rates + zeros))  # as given, free of rounding
    return zeros, failed
