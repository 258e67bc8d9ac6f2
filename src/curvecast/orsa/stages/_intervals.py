"""What scenarios say about whole curves, single bonds and single shares.

`outcomes` are (scenarios, series) levels of the history's series at the horizon.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast.curves import Curve, moved_curve
from curvecast.history import History
from curvecast.market import Scenario
from curvecast.models import QUANTILES, sorted_quantiles
from curvecast.valuation import tail_risk

_BOND_YEARS = (2, 5, 10, 20, 30)
_ENOUGH = 100_000  # scenarios, for these summaries


def envelope_table(history: History, outcomes: Floats, level: float = 0.95) -> pd.DataFrame:
    """The band of equal tail ranks that holds the whole of a curve in this share of the scenarios."""
    parts = []
    for curve in history.curves:
        columns = history.columns_of(curve)
        rates = outcomes[:_ENOUGH, columns]
        ordered = np.sort(rates, axis=0)
        depths = [_depth(of_tenor, sorted_draws) for of_tenor, sorted_draws in zip(rates.T, ordered.T, strict=True)]
        depth_of_curve = np.min(depths, axis=0)  # that of its most extreme tenor
        rank = min(int(np.quantile(depth_of_curve, 1 - level, method="lower")), len(rates) // 2)
        parts.append(history.labels().iloc[columns].assign(level=level, low=ordered[rank], high=ordered[-1 - rank]))
    return pd.concat(parts)


def _depth(draws: Floats, ordered: Floats) -> Ints:
    """For each draw, how many others lie between it and the nearer end."""
    not_above = np.searchsorted(ordered, draws, "right")
    not_below = len(ordered) - np.searchsorted(ordered, draws)
    return np.asarray(np.minimum(not_above, not_below) - 1)


def bond_returns(discount_curve: Curve, history: History, outcomes: Floats) -> pd.DataFrame:
    """Quantiles of the price return of bonds that are at par today, with annual coupons and without carry."""
    move = Scenario.to_levels(history, outcomes[:_ENOUGH]).curves[history.discount_curve]
    years = np.arange(1, max(_BOND_YEARS) + 1)
    today = discount_curve.discount(years)
    after = moved_curve(discount_curve, move.tenors, move.changes).discount(years)
    longest = max(move.tenors[-1], min(_BOND_YEARS))
    rows = []
    for term in _BOND_YEARS:
        if term <= longest:
            par_coupon = (1 - today[term - 1]) / today[:term].sum()
            prices = par_coupon * after[:, :term].sum(axis=1) + after[:, term - 1]
            rows.append((term, par_coupon, *sorted_quantiles(np.sort(prices - 1), QUANTILES)))
    return pd.DataFrame(rows, columns=["years", "coupon", *(f"q{level}" for level in QUANTILES)])


def share_risk(
    shares: Mapping[str, float], history: History, outcomes: Floats, levels: Sequence[float]
) -> pd.DataFrame:
    """Each holding's value at risk on its own. `shares` holds market values by the name of their price."""
    rows = []
    for name, amount in shares.items():
        column = history.names.index(name)
        losses = amount * (1 - outcomes[:, column] / history.values[-1, column])
        for level in levels:
            rows.append({"series": name, "amount": amount, "level": level, **tail_risk(losses, level)._asdict()})
    return pd.DataFrame(rows)
