"""Released names of `curvecast.valuation`, and released members of its classes."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast._released import add_released_members, offer
from curvecast.curves import Curve
from curvecast.history import History
from curvecast.instruments import Payments, Share
from curvecast.market import CurveMove, MarketState, Scenario
from curvecast.regulation import RULEBOOKS, Direction, RegulatoryCurves, Rulebook, rulebook
from curvecast.schemas import SolvencySettings
from curvecast.valuation import BalanceSheet, SolvencyAssessment, SolvencyPosition, Values
from curvecast.valuation._exposure import Exposure

__all__ = ["Basis", "Position", "Shifts", "Solvency", "moves", "price_names"]

Position = SolvencyPosition
Shifts = Mapping[str, tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False, repr=False)
class Basis(MarketState):
    """A market state whose first curve discounts."""

    _: KW_ONLY
    discount: str = ""
    rulebook: Rulebook = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        object.__setattr__(self, "discount", next(iter(self.curves)))
        if self.rulebook is None:
            rules = getattr(self.regime, "rules", self.regime)  # a published curve wraps its rules
            object.__setattr__(self, "rulebook", RULEBOOKS.get(getattr(rules, "name", ""), rulebook("smith-wilson")))

    @classmethod
    def of_states(cls, states: Mapping[str, MarketState]) -> dict[str, MarketState]:
        """A run's market states as released: a plain dictionary, in which the regime in force comes first."""
        return {
            name: cls(**{own.name: getattr(state, own.name) for own in fields(state)}) for name, state in states.items()
        }


@dataclass(frozen=True, eq=False)
class Solvency:
    """`SolvencyAssessment`, with markets chosen by the name of their regime."""

    sheet: BalanceSheet
    bases: Mapping[str, MarketState]
    settings: SolvencySettings

    def today(self, regime: str) -> SolvencyPosition:
        return self._assessment.today(self._market(regime))

    def after(self, regime: str, shifts: Shifts, growth: Mapping[str, Floats] | None = None) -> SolvencyPosition:
        market = self._market(regime).with_prices(growth or {})
        return self._assessment.after(replace(_scenario(shifts, market), prices=growth or {}), market)

    def project(self, history: History, year_ends: Floats, regimes: Sequence[str]) -> SolvencyPosition:
        return self._assessment.project(history, year_ends, [self._market(regime) for regime in regimes])

    @property
    def _assessment(self) -> SolvencyAssessment:
        return SolvencyAssessment(self.sheet, self.settings)

    def _market(self, regime: str) -> MarketState:
        return replace(self.bases[regime], rulebook=rulebook(regime))


class _ShiftsOfHistory(dict[str, tuple[Floats, Floats]]):
    """Named by a history, which may call its curves otherwise than the market does. Nobody misspelt these."""


def moves(history: History, outcomes: Floats) -> tuple[Shifts, dict[str, Floats]]:
    scenario = Scenario.to_levels(history, outcomes)
    return _ShiftsOfHistory(scenario.curves), dict(scenario.prices)


def price_names(equities: pd.DataFrame) -> pd.Series:
    return Share.price_names(equities)


def _scenario(shifts: Shifts, market: MarketState) -> Scenario:
    """A curve without a shift of its own takes the first one given. A shift for all of them has an empty name."""
    curves = {name: CurveMove(*shift) for name, shift in shifts.items()}
    scenario = Scenario({name: move for name, move in curves.items() if name}, {}, next(iter(curves.values())))
    return scenario.restricted_to(market.curves) if isinstance(shifts, _ShiftsOfHistory) else scenario


class _MarketStateMembers:
    @property
    def market(self: Any) -> Curve:
        return self.discount_curve  # type: ignore[no-any-return]

    def moved(self: Any, shifts: Shifts) -> MarketState:
        return MarketState.after(self, _scenario(shifts, self))

    def shocked(self: Any, direction: Direction) -> tuple[Mapping[str, Curve], Curve]:
        after = self.after_shock(direction)
        return after.curves, after.regulatory.liability

    def knots(self: Any, shifts: Shifts) -> Floats:
        return MarketState.bends(self, _scenario(shifts, self))


class _BalanceSheetMembers:
    @property
    def flows(self: Any) -> Payments:
        return self.run_off.ledger.payments  # type: ignore[no-any-return]

    def exposure_between(self: Any, years: float, until: float = np.inf, spreads: bool = True) -> Exposure:
        payments: Exposure = self.run_off.between(years, until, spreads)
        shares = [group for group in self.exposure.payoffs if isinstance(group.instrument, Share)]
        return payments if np.isinf(until) else replace(payments, payoffs=[*payments.payoffs, *shares])


class _ExposureMembers:
    @property
    def equities(self: Any) -> dict[str, float]:
        shares = [group.instrument for group in self.payoffs if isinstance(group.instrument, Share)]
        return {name: amount for instrument in shares for name, amount in instrument.by_price.items()}

    def values(
        self: Any, curves: Mapping[str, Curve], liability: Curve, growth: Mapping[str, Floats] | None = None
    ) -> Values:
        market: Any = SimpleNamespace(
            curves=curves,
            foreign={},
            discount_curve=next(iter(curves.values())),
            regulatory=RegulatoryCurves(liability, liability),
            credit_changes={},
            growth=lambda name, risk="": growth[name] if growth else np.array(1.0),
        )
        return Exposure.value_on(self, market)


add_released_members(MarketState, _MarketStateMembers)
add_released_members(BalanceSheet, _BalanceSheetMembers)
add_released_members(Exposure, _ExposureMembers)

offer(__name__)
