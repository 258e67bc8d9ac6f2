"""What scenarios say about whole curves, single bonds and single shares."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import moved_curve
from curvecast.history import History
from curvecast.models import QUANTILES, sorted_quantiles
from curvecast.valuation import BalanceSheet, tail_risk

_BOND_YEARS = (2, 5, 10, 20, 30)
_ENOUGH = 100_000  # scenarios, for these summaries


def envelope_table(history: History, outcomes: Floats, level: float = 0.95) -> pd.DataFrame:
    """The band of equal tail ranks that holds the whole of a curve in this share of the scenarios."""
    parts = []
    for curve in history.curves:
        columns = history.columns_of(curve)
        rates = outcomes[:_ENOUGH, columns]
        ordered = np.sort(rates, axis=0)
        depth = [
            np.minimum(np.searchsorted(own, draws, "right"), len(own) - np.searchsorted(own, draws)) - 1
            for own, draws in zip(ordered.T, rates.T, strict=True)
        ]
        rank = min(int(np.quantile(np.min(depth, axis=0), 1 - level, method="lower")), len(rates) // 2)
        parts.append(history.labels().iloc[columns].assign(level=level, low=ordered[rank], high=ordered[-1 - rank]))
    return pd.concat(parts)


def bond_returns(sheet: BalanceSheet, history: History, outcomes: Floats) -> pd.DataFrame:
    """Quantiles of the price return of bonds that are at par today, with annual coupons and without carry."""
    assert sheet.basis is not None
    columns, years = history.columns_of(history.discount_curve), np.arange(1, 31)
    today, tenors = sheet.basis.market.discount(years), history.tenors[columns]
    after = moved_curve(sheet.basis.market, tenors, outcomes[:_ENOUGH, columns] - history.values[-1, columns]).discount(
        years
    )
    rows = []
    for term in (term for term in _BOND_YEARS if term <= max(tenors[-1], 2)):
        coupon = (1 - today[term - 1]) / today[:term].sum()
        rows.append(
            (
                term,
                coupon,
                *sorted_quantiles(np.sort(coupon * after[:, :term].sum(axis=1) + after[:, term - 1] - 1), QUANTILES),
            )
        )
    return pd.DataFrame(rows, columns=["years", "coupon", *(f"q{level}" for level in QUANTILES)])


def share_risk(sheet: BalanceSheet, history: History, outcomes: Floats, levels: tuple[float, ...]) -> pd.DataFrame:
    """Each holding's value at risk on its own."""
    rows = []
    for name, amount in sheet.exposure.equities.items():
        column = history.names.index(name)
        losses = amount * (1 - outcomes[:, column] / history.values[-1, column])
        rows += [
            {"series": name, "amount": amount, "level": level, **tail_risk(losses, level)._asdict()} for level in levels
        ]
    return pd.DataFrame(rows)
