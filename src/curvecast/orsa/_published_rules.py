"""Each regime's quotes and rules, where EIOPA's workbook stands for the quotes behind it."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes, bootstrap
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.regulation import (
    REGIMES,
    WORKBOOK_ROUNDING,
    Regime,
    Regime2027,
    SmithWilsonRegime,
    Workbook,
    continued,
    forward_basis,
    matching_basis,
    recover_quotes,
    regime_on,
    regulatory_parameters,
)
from curvecast.schemas import RegulationSettings, format_tenor
from curvecast.sources import PUBLISHED_CURVE, Market

_CONVENTIONS = {
    0: ("zero", "annual"),
    1: ("swap", "annual"),
    2: ("swap", "semiannual"),
    4: ("swap", "quarterly"),
    13: ("swap", "monthly"),  # the Mexican peso's 28 days
}
_SOURCE = "the published curve"
_CLOSE = 0.15e-4  # searching alpha again adds a little to the rounding
_TOO_FAR = 1e-4


def printed_workbook(market: Market, rates: Quotes, day: date) -> Workbook:
    """The published rates of a day, with the parameters that the market's last workbook prints."""
    printed = market.eiopa
    if absent := [name for name in ("ufr", "llp", "alpha") if name not in printed]:
        raise InputError(f"the row {absent[0]} above the rates is missing. Give the workbook as EIOPA publishes it.")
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
        smith_wilson=regime_on(day) == SmithWilsonRegime.name,
    )


@dataclass(frozen=True, eq=False)
class PublishedRules:
    """A workbook, beside the market's own quotes if there are any."""

    workbook: Workbook
    market: Market
    market_quotes: Quotes | None
    settings: RegulationSettings
    as_of: date

    def calibrated(self, name: str) -> tuple[Quotes, Regime]:
        """A regime's quotes, gross of the CRA, and its rules. Their findings say what was recovered."""
        quotes, findings = self._quotes(name)
        settings = self.settings
        if name == self._publishing_regime and settings.alpha is None and self._needs_printed_alpha:
            regime = self._rules(name, quotes, settings, alpha=self.workbook.alpha)
            message = (
                f"the rules here do not arrive at its alpha, {self.workbook.alpha:g}, so that is held in every "
                "scenario. Its convergence period may be a special one."
            )
            findings += (Finding("warning", "assumed", self._place, message),)
        else:
            regime = self._rules(name, quotes, settings)
        findings = (self._outcome(), *findings, *regime.parameters.findings)
        return quotes, replace(regime, parameters=replace(regime.parameters, findings=findings))

    @property
    def _place(self) -> str:
        return self.market.place_of(PUBLISHED_CURVE)

    @property
    def _publishing_regime(self) -> str:
        return SmithWilsonRegime.name if self.workbook.smith_wilson else Regime2027.name

    def _rules(self, name: str, quotes: Quotes, settings: RegulationSettings, **more: float) -> Regime:
        printed = {"ufr": self.workbook.ufr, "llp": self.workbook.llp, "cra": self.workbook.cra} | more
        taken = {key: value for key, value in printed.items() if getattr(settings, key) is None}
        parameters = regulatory_parameters(settings.model_copy(update=taken), self.market.currency, self.as_of)
        regime = REGIMES[name].calibrate(quotes, parameters)
        sources = {
            key: _SOURCE if key in taken and source == "setting" else source
            for key, source in regime.parameters.sources
        }
        findings = regime.parameters.findings
        borrowed = self.workbook.smith_wilson and name == Regime2027.name and "llp" in taken
        if borrowed and parameters.currency not in (None, "EUR"):
            message = (
                f"the {parameters.currency} first smoothing point of the 2027 rules is not established; the "
                f"workbook's last liquid point, {self.workbook.llp:g} years, is used."
            )
            findings += (Finding("warning", "not established", "regulation.llp", message),)
        return replace(regime, parameters=replace(regime.parameters, sources=tuple(sources.items()), findings=findings))

    def _rebuilt(self, quotes: Quotes, **more: float) -> Curve:
        """The basic curve that EIOPA would publish from these quotes, whatever the undertaking has chosen."""
        plain = RegulationSettings(llfr_weights=self.settings.llfr_weights, llfr_from=self.settings.llfr_from)
        return self._rules(self._publishing_regime, quotes, plain, **more).curves(quotes).basic

    @cached_property
    def _is_the_markets(self) -> bool:
        if self.market_quotes is None or self.settings.liquid_tenors:
            return False
        try:
            return self.workbook.miss(self._rebuilt(self.market_quotes)) <= WORKBOOK_ROUNDING
        except InputError:  # quotes that give no regulatory curve are not the ones behind the workbook
            return False

    @cached_property
    def _liquid(self) -> Quotes:
        stated = self.settings.liquid_tenors
        if stated and (max(stated) != self.workbook.llp or len(set(stated)) < len(stated)):
            raise InputError(
                f"regulation.liquid_tenors: give each once, up to and including the workbook's last liquid point, "
                f"{self.workbook.llp:g} years."
            )
        return recover_quotes(self.workbook, stated)

    @cached_property
    def _publishing_quotes(self) -> Quotes:
        return self._quotes(self._publishing_regime)[0]

    @cached_property
    def _needs_printed_alpha(self) -> bool:
        if self._is_the_markets:
            return False
        by_rule = self.workbook.miss(self._rebuilt(self._publishing_quotes))
        printed = self.workbook.miss(self._rebuilt(self._publishing_quotes, alpha=self.workbook.alpha))
        return by_rule > max(_CLOSE, 2 * printed)

    def _quotes(self, name: str) -> tuple[Quotes, tuple[Finding, ...]]:
        if self.market_quotes is not None and self._is_the_markets:
            return self.market_quotes, ()
        if name == SmithWilsonRegime.name:
            return self._liquid, ()
        tenors = self._longer_tenors()
        market = bootstrap(self.workbook.rates if self.market_quotes is None else self.market_quotes)
        whose = "its own extrapolated" if self.market_quotes is None else "the market's"
        hidden = f"it shows no quotes beyond {self.workbook.llp:g} years, which the 2027 rules use"
        if not len(tenors):
            message = f"{hidden}, and no other file has any. All the weight is on the last liquid forward."
            return self._liquid, (Finding("warning", "assumed", self._place, message),)
        if self.workbook.smith_wilson:
            basis = forward_basis(self._liquid, market)
            why = "the basis seen there"
        else:
            basis = matching_basis(
                self.workbook,
                lambda basis: self._rebuilt(continued(self._liquid, market, tenors, basis), alpha=self.workbook.alpha),
            )
            why = "which reproduces its long end"
        message = f"{hidden}. {_listed(tenors)} follow {whose} forwards {1e4 * basis:+.1f} bp, {why}."
        quotes = continued(self._liquid, market, tenors, basis)
        return quotes, (Finding("warning", "assumed", self._place, message),)

    def _longer_tenors(self) -> Floats:
        llp = self.workbook.llp
        quoted = [] if self.market_quotes is None else self.market_quotes.tenors.tolist()
        longer = sorted(tenor for tenor in self.settings.llfr_weights or quoted if tenor > llp + 1e-9)
        if not longer and not self.workbook.smith_wilson:
            longer = [llp + 10]  # the published long end implies one
        return np.array(longer, dtype=np.float64)

    def _outcome(self) -> Finding:
        alpha = {"alpha": self.workbook.alpha} if self._needs_printed_alpha else {}
        miss = self.workbook.miss(self._rebuilt(self._publishing_quotes, **alpha))
        if self._is_the_markets:
            what = "the market's own quotes"
        else:
            last = self._liquid.instruments[-1]
            what = f"{last.compounding} {last.quote} rates recovered at {_listed(self._liquid.tenors)}"
        message = f"{what} stand for it, and miss its rates by at most {1e4 * miss:.2f} bp."
        remedy = " Check that it is as EIOPA published it, and regulation.liquid_tenors"
        remedy += "." if self.workbook.smith_wilson else " and regulation.llfr_weights."
        if miss > _TOO_FAR:
            raise InputError(f"no quotes reproduce it: the closest, {what}, miss by {1e4 * miss:.1f} bp.{remedy}")
        if miss > _CLOSE:
            return Finding("warning", "recovered", self._place, f"{message} That is more than its rounding.{remedy}")
        return Finding("note", "recovered", self._place, message)


def _listed(tenors: Floats) -> str:
    return ", ".join(map(format_tenor, tenors))
