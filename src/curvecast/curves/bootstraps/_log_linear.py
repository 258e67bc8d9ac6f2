"""The log-linear bootstrap: a constant forward between quoted maturities."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from curvecast._numeric import Floats, Ints
from curvecast.curves._curve import Curve, interpolate
from curvecast.curves.bootstraps._log_linear_kernel import bootstrap_rows
from curvecast.curves.quotes._quotes import Quotes
from curvecast.errors import InputError


@dataclass(frozen=True, eq=False)
class LogLinearCurve(Curve):
    """Log discount factors are linear between nodes; the last forward continues beyond them."""

    nodes: Floats
    zeros: Floats  # continuous; (nodes,) or (scenarios, nodes)

    def log_discount(self, tenors: Floats) -> Floats:
        inside = interpolate(tenors, np.append(0.0, self.nodes), self._integrated())
        return np.asarray(-inside - self.forward(self.nodes[-1]) * np.maximum(tenors - self.nodes[-1], 0.0))

    def forward(self, tenors: ArrayLike) -> Floats:
        forwards = np.diff(self._integrated()) / np.diff(self.nodes, prepend=0.0)
        segment = np.searchsorted(self.nodes[:-1], np.atleast_1d(np.asarray(tenors)) - 1e-12)
        return np.asarray(forwards[..., segment])

    def _integrated(self) -> Floats:
        return np.insert(self.nodes * self.zeros, 0, 0.0, axis=-1)


def bootstrap_zeros(quotes: Quotes) -> tuple[Floats, Ints]:
    """Zero rates (rows, instruments) for rows of quotes with gaps, and each row's failed instrument or -1."""
    rates, coupons = np.atleast_2d(quotes.rates), np.atleast_2d(quotes.coupons)
    coupons[np.isnan(coupons) & ~np.isnan(rates)] = np.inf  # an impossible rate is a failure, not a gap
    zeros, failed = bootstrap_rows(coupons, quotes.times, quotes.accruals, quotes.maturities)
    as_given = np.array([(item.quote, item.compounding) == ("zero", "continuous") for item in quotes.instruments])
    if as_given.any():
        np.copyto(zeros, rates, where=as_given & ~np.isnan(rates + zeros))  # free of rounding
    return zeros, failed


def unfittable(quotes: Quotes, row: int, column: int) -> str:
    rate = np.atleast_2d(quotes.rates)[row, column]
    return f"no positive discount factor reprices the {quotes.instruments[column]} rate of {rate:.4%}"


def bootstrap(quotes: Quotes) -> LogLinearCurve:
    """The log-linear curve that reprices the quotes exactly."""
    zeros, failed = bootstrap_zeros(quotes)
    if (failed >= 0).any():
        row = int((failed >= 0).argmax())
        raise InputError(f"{unfittable(quotes, row, failed[row])}. Check it and the shorter quotes.")
    return LogLinearCurve(quotes.tenors, zeros.reshape(quotes.rates.shape))
