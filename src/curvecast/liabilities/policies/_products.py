"""Each product's value on each path, with controls that take noise out of its mean."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats, Ints
from curvecast.liabilities.policies import _kernels as kernels
from curvecast.liabilities.policies._economy import Economy
from curvecast.liabilities.policies._model_points import Experience, ModelPoints, Product, RunOff
from curvecast.schemas import DynamicLapseSettings, PolicySettings


@dataclass(frozen=True, eq=False)
class PathValues:
    """Deflated flows of all policies of some model points. Arrays are (scenarios, points, paths) unless stated.

    Attributes:
        known: (scenarios, points) the part of the best estimate that needs no simulation.
        simulated: The rest of it.
        discretionary: What future bonuses add to it. None for a product without them.
        controls: Two quantities that move with it, and whose expected value is 0.
        dividends: What shareholders receive.
        injections: What they pay in, for guarantees and expenses.
        reserve: The reserve that is left by those who go.
        first_path: (2, years + 1) undiscounted benefits with expenses, and premiums, on each scenario's first path.
    """

    known: Floats
    simulated: Floats
    discretionary: Floats | None
    controls: tuple[Floats, Floats]
    dividends: Floats
    injections: Floats
    reserve: Floats | float
    first_path: Floats


class Projection(ABC):
    """Some model points of one product, under one set of assumptions."""

    def __init__(self, points: ModelPoints, settings: PolicySettings, experience: Experience) -> None:
        self.points = points
        self.settings = settings
        self.experience = experience
        self.run_off = RunOff.of(points, settings, experience)
        self._times = slice(0, self.run_off.years + 1)

    @abstractmethod
    def on(self, economy: Economy) -> PathValues:
        """The values on an economy's paths."""

    @property
    def _contracts(self) -> kernels.Contracts:
        names = ("count", *kernels.Contracts._fields[1:])
        return kernels.Contracts(*(getattr(self.points, name) for name in names))

    def _empty_sums(self, economy: Economy) -> tuple[Floats, Floats]:
        scenarios, times, paths = economy.deflator.shape
        return np.zeros((scenarios, len(self.points), kernels.ROWS, paths)), np.zeros((2, times))

    def _present_value(self, flows: Floats, economy: Economy) -> Floats:
        """(scenarios, points), of (points, times) fixed flows."""
        return np.asarray(economy.discount[:, self._times] @ flows.T)

    def _deflator_noise(self, flows: Floats, economy: Economy) -> Floats:
        """(scenarios, points, paths): the deflated (points, times) fixed flows, less their present value."""
        return np.asarray(flows @ economy.deflator[:, self._times] - self._present_value(flows, economy)[..., None])

    @property
    def _expenses(self) -> Floats:
        """(points, times)"""
        return _at_year_ends(self.run_off.in_force * self.run_off.expenses)

    def _guaranteed_accounts(self, rate: Floats) -> Floats:
        """(points, years) accounts at the years' ends, if they earn (points,) rates."""
        growth = (1 + rate[:, None]) ** np.arange(1, self.run_off.years + 1)
        return np.asarray(self.points.account[:, None] * growth + self.points.premium[:, None] * growth.cumsum(axis=1))


class WithProfit(Projection):
    """The controls are the deflated guaranteed payments, and the fund's gains."""

    def on(self, economy: Economy) -> PathValues:
        sums, first_path = self._empty_sums(economy)
        unused = economy.deflator
        kernels.project_with_profit(
            self._contracts,
            self.run_off.death_rates,
            self.run_off.base_lapses,
            self.run_off.expenses,
            lapse_rule(self.settings.dynamic_lapses, self.experience),
            self._reserve_rule,
            economy.deflator,
            unused if self.settings.reserve else economy.smoothed_return,
            economy.expected_rate if self.settings.dynamic_lapses else unused,
            economy.fund_growth,
            economy.fund_move,
            sums,
            first_path,
        )
        benefits = self.run_off.benefits(self.points, self._guaranteed_accounts(self.points.guaranteed_rate))
        guaranteed = self.run_off.net_of_premiums(self.points, benefits)
        known = self._present_value(guaranteed, economy)
        noise = self._deflator_noise(guaranteed, economy)
        return PathValues(
            known=known,
            simulated=sums[:, :, kernels.PAID] - noise - known[..., None],
            discretionary=sums[:, :, kernels.DISCRETIONARY],
            controls=(noise, sums[:, :, kernels.GAINS]),
            dividends=sums[:, :, kernels.DIVIDENDS],
            injections=sums[:, :, kernels.INJECTIONS],
            reserve=sums[:, :, kernels.RESERVE],
            first_path=first_path,
        )

    @property
    def _reserve_rule(self) -> kernels.ReserveRule:
        reserve = self.settings.reserve
        if reserve is None:
            return kernels.ReserveRule(np.nan, 0.0, np.nan, 0.0, 0.0, 0.0)
        target = np.nan if reserve.target_rate is None else reserve.target_rate
        return kernels.ReserveRule(reserve.ratio, reserve.book_share, target, *reserve.corridor, reserve.dividend)


def lapse_rule(dynamic: DynamicLapseSettings | None, experience: Experience) -> kernels.LapseRule:
    """The settings as the kernel takes them."""
    dynamic = dynamic or DynamicLapseSettings.model_construct(most_extra=0.0, most_relief=0.0)
    return kernels.LapseRule(
        dynamic.most_extra, dynamic.most_relief, dynamic.gaps, experience.lapse_ratio, experience.most_lapse_fall
    )


class UnitLinked(Projection):
    """Only the guarantees are simulated. The controls are the deflated guaranteed amounts, and the accounts paid."""

    def on(self, economy: Economy) -> PathValues:
        points = self.points
        run_off = self.run_off
        sums, first_path = self._empty_sums(economy)
        kernels.project_unit_linked(
            self._contracts,
            run_off.in_force,
            run_off.deaths,
            run_off.lapses,
            run_off.maturities,
            economy.deflator,
            economy.equity_growth,
            economy.share_growth,
            sums,
            first_path,
        )
        first_path[kernels.BENEFITS, self._times] += self._expenses.sum(axis=0)

        unit_values = self._unit_values()
        accounts = economy.share_growth[:, None] * points.account * unit_values[:, 0]
        accounts += self._present_value(points.premium[:, None] * unit_values, economy)
        fixed_flows = run_off.net_of_premiums(points, np.zeros_like(run_off.in_force))
        floors = _at_year_ends(run_off.benefits(points, np.zeros_like(run_off.in_force)))
        top_ups = sums[:, :, kernels.INJECTIONS]
        return PathValues(
            known=accounts + self._present_value(fixed_flows, economy),
            simulated=top_ups,
            discretionary=None,
            controls=(self._deflator_noise(floors, economy), sums[:, :, kernels.PAID] - accounts[..., None]),
            dividends=sums[:, :, kernels.DIVIDENDS],
            injections=top_ups + self._present_value(self._expenses, economy)[..., None],
            reserve=0.0,
            first_path=first_path,
        )

    def _unit_values(self) -> Floats:
        """(points, times): the value at each time of 1 that each policy invests then, after all later fees."""
        run_off = self.run_off
        leaving = run_off.deaths + run_off.lapses + run_off.maturities
        kept = np.exp(-self.points.fee)
        values = np.zeros((len(self.points), run_off.years + 1))
        for year in reversed(range(run_off.years)):
            values[:, year] = kept * (leaving[:, year] + values[:, year + 1])
        return values


class AnnuityOption(Projection):
    """The account earns nothing, and at maturity buys the annuity if that is worth more. Its assets are cash.

    Only the option is simulated. The controls are the deflated cash sum, and the deflated annuity.
    """

    def on(self, economy: Economy) -> PathValues:
        points = self.points
        run_off = self.run_off
        accounts = self._guaranteed_accounts(np.zeros(len(points)))
        benefits = run_off.benefits(points, accounts)
        cash = _at_year_ends(run_off.maturities * np.maximum(accounts, points.guarantee[:, None]))

        scenarios, times, paths = economy.deflator.shape
        option = np.zeros((scenarios, len(points), paths))
        annuity_noise = np.zeros_like(option)
        first_path = np.zeros((2, times))
        for term in map(int, np.unique(points.term)):
            rows = np.flatnonzero(points.term == term)
            price, value_today = economy.annuity(term, self._annuities(rows, term) * cash[rows, term, None])
            excess = np.maximum(price - cash[rows, term, None], 0.0)
            option[:, rows] = economy.deflator[:, None, term] * excess
            annuity_noise[:, rows] = economy.deflator[:, None, term] * price - value_today[..., None]
            first_path[kernels.BENEFITS, term] += excess[..., 0].sum()
        first_path[kernels.BENEFITS, self._times] += (_at_year_ends(benefits) + self._expenses).sum(axis=0)
        first_path[kernels.PREMIUMS, : run_off.years] += points.premium @ run_off.in_force

        invested = run_off.in_force * accounts
        interest = invested @ -np.diff(economy.deflator[:, self._times], axis=1)
        top_ups = benefits - (run_off.deaths + run_off.lapses + run_off.maturities) * accounts
        return PathValues(
            known=self._present_value(run_off.net_of_premiums(points, benefits), economy),
            simulated=option,
            discretionary=None,
            controls=(self._deflator_noise(cash, economy), annuity_noise),
            dividends=interest,
            injections=option + self._present_value(_at_year_ends(top_ups) + self._expenses, economy)[..., None],
            reserve=0.0,
            first_path=first_path,
        )

    def _annuities(self, rows: Ints, term: int) -> Floats:
        """(rows, payments) expected from a cash sum of 1, by those who are alive at maturity."""
        lengths = self.points.annuity_years[rows]
        survival = np.cumprod(1 - self.run_off.death_rates[rows, term : term + lengths.max()], axis=1)
        is_paid = np.arange(lengths.max()) < lengths[:, None]
        return np.asarray(self.points.guaranteed_rate[rows, None] * survival * is_paid)


def _at_year_ends(flows: Floats) -> Floats:
    """(points, years) by their time from 0: (points, years + 1)."""
    return np.concatenate([np.zeros((len(flows), 1)), flows], axis=1)


PROJECTIONS: dict[Product, type[Projection]] = {
    Product.WITH_PROFIT: WithProfit,
    Product.UNIT_LINKED: UnitLinked,
    Product.ANNUITY_OPTION: AnnuityOption,
}
