"""Each regime's quotes and rules, where EIOPA's workbook stands for the quotes behind it.

A workbook prints rates and parameters, but shocks and scenarios need quotes to move. So quotes are found that
reproduce it: the market's own if they do, or else ones recovered from the published rates.
"""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, bootstrap
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.regulation import (
    WORKBOOK_ROUNDING,
    Convention,
    Regime,
    Rulebook,
    Workbook,
    forward_basis,
    matching_basis,
    recover_quotes,
    regulatory_parameters,
    rulebook,
    rulebook_on,
    with_longer_quotes,
)
from curvecast.schemas import RegulationSettings, format_tenor
from curvecast.sources import PUBLISHED_CURVE, Market

# By the workbook's row Coupon_freq.
_CONVENTIONS = {
    0: Convention("zero", "annual"),
    1: Convention("swap", "annual"),
    2: Convention("swap", "semiannual"),
    4: Convention("swap", "quarterly"),
    13: Convention("swap", "monthly"),  # the Mexican peso's 28 days
}
_SOURCE = "the published curve"
# How far the rebuilt curve may miss a published rate.
_MISS_WITHOUT_WARNING = 0.15e-4  # searching alpha again adds a little to the rounding
_LARGEST_MISS = 1e-4


def printed_workbook(market: Market, rates: Quotes, day: date) -> Workbook:
    """The published rates of a day, with the parameters that the market's last workbook prints."""
    printed = market.eiopa
    for row in ("ufr", "llp", "alpha"):
        if row not in printed:
            raise InputError(f"the row {row} above the rates is missing. Give the workbook as EIOPA publishes it.")
    frequency = int(printed.get("coupon_freq", 1))
    if frequency not in _CONVENTIONS:
        raise InputError(f"Coupon_freq is {frequency}, which is unknown. Give the workbook as EIOPA publishes it.")
    return Workbook(
        rates,
        ufr=printed["ufr"] / 100,
        llp=printed["llp"],
        cra=printed.get("cra", 0.0) / 1e4,
        alpha=printed["alpha"],
        convention=_CONVENTIONS[frequency],
        rulebook=rulebook_on(day),
    )


class _FoundQuotes(NamedTuple):
    quotes: Quotes  # gross of the CRA
    findings: tuple[Finding, ...] = ()  # what was assumed about them


@dataclass(frozen=True, eq=False)
class PublishedRules:
    """A workbook, beside the market's own quotes if there are any."""

    workbook: Workbook
    market: Market
    market_quotes: Quotes | None
    settings: RegulationSettings
    as_of: date

    def calibrated(self, name: str) -> tuple[Quotes, Regime]:
        """The quotes of the regime with this name, gross of the CRA, and its rules calibrated to them.

        The rules' findings say what was recovered and what was assumed.
        """
        rules = rulebook(name)
        quotes, assumptions = self._quotes_for(rules)
        holds_alpha = rules == self.workbook.rulebook and self.settings.alpha is None and self._needs_printed_alpha
        regime = self._calibrate(rules, quotes, self.settings, holds_alpha=holds_alpha)
        if holds_alpha:
            message = (
                f"the rules here do not arrive at its alpha, {self.workbook.alpha:g}, so that is held in every "
                "scenario. Its convergence period may be a special one."
            )
            assumptions += (self._assumption(message),)
        findings = (self._recovery_finding(), *assumptions, *regime.parameters.findings)
        return quotes, replace(regime, parameters=replace(regime.parameters, findings=findings))

    # The rules, with the workbook's parameters.

    def _calibrate(self, rules: Rulebook, quotes: Quotes, settings: RegulationSettings, *, holds_alpha: bool) -> Regime:
        """The rules on these quotes. What the settings leave open is as printed; alpha only if it is to be held."""
        printed = {"ufr": self.workbook.ufr, "llp": self.workbook.llp, "cra": self.workbook.cra}
        if holds_alpha:
            printed["alpha"] = self.workbook.alpha
        taken = {key: value for key, value in printed.items() if getattr(settings, key) is None}
        parameters = regulatory_parameters(settings.model_copy(update=taken), self.market.currency, self.as_of)
        regime = rules.calibrate(quotes, parameters)
        # The printed values went in as settings, and the report must name their true source.
        used = regime.parameters
        used = used.with_sources({key: _SOURCE for key in taken if used.is_setting(key)})
        if "llp" in taken:
            used = used.with_findings(self._smoothing_point_findings(rules, used.currency))
        return replace(regime, parameters=used)

    def _smoothing_point_findings(self, rules: Rulebook, currency: str | None) -> list[Finding]:
        """A warning where the 2027 rules borrow a Smith-Wilson workbook's last liquid point, outside the euro."""
        is_borrowed = self.workbook.is_smith_wilson and rules != self.workbook.rulebook
        if not is_borrowed or currency in (None, "EUR"):
            return []
        message = (
            f"the {currency} first smoothing point of the {rules.title} is not established; the "
            f"workbook's last liquid point, {self.workbook.llp:g} years, is used."
        )
        return [Finding("warning", "not established", "regulation.llp", message)]

    def _rebuilt(self, quotes: Quotes, *, holds_alpha: bool) -> Curve:
        """The basic curve that EIOPA would publish from these quotes, whatever the undertaking has chosen."""
        settings = RegulationSettings(llfr_weights=self.settings.llfr_weights, llfr_from=self.settings.llfr_from)
        regime = self._calibrate(self.workbook.rulebook, quotes, settings, holds_alpha=holds_alpha)
        return regime.curves(quotes).basic

    def _miss(self, quotes: Quotes, *, holds_alpha: bool) -> float:
        """The largest distance between the published rates and those rebuilt from these quotes."""
        return self.workbook.miss(self._rebuilt(quotes, holds_alpha=holds_alpha))

    @cached_property
    def _needs_printed_alpha(self) -> bool:
        """Whether the workbook is reproduced clearly better with its own alpha than with the one the rules give."""
        if self._market_reproduces_workbook:
            return False
        miss_by_rule = self._miss(self._workbook_quotes, holds_alpha=False)
        miss_as_printed = self._miss(self._workbook_quotes, holds_alpha=True)
        return miss_by_rule > max(_MISS_WITHOUT_WARNING, 2 * miss_as_printed)

    # The quotes.

    def _quotes_for(self, rules: Rulebook) -> _FoundQuotes:
        if self.market_quotes is not None and self._market_reproduces_workbook:
            return _FoundQuotes(self.market_quotes)
        if rules.uses_longer_quotes:
            return self._liquid_and_longer_quotes(rules)
        return _FoundQuotes(self._liquid_quotes)

    @cached_property
    def _workbook_quotes(self) -> Quotes:
        """The quotes of the regime under which the workbook was published."""
        return self._quotes_for(self.workbook.rulebook).quotes

    @cached_property
    def _market_reproduces_workbook(self) -> bool:
        if self.market_quotes is None or self.settings.liquid_tenors:
            return False
        try:
            return self._miss(self.market_quotes, holds_alpha=False) <= WORKBOOK_ROUNDING
        except InputError:  # quotes that give no regulatory curve are not the ones behind the workbook
            return False

    @cached_property
    def _liquid_quotes(self) -> Quotes:
        """The quotes up to the last liquid point, recovered from the published rates."""
        stated = self.settings.liquid_tenors
        has_repeats = len(set(stated)) < len(stated)
        if stated and (max(stated) != self.workbook.llp or has_repeats):
            raise InputError(
                f"regulation.liquid_tenors: give each once, up to and including the workbook's last liquid point, "
                f"{self.workbook.llp:g} years."
            )
        return recover_quotes(self.workbook, stated)

    def _liquid_and_longer_quotes(self, rules: Rulebook) -> _FoundQuotes:
        """The liquid quotes, continued along the market's forwards, or else along the workbook's own."""
        tenors = self._longer_tenors()
        if self.market_quotes is None:
            guide = bootstrap(self.workbook.rates)
            whose = "its own extrapolated"
        else:
            guide = bootstrap(self.market_quotes)
            whose = "the market's"
        liquid = self._liquid_quotes
        lack = f"it shows no quotes beyond {self.workbook.llp:g} years, which the {rules.title} use"
        if not len(tenors):
            message = f"{lack}, and no other file has any. All the weight is on the last liquid forward."
            return _FoundQuotes(liquid, (self._assumption(message),))

        def quotes_at(basis: float) -> Quotes:
            return with_longer_quotes(liquid, guide, tenors, basis)

        if self.workbook.rulebook.uses_longer_quotes:  # so its long end tells where they were
            basis = matching_basis(self.workbook, lambda basis: self._rebuilt(quotes_at(basis), holds_alpha=True))
            reason = "which reproduces its long end"
        else:
            basis = forward_basis(liquid, guide)
            reason = "the basis seen there"
        message = f"{lack}. {_listed(tenors)} follow {whose} forwards {1e4 * basis:+.1f} bp, {reason}."
        return _FoundQuotes(quotes_at(basis), (self._assumption(message),))

    def _longer_tenors(self) -> Floats:
        """The tenors beyond the last liquid point that have a weight, or else those that the market quotes."""
        llp = self.workbook.llp
        quoted = [] if self.market_quotes is None else self.market_quotes.tenors.tolist()
        candidates = self.settings.llfr_weights or quoted
        longer = sorted(tenor for tenor in candidates if tenor > llp + 1e-9)
        if not longer and self.workbook.rulebook.uses_longer_quotes:
            longer = [llp + 10]  # the published long end implies one
        return np.array(longer, dtype=np.float64)

    # What the reader is told.

    def _recovery_finding(self) -> Finding:
        """Which quotes stand for the workbook, and how closely. Quotes that are far off are an error."""
        miss = self._miss(self._workbook_quotes, holds_alpha=self._needs_printed_alpha)
        if self._market_reproduces_workbook:
            quotes = "the market's own quotes"
        else:
            last = self._liquid_quotes.instruments[-1]
            quotes = f"{last.compounding} {last.quote} rates recovered at {_listed(self._liquid_quotes.tenors)}"
        settings = "regulation.liquid_tenors"
        if self.workbook.rulebook.uses_longer_quotes:
            settings += " and regulation.llfr_weights"
        remedy = f"Check that it is as EIOPA published it, and {settings}."
        if miss > _LARGEST_MISS:
            raise InputError(f"no quotes reproduce it: the closest, {quotes}, miss by {1e4 * miss:.1f} bp. {remedy}")
        message = f"{quotes} stand for it, and miss its rates by at most {1e4 * miss:.2f} bp."
        if miss > _MISS_WITHOUT_WARNING:
            return Finding("warning", "recovered", self._place, f"{message} That is more than its rounding. {remedy}")
        return Finding("note", "recovered", self._place, message)

    def _assumption(self, message: str) -> Finding:
        return Finding("warning", "assumed", self._place, message)

    @property
    def _place(self) -> str:
        return self.market.place_of(PUBLISHED_CURVE)


def _listed(tenors: Floats) -> str:
    return ", ".join(map(format_tenor, tenors))
