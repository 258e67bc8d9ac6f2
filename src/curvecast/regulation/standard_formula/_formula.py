"""The solvency and minimum capital requirements, put together from their modules."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Flags, Floats
from curvecast.regulation._correlations import Correlations
from curvecast.regulation.regimes._rulebook import Rulebook
from curvecast.regulation.standard_formula._absorption import absorbed_by_provisions, absorbed_by_tax
from curvecast.regulation.standard_formula._capital import COMPUTED, GIVEN, MISSING, Capital
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters
from curvecast.regulation.standard_formula._interest import up_binds
from curvecast.regulation.standard_formula._life import life_charge
from curvecast.regulation.standard_formula._losses import MarketLosses, Volumes
from curvecast.regulation.standard_formula._market import MARKET_MODULES, MarketAggregation, market_charges
from curvecast.regulation.standard_formula._minimum import linear_life_minimum, minimum_requirement
from curvecast.regulation.standard_formula._operational import operational_risk
from curvecast.regulation.standard_formula._provisions import Provisions
from curvecast.regulation.standard_formula._published import entries_on
from curvecast.schemas import SolvencySettings, VolumeSettings

_BASIC_MODULES = ("market", "default", "life", "health", "non_life")


class Requirement(NamedTuple):
    """The solvency capital requirement, by scenario, in the portfolio's unit."""

    interest_charge: Floats  # for interest-rate risk alone, before diversification
    total: Floats


class _Modules:
    """The charges that are settled so far, in the order of the calculation."""

    def __init__(self) -> None:
        self.charges: dict[str, Floats] = {}
        self.computed: dict[str, Floats] = {}
        self.sources: dict[str, str] = {}

    def settle(self, name: str, computed: Floats | None = None, typed: float | None = None) -> Floats:
        """The charge that counts: a typed one wins over the computed one, and without either there is none."""
        if computed is not None:
            self.computed[name] = computed
        if typed:
            self.charges[name] = np.array(float(typed))
            self.sources[name] = GIVEN
        else:
            self.charges[name] = np.array(0.0) if computed is None else computed
            self.sources[name] = MISSING if computed is None else COMPUTED
        return self.charges[name]

    def capital(self, is_up: Flags, net: Mapping[str, Floats]) -> Capital:
        charges = dict(zip(self.charges, np.broadcast_arrays(*self.charges.values()), strict=True))
        return Capital(charges, self.computed, self.sources, is_up, net)


@dataclass(frozen=True)
class StandardFormula:
    """The standard formula under one regime's law, with the figures that the firm has typed in.

    Market, default and underwriting risks diversify into the basic requirement (BSCR). Operational risk is added to
    that, and what provisions and deferred tax absorb is taken off.
    """

    rulebook: Rulebook
    settings: SolvencySettings

    @cached_property
    def parameters(self) -> CapitalParameters:
        """The regime's factors and correlations, with those under `solvency.parameters` in their place."""
        entries = entries_on(self.rulebook.in_force_from, self.settings.parameters)
        return CapitalParameters(entries, self.settings.spread_factors)

    def capital(self, losses: MarketLosses, volumes: Volumes, net: MarketLosses | None = None) -> Capital:
        """Every module's charge, up to the SCR and the MCR, for one scenario or a batch.

        `net` holds the losses when bonuses are free to react, and is by default `losses.net`. It then decides which
        direction of a shock binds, and what provisions absorb.
        """
        net = net or losses.net
        deciding = net or losses
        modules = self._basic_modules(losses, deciding, volumes)
        bscr = modules.charges["bscr"]
        typed = self.settings.volumes
        provisions = Provisions.of(typed, volumes) if typed else None

        from_volumes = None
        if typed and provisions:
            from_volumes = operational_risk(bscr, provisions, typed, self.parameters).charge
        operational = modules.settle("operational", from_volumes, self.settings.operational)

        net_charges = self._basic_modules(net, net, volumes).charges if net else {}
        absorption = self._settle_absorption(modules, net_charges.get("bscr"), self.absorption_limit(volumes))
        scr = modules.settle("scr", bscr + operational + absorption)

        minimum = None
        if typed and provisions:
            linear = linear_life_minimum(provisions, self.parameters) + typed.non_life_minimum
            minimum = minimum_requirement(linear, scr, self.settings.minimum_floor, self.parameters)
        modules.settle("mcr", minimum, self.settings.minimum)
        return modules.capital(up_binds(deciding), net_charges)

    def requirement(self, up_loss: Floats, down_loss: Floats) -> Requirement:
        """The requirement from the two interest-rate losses and the typed charges alone, by scenario."""
        capital = self.capital(MarketLosses(up_loss, down_loss), Volumes())
        return Requirement(capital.charges["interest"], capital.scr)

    @property
    def has_minimum(self) -> bool:
        """Whether there is an MCR: it is typed, or the volumes allow to compute it."""
        return bool(self.settings.minimum or self.settings.volumes)

    def absorption_limit(self, volumes: Volumes) -> Floats:
        """The most that provisions may absorb: the future discretionary benefits. Infinite if they are not known."""
        typed = self.settings.volumes or VolumeSettings()
        if not (typed.discretionary or volumes.knows_discretionary):
            return np.array(np.inf)
        return Provisions.of(typed, volumes).discretionary

    def basic_slopes(self, capital: Capital, net: bool = False) -> dict[str, Floats]:
        """By module within the BSCR, what one more unit of its charge adds to the BSCR, or to the net BSCR."""
        charges = capital.net_charges if net else capital.charges
        slopes = self._basic_correlations.slopes(self._parts_of_bscr(charges))
        within_market = self._market.slopes(charges, capital.up_binds)
        return {name: slopes["market"] * slope for name, slope in within_market.items()} | slopes

    def _basic_modules(self, losses: MarketLosses, net: MarketLosses, volumes: Volumes) -> _Modules:
        settings = self.settings
        modules = _Modules()
        computed = market_charges(losses, net, self.parameters)
        for name in MARKET_MODULES:
            modules.settle(name, computed.get(name), None if name == "interest" else getattr(settings, name))
        modules.settle("market", self._market.charge(modules.charges, up_binds(net)))
        modules.settle("default", typed=settings.default)
        modules.settle("life", life_charge(volumes.life, self.parameters) if volumes.life else None, settings.life)
        for name in ("health", "non_life", "other_risks"):
            if getattr(settings, name):
                modules.settle(name, typed=getattr(settings, name))
        if settings.other_risks:  # default and life risk are within that one charge
            modules.sources.update(default=GIVEN, life=GIVEN)
            modules.charges["life"] = np.array(0.0)
        modules.settle("bscr", self._basic_correlations.aggregate(self._parts_of_bscr(modules.charges)))
        return modules

    def _settle_absorption(self, modules: _Modules, net_bscr: Floats | None, discretionary: Floats) -> Floats:
        settings = self.settings
        bscr = modules.charges["bscr"]
        parts = []
        if settings.absorption:
            fall = np.minimum(settings.absorption, bscr)
            parts.append(modules.settle("by_provisions", 0.0 - absorbed_by_provisions(fall, discretionary)))
            if net_bscr is not None:
                modules.computed["by_provisions"] = 0.0 - absorbed_by_provisions(bscr - net_bscr, discretionary)
                modules.sources["by_provisions"] = GIVEN
        elif net_bscr is not None:
            parts.append(modules.settle("by_provisions", 0.0 - absorbed_by_provisions(bscr - net_bscr, discretionary)))
        if settings.tax_rate:
            loss = bscr + modules.charges["operational"] + sum(parts)
            absorbed = absorbed_by_tax(loss, settings.tax_rate, settings.deferred_tax_limit or 0.0)
            parts.append(modules.settle("deferred_tax", 0.0 - absorbed))
        return modules.settle("absorption", np.asarray(sum(parts)) if parts else None)

    def _parts_of_bscr(self, charges: Mapping[str, Floats]) -> dict[str, Floats]:
        names = ("market", "other_risks") if self.settings.other_risks else _BASIC_MODULES
        return {name: charges[name] for name in names if name in charges}

    @cached_property
    def _market(self) -> MarketAggregation:
        return MarketAggregation.of(self.parameters)

    @cached_property
    def _basic_correlations(self) -> Correlations:
        if self.settings.other_risks:
            return Correlations((("market", "other_risks", self.settings.other_correlation),))
        return self.parameters.correlations(_BASIC_MODULES)
