"""Model points, and the deaths, lapses and expenses that are assumed for them."""

from dataclasses import dataclass, fields
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from curvecast._numeric import Floats, Ints
from curvecast.schemas import PolicySettings


class Product(StrEnum):
    """The kinds of policy."""

    WITH_PROFIT = "with-profit"
    UNIT_LINKED = "unit-linked"
    ANNUITY_OPTION = "annuity-option"


@dataclass(frozen=True, eq=False)
class ModelPoints:
    """Groups of like policies. Each array is (points,); amounts are for one policy, and rates are decimals.

    The fields are the columns of `schemas.tables.MODEL_POINTS`, apart from `death_rates`: the (points, years)
    probability of dying in each year from today, up to the last payment of any point.
    """

    id: NDArray[np.str_]
    product: NDArray[np.str_]
    count: Floats
    term: Ints
    account: Floats
    guarantee: Floats
    death_guarantee: Floats
    guaranteed_rate: Floats
    profit_share: Floats
    fee: Floats
    premium: Floats
    annuity_years: Ints
    death_rates: Floats

    @classmethod
    def of(cls, table: pd.DataFrame, mortality: pd.DataFrame | None = None) -> "ModelPoints":
        """From a table of model points, and one of death rates by age that covers them. Without it nobody dies."""
        columns = {field.name: table[field.name].to_numpy() for field in fields(cls) if field.name != "death_rates"}
        years = int((table["term"] + table["annuity_years"]).max())
        death_rates = np.zeros((len(table), years))
        if mortality is not None:
            ages = table["age"].to_numpy(dtype=np.int64)[:, None] + np.arange(years)
            # Beyond the table a point has had its last payment, or nobody is left.
            rows = np.minimum(ages, mortality.index[-1]) - mortality.index[0]
            death_rates = mortality.to_numpy()[rows, mortality.columns.get_indexer(table["mortality"])[:, None]]
        return cls(**columns, death_rates=death_rates)

    def __len__(self) -> int:
        return len(self.id)

    def rows(self, rows: Ints) -> "ModelPoints":
        """Some of the points."""
        return ModelPoints(**{field.name: getattr(self, field.name)[rows] for field in fields(self)})


@dataclass(frozen=True)
class Experience:
    """How deaths, lapses and expenses depart from the assumptions, in a stress or a life shock."""

    mortality_ratio: float = 1.0
    expense_ratio: float = 1.0
    extra_inflation: float = 0.0
    base_lapse_ratio: float = 1.0
    lapse_ratio: float = 1.0  # of base and dynamic lapses together
    most_lapse_fall: float = 1.0  # the limit on what `lapse_ratio` takes off a rate


@dataclass(frozen=True, eq=False)
class RunOff:
    """How some model points leave without dynamic lapses. Column 0 is the first year from today.

    Deaths, then lapses, fall at the end of a year. In its last year a policy matures, and does not lapse.

    Attributes:
        death_rates: (points, years), for as long as any annuity runs.
        base_lapses: (years,) rates up to the longest term, before `Experience.lapse_ratio`.
        expenses: (years,) for one policy that begins the year, paid at its end.
        in_force: (points, years) policies at the start of each year. It is 0 after the term, as are the next two.
        deaths: (points, years) policies.
        lapses: (points, years) policies.
        maturities: (points, years) policies; 0 in all years but the last of the term.
    """

    death_rates: Floats
    base_lapses: Floats
    expenses: Floats
    in_force: Floats
    deaths: Floats
    lapses: Floats
    maturities: Floats

    @classmethod
    def of(cls, points: ModelPoints, settings: PolicySettings, experience: Experience) -> "RunOff":
        years = np.arange(1, points.term.max() + 1)
        death_rates = np.minimum(points.death_rates * experience.mortality_ratio, 1.0)
        by_year = np.array(settings.lapses or [0.0])
        base_lapses = by_year[np.minimum(years, len(by_year)) - 1] * experience.base_lapse_ratio
        inflation = settings.expense_inflation + experience.extra_inflation
        expenses = settings.expenses * experience.expense_ratio * (1 + inflation) ** years

        unshocked = np.minimum(base_lapses, 1.0)
        lapse_rates = np.clip(unshocked * experience.lapse_ratio, unshocked - experience.most_lapse_fall, 1.0)
        goes_on = years < points.term[:, None]
        dying = death_rates[:, : len(years)]
        staying = (1 - dying) * (1 - lapse_rates) * goes_on
        in_force = points.count[:, None] * np.cumprod(np.pad(staying[:, :-1], [(0, 0), (1, 0)], constant_values=1), 1)
        survivors = in_force * (1 - dying)
        return cls(
            death_rates=death_rates,
            base_lapses=base_lapses,
            expenses=expenses,
            in_force=in_force,
            deaths=in_force * dying,
            lapses=survivors * lapse_rates * goes_on,
            maturities=survivors * ~goes_on,
        )

    @property
    def years(self) -> int:
        """The longest term."""
        return len(self.expenses)

    def benefits(self, points: ModelPoints, accounts: Floats) -> Floats:
        """What is paid to those who leave, (points, years), if the accounts at the years' ends are these."""
        on_death = np.maximum(accounts, points.death_guarantee[:, None])
        at_maturity = np.maximum(accounts, points.guarantee[:, None])
        return np.asarray(self.deaths * on_death + self.lapses * accounts + self.maturities * at_maturity)

    def net_of_premiums(self, points: ModelPoints, benefits: Floats) -> Floats:
        """(points, years) benefits, with expenses and less premiums, by their time from 0: (points, years + 1)."""
        flows = np.pad(benefits + self.in_force * self.expenses, [(0, 0), (1, 0)])
        flows[:, :-1] -= self.in_force * points.premium[:, None]
        return flows
