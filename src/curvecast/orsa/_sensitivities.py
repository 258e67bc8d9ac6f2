"""Where on the curve the risk sits, and how the standard formula's shocks have fared."""

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.history import History, period_numbers
from curvecast.regulation import REGIMES
from curvecast.valuation import BalanceSheet

_BUMP = 1e-4
_BUCKETS = {"up to 2 years": 2, "2 to 5 years": 5, "5 to 10 years": 10, "10 to 20 years": 20, "over 20 years": np.inf}


def key_rates(sheet: BalanceSheet, known: History) -> pd.DataFrame:
    """For a basis point on each rate alone, fading to nothing at its neighbours."""
    rates = np.flatnonzero(known.is_rate)
    bumps = _BUMP * np.eye(len(known.series))[rates]
    higher, lower, today = (
        sheet.under(known, known.values[-1] + bumps),
        sheet.under(known, known.values[-1] - bumps),
        sheet.values(),
    )
    durations = {
        f"{side}_duration": (down - up) / (2 * _BUMP) / (float(value) or np.nan)
        for side, up, down, value in zip(("asset", "liability"), higher, lower, today, strict=True)
    }
    return known.labels().iloc[rates].assign(**durations, change_per_bp=(higher.own_funds - lower.own_funds) / 2)


def contributions(sheet: BalanceSheet, known: History, outcomes: Floats, losses: Floats, level: float) -> pd.DataFrame:
    """In the scenarios around the value at risk, the mean loss from each bucket's move alone. The rows add up to it."""
    centre, reach = round(level * len(losses)), max(round(0.002 * len(losses)), 2)
    near = outcomes[np.argsort(losses, kind="stable")[centre - reach : centre + reach]]
    bucket = np.searchsorted(list(_BUCKETS.values()), known.tenors)
    groups = {name: bucket == number for number, name in enumerate(_BUCKETS)} | {"shares": known.is_price}
    today = sheet.values().own_funds
    parts = {
        name: float((today - sheet.under(known, np.where(own, near, known.values[-1])).own_funds).mean())
        for name, own in groups.items()
        if own.any()
    }
    # One bucket's move alone can bend a curve too far to be extrapolated. It then has no part of its own.
    parts["together, beyond their sum"] = float(np.quantile(losses, level) - np.nansum(list(parts.values())))
    return pd.DataFrame({"level": level, "bucket": list(parts), "loss": list(parts.values())})


def shock_record(known: History) -> pd.DataFrame:
    """How often the rate a year later lay beyond each regime's shocks, at the first curve's tenors from a year."""
    monthly, columns = known.sampled("m"), known.columns_of(known.discount_curve)
    columns = columns[known.tenors[columns] >= 1]
    months, rates = (
        period_numbers(monthly.dates, "m"),
        np.expm1(np.where(monthly.observed, monthly.values, np.nan)[:, columns]),
    )
    _, later, earlier = np.intersect1d(months, months + 12, return_indices=True)
    before, after, rows = rates[earlier], rates[later], []
    counts = (~np.isnan(before + after)).sum(axis=0)
    for name, regime in REGIMES.items():
        below = (after < regime.shock(known.tenors[columns], before, "down")).sum(axis=0)
        above = (after > regime.shock(known.tenors[columns], before, "up")).sum(axis=0)
        rows += [(name, *row) for row in zip(known.tenors[columns], counts, below, above, strict=True) if row[1]]
    return pd.DataFrame(rows, columns=["regime", "tenor", "origins", "below", "above"])
