"""A lot's bonds and loans one by one: what each is worth in a market, and its spread duration there."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from curvecast._numeric import Floats, Ints
from curvecast.instruments import MOMENT
from curvecast.market import CreditGrade, MarketState
from curvecast.valuation._ladders import Fixing
from curvecast.valuation._run_off import RunOff
from curvecast.valuation._spread_groups import SpreadGroup
from curvecast.valuation.capital._grid import Grid
from curvecast.valuation.capital._schedule import FEW_SCENARIOS, Schedule
from curvecast.valuation.capital._treatment import Treatment

_HOLDINGS_AT_A_TIME = 128  # so that their figures on a block of paths stay in the processor's cache


@dataclass(frozen=True, eq=False)
class ValuedDebts:
    """A schedule's holdings in one market, before defaults and in their own currency."""

    schedule: Schedule
    grade: CreditGrade
    currency: str
    amounts: Floats  # (1 or scenarios, payments)
    values: Floats  # (holdings, 1 or scenarios)

    def durations(self) -> Floats:
        """Their modified durations at their own yields, in the shape of the values."""
        return self.schedule.durations(self.amounts, self.values)


@dataclass(frozen=True, eq=False)
class Debts:
    """What is left of a portfolio's bonds, loans and deposits after so many years. None of it depends on a scenario."""

    run_off: RunOff
    treatment: Treatment
    age: int
    is_renewed: bool

    @classmethod
    def of(cls, run_off: RunOff, age: int = 0, is_renewed: bool = False) -> "Debts":
        """They are worked out once, and kept with the run-off."""
        key = (cls.__name__, age, is_renewed)
        if key not in run_off.derived:
            is_todays = age == 0 and not is_renewed
            treatment = Treatment(run_off.ledger.portfolio) if is_todays else cls.of(run_off).treatment
            run_off.derived[key] = cls(run_off, treatment, age, is_renewed)
        debts: Debts = run_off.derived[key]
        return debts

    def valued(self, market: MarketState, fixings: Mapping[str, Fixing]) -> Iterator[ValuedDebts]:
        """A few like holdings at a time, in a market that may be a batch."""
        ledger = self.run_off.ledger
        numbers, groups = ledger.spread_groups
        moves = _Moves(ledger.market, market, self._horizons)
        for schedule in self._schedules:
            leader = schedule.positions[0]
            group = groups[numbers[leader]]
            amounts = schedule.amounts(market, fixings)
            on_grid = moves.of(schedule.discounted_on, group) if schedule.is_fixed else None
            values = (
                schedule.values_on(*on_grid) if on_grid else schedule.values(amounts, market, moves.widening(group))
            )
            assert group.grade is not None
            yield ValuedDebts(schedule, group.grade, ledger.currencies[leader], amounts, values)

    @cached_property
    def duration_scales(self) -> Floats:
        """For each position, its given duration over the one computed today; 1 where none is given."""
        if self.age or self.is_renewed:
            return Debts.of(self.run_off).duration_scales
        given = self.treatment.given_durations
        scales = np.ones(len(given))
        if not np.isnan(given).all():
            for debts in self.valued(self.run_off.ledger.market, {}):
                rows = debts.schedule.positions
                computed = debts.durations()[:, 0]
                is_scaled = ~np.isnan(given[rows]) & (computed > 0)
                scales[rows[is_scaled]] = given[rows[is_scaled]] / computed[is_scaled]
        return scales

    @cached_property
    def _horizons(self) -> dict[str, float]:
        """By curve, the time of the last payment that it discounts."""
        horizons: dict[str, float] = {}
        for schedule in self._schedules:
            horizons[schedule.discounted_on] = max(horizons.get(schedule.discounted_on, 0.0), schedule.times.max())
        return horizons

    @cached_property
    def _schedules(self) -> list[Schedule]:
        ledger = self.run_off.ledger
        payments = ledger.payments
        is_open = ledger.due_dates.fall_between(self.age, np.inf) & self.treatment.is_lent[payments.position]
        if not is_open.any():
            return []
        elapsed = ledger.due_dates.elapsed(self.age)
        times = payments.times - elapsed
        is_fixed_already = (payments.starts <= MOMENT) & (not self.is_renewed)
        floats = payments.is_floating & ~is_fixed_already
        rows, families = self._in_order(np.flatnonzero(is_open), times, floats)

        # A floater's margin and its index are paid together, and become one payment.
        owner = payments.position[rows]
        is_new_owner = np.diff(owner, prepend=-1) != 0
        begins = np.flatnonzero(is_new_owner | (np.diff(times[rows], prepend=0.0) != 0) | np.roll(floats[rows], 1))
        last = rows[np.append(begins[1:], len(rows)) - 1]
        columns = {
            "times": times[last],
            "fixed": np.add.reduceat(np.where(floats, 0.0, ledger.expected)[rows], begins),
            "notionals": np.where(floats, payments.amounts, 0.0)[last],
            "starts": (payments.starts - elapsed)[last],
            "repeats": payments.repeats[last],
            "spread_discounts": ledger.spread_discount(times)[last],
        }
        first = np.append(np.flatnonzero(is_new_owner[begins]), len(begins))
        positions = payments.position[last[first[:-1]]]
        return [
            Schedule(
                positions[start:end],
                first[start : end + 1] - first[start],
                **{name: column[first[start] : first[end]] for name, column in columns.items()},
                discounted_on=ledger.discounted_on[last[first[start]]],
                projected_on=ledger.projected_on[last[first[start]]],
            )
            for start, end in pairwise(_cuts(families[positions]))
        ]

    def _in_order(self, rows: Ints, times: Floats, floats: np.ndarray) -> tuple[Ints, Ints]:
        """These payments by family of like holdings, maturity, holding and time; and each position's family."""
        ledger = self.run_off.ledger
        owner = ledger.payments.position[rows]
        count = len(ledger.portfolio)
        a_payment = np.zeros(count, dtype=np.int64)
        a_payment[owner] = rows
        traits = {
            "discounted_on": ledger.discounted_on[a_payment],
            "projected_on": ledger.projected_on[a_payment],
            "group": ledger.spread_groups[0],
            "is_perpetual": np.bincount(owner, ledger.payments.repeats[rows], count) > 0,
            "floats": np.bincount(owner, floats[rows], count) > 0,
        }
        families = pd.DataFrame(traits).groupby(list(traits)).ngroup().to_numpy()
        maturities = np.zeros(count)
        np.maximum.at(maturities, owner, times[rows])
        places = np.argsort(np.lexsort((maturities, families)))
        return rows[np.lexsort((floats[rows], times[rows], places[owner]))], families


def _cuts(families: Ints) -> list[int]:
    """Where each schedule begins among holdings that are sorted by family, and where the last one ends."""
    edges = [*np.flatnonzero(np.diff(families, prepend=-1)), len(families)]
    return [cut for start, end in pairwise(edges) for cut in range(start, end, _HOLDINGS_AT_A_TIME)] + [len(families)]


class _Moves:
    """How a market's discount factors differ from today's, worked out once for each curve and group of spreads."""

    def __init__(self, today: MarketState, market: MarketState, horizons: Mapping[str, float]) -> None:
        self._today = today
        self._market = market
        self._horizons = horizons
        self._by_curve: dict[str, tuple[Grid, Floats | None]] = {}
        self._by_widening: dict[tuple[str, bytes], tuple[Grid, Floats] | None] = {}

    def widening(self, group: SpreadGroup) -> Floats:
        change = group.widening(self._market)
        return np.asarray(0.0 if change is None else change)

    def of(self, curve: str, group: SpreadGroup) -> tuple[Grid, Floats] | None:
        """A grid with its (points, scenarios) moves; None where it is better to take each payment by itself."""
        widening = self.widening(group)
        key = (curve, widening.tobytes())
        if key not in self._by_widening:
            self._by_widening[key] = self._with_spread(curve, widening)
        return self._by_widening[key]

    def _with_spread(self, curve: str, widening: Floats) -> tuple[Grid, Floats] | None:
        moved = self._market.all_curves[curve]
        if curve not in self._by_curve:
            if max(moved.log_discount(np.ones(1)).size, widening.size) <= FEW_SCENARIOS:
                return None
            grid = Grid.of(self._today.all_curves[curve], moved, self._horizons[curve])
            self._by_curve[curve] = grid, grid.moves(moved)
        grid, moves = self._by_curve[curve]
        if moves is None:
            return None
        return grid, (moves * np.exp(-grid.points[:, np.newaxis] * widening) if widening.any() else moves)
