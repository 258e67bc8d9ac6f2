"""Positions that were acquired together, and all about them that is the same on every path."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.valuation._exposure import Exposure
from curvecast.valuation._run_off import RunOff, YearsPayments
from curvecast.valuation.plan._liquid import liquid_assets


@dataclass(eq=False)
class Cohort:
    """Today's portfolio, a part of the mix, or a year's new business. It works out each age once for all paths.

    Attributes:
        run_off: Its positions.
        bends: The times between which the paths' moves are smooth.
        is_risk_free: Whether it bears no credit spread, in any stress.
    """

    run_off: RunOff
    bends: Floats
    is_risk_free: bool = False
    _aged: dict[int, Exposure] = field(default_factory=dict, init=False, repr=False)
    _due: dict[tuple[int, bool], list[YearsPayments]] = field(default_factory=dict, init=False, repr=False)
    _settled: dict[int, Exposure] = field(default_factory=dict, init=False, repr=False)
    _spared: dict[int, "Cohort"] = field(default_factory=dict, init=False, repr=False)

    def aged(self, years: int) -> Exposure:
        """What is left after so many years."""
        if years not in self._aged:
            self._aged[years] = self._condensed(self.run_off.between(years, with_spreads=not self.is_risk_free))
        return self._aged[years]

    @cached_property
    def renewed(self) -> Exposure:
        """The positions as if they were bought anew."""
        return self._condensed(self.run_off.renewed())

    def payments_in(self, year: int, is_renewed: bool) -> list[YearsPayments]:
        """What they pay in one of their own years."""
        if (year, is_renewed) not in self._due:
            self._due[year, is_renewed] = self.run_off.payments_in(year, is_renewed)
        return self._due[year, is_renewed]

    def settled_in(self, year: int) -> Exposure:
        """The payoffs that mature in one of their own years."""
        if year not in self._settled:
            self._settled[year] = self.run_off.settled_in(year)
        return self._settled[year]

    def has_ended(self, years: int) -> bool:
        """Whether nothing is left after so many years."""
        return self.aged(years).size == 0

    def spared_after(self, years: int) -> "Cohort":
        """The same positions, if none defaulted after that age."""
        if self.run_off.default_rates is None or not np.any(self.run_off.default_rates):
            return self
        if years not in self._spared:
            self._spared[years] = Cohort(replace(self.run_off, defaults_end=years), self.bends)
        return self._spared[years]

    @cached_property
    def liquid(self) -> "Cohort | None":
        """Only the assets that can be sold at short notice. None if no class or rating tells which those are."""
        if self.is_risk_free:
            return self
        is_liquid = liquid_assets(self.run_off.ledger.portfolio)
        return None if is_liquid is None else Cohort(replace(self.run_off, only=is_liquid), self.bends)

    def _condensed(self, exposure: Exposure) -> Exposure:
        return exposure.condensed(self.run_off.ledger.market, self.bends)
