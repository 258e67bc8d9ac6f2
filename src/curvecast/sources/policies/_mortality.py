"""The user's mortality table, and whether it covers the model points."""

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import MarketSettings
from curvecast.sources.formats import SourceFile
from curvecast.sources.policies._table import HeadedTable

_UNITS = "A bare number is a decimal. For other units, end the heading with (%) or (per mille)"
_WORKING_AGES = 60
_HIGH_AT_WORKING_AGES = 0.1
_OLD_AGE = 100  # a table that ends before it cuts a life annuity short


def read_mortality(file: SourceFile, settings: MarketSettings) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The probabilities of dying within a year: a row for each age, which is the index, and a column for each table."""
    from curvecast.schemas.tables import MORTALITY

    findings: list[Finding] = []
    table = HeadedTable.of(file, ("age",), settings, findings)
    names = [name for name in table.names if name not in ("", "age")]
    if not names:
        raise InputError(f"{table.sheet.place}: it has ages alone. Add a column of death rates, such as qx.")
    ages = table.amounts("age")
    table.refuse(~np.isin(ages, np.arange(151)), "age", "is no age. Give whole years from 0 to 150")
    table.refuse(np.diff(ages, prepend=ages[0] - 1) != 1, "age", "is not the next age. Give every age once, rising")
    rates = pd.DataFrame({name: table.rates(name) for name in names}, index=pd.Index(ages.astype(np.int64), name="age"))
    for name in names:
        table.refuse(~rates[name].between(0, 1).to_numpy(), name, f"is no probability of dying in a year. {_UNITS}")
        if (is_high := (ages <= _WORKING_AGES) & (rates[name].to_numpy() > _HIGH_AT_WORKING_AGES)).any():
            message = f"over {_HIGH_AT_WORKING_AGES:.0%} die in a year at that age. {_UNITS}."
            findings.append(Finding("warning", "implausible", table.at(int(is_high.argmax()), name), message))
    return MORTALITY.validate(rates), tuple(findings)


def with_mortality(points: pd.DataFrame, rates: pd.DataFrame, place: str) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """The model points, each with its column of the death rates, and with life annuities that run to their last age.

    `place` is the name of the mortality table's file.
    """
    if len(rates.columns) == 1:
        points = points.assign(mortality=points["mortality"].replace("", rates.columns[0]))
    for point in points[~points["mortality"].isin(rates.columns)].head(1).itertuples():
        named = f"names the table '{point.mortality}'" if point.mortality else "names no table"
        raise InputError(
            f"{place}: model point {point.id} {named}. In the model points' column mortality, write one of "
            f"{', '.join(rates.columns)}."
        )

    first_age = int(rates.index[0])
    last_age = int(rates.index[-1])
    age_at_maturity = points["age"] + points["term"]
    is_for_life = (points["product"] == "annuity-option") & (points["annuity_years"] == 0)
    years_to_last_age = (last_age + 1 - age_at_maturity).clip(lower=1)
    points = points.assign(annuity_years=points["annuity_years"].mask(is_for_life, years_to_last_age))

    is_closed = points["mortality"].map(rates.iloc[-1]) == 1  # nobody outlives the table
    oldest = age_at_maturity + points["annuity_years"] - 1
    is_uncovered = ~points["age"].between(first_age, last_age) | ((oldest > last_age) & ~is_closed)
    for row in points.index[is_uncovered][:1]:
        raise InputError(
            f"{place}: it has the ages {first_age} to {last_age}, and model point {points.at[row, 'id']} needs "
            f"{points.at[row, 'age']} to {oldest[row]}. Extend the table."
        )
    if last_age < _OLD_AGE and (is_for_life & ~is_closed).any():
        message = f"it ends at age {last_age}, and life annuities end with it, so they are understated. Extend it."
        return points, (Finding("warning", "assumed", place, message),)
    return points, ()
