"""Where on the curve the risk sits, and how the standard formula's shocks have fared."""

import numpy as np
import pandas as pd

from curvecast._numeric import Flags, Floats
from curvecast.history import History, period_numbers
from curvecast.orsa.stages._risks import TOGETHER, near_value_at_risk, series_by_risk
from curvecast.regulation import RULEBOOKS
from curvecast.valuation import BalanceSheet

BASIS_POINT = 1e-4
_LONGEST_TENOR_BY_BUCKET = {
    "up to 2 years": 2,
    "2 to 5 years": 5,
    "5 to 10 years": 10,
    "10 to 20 years": 20,
    "over 20 years": np.inf,
}


def key_rates(sheet: BalanceSheet, known: History) -> pd.DataFrame:
    """Durations, and the change in own funds, for a basis point on each rate alone. It fades to its neighbours."""
    rates = np.flatnonzero(known.is_rate)
    bumps = BASIS_POINT * np.eye(len(known.series))[rates]
    today = sheet.values()
    higher = sheet.under(known, known.values[-1] + bumps)
    lower = sheet.under(known, known.values[-1] - bumps)
    figures = {
        "asset_duration": _duration(lower.assets, higher.assets, today.assets),
        "liability_duration": _duration(lower.liabilities, higher.liabilities, today.liabilities),
        "change_per_bp": (higher.own_funds - lower.own_funds) / 2,
    }
    return known.labels().iloc[rates].assign(**figures)


def _duration(at_lower_rates: Floats, at_higher_rates: Floats, today: Floats) -> Floats:
    return (at_lower_rates - at_higher_rates) / (2 * BASIS_POINT) / (float(today) or np.nan)


def contributions(sheet: BalanceSheet, known: History, outcomes: Floats, losses: Floats, level: float) -> pd.DataFrame:
    """In the scenarios around the value at risk, the mean loss from each bucket's move alone. The rows add up to it.

    `outcomes` are (scenarios, series) levels, and `losses` what each scenario loses in all.
    """
    near = outcomes[near_value_at_risk(losses, level)]
    today = sheet.values().own_funds
    parts = {}
    for bucket, moves in _buckets(sheet, known).items():
        if moves.any():
            bucket_alone = np.where(moves, near, known.values[-1])
            parts[bucket] = float((today - sheet.under(known, bucket_alone).own_funds).mean())
    # One bucket's move alone can bend a curve too far to be extrapolated. It then has no part of its own.
    parts[TOGETHER] = float(np.quantile(losses, level) - np.nansum(list(parts.values())))
    return pd.DataFrame({"level": level, "bucket": list(parts), "loss": list(parts.values())})


def _buckets(sheet: BalanceSheet, known: History) -> dict[str, Flags]:
    """By the name of a bucket, which of the history's series belong to it."""
    number_of_bucket = np.searchsorted(list(_LONGEST_TENOR_BY_BUCKET.values()), known.tenors)
    by_tenor = {
        bucket: known.is_rate & (number_of_bucket == number) for number, bucket in enumerate(_LONGEST_TENOR_BY_BUCKET)
    }
    others = {risk: drives for risk, drives in series_by_risk(sheet, known).items() if not known.is_rate[drives].any()}
    return by_tenor | others


def shock_record(known: History) -> pd.DataFrame:
    """How often the rate a year later lay beyond each regime's shocks, at the discount curve's tenors from a year."""
    columns = known.columns_of(known.discount_curve)
    columns = columns[known.tenors[columns] >= 1]
    tenors = known.tenors[columns]
    monthly = known.sampled("m")
    annual_rates = np.expm1(np.where(monthly.observed, monthly.values, np.nan)[:, columns])
    months = period_numbers(monthly.dates, "m")
    _, later, earlier = np.intersect1d(months, months + 12, return_indices=True)
    before = annual_rates[earlier]
    after = annual_rates[later]
    origins = (~np.isnan(before + after)).sum(axis=0)
    tables = []
    for name, rules in RULEBOOKS.items():
        below = (after < rules.shock(tenors, before, "down")).sum(axis=0)
        above = (after > rules.shock(tenors, before, "up")).sum(axis=0)
        tables.append(
            pd.DataFrame({"regime": name, "tenor": tenors, "origins": origins, "below": below, "above": above})
        )
    record = pd.concat(tables)
    return record[record["origins"] > 0].reset_index(drop=True)
