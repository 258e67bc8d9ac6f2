"""The published parameters of a currency on a date, each with its source, and the user's overrides."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import RegulationSettings, parse_rate

SETTING = "setting"  # the source of a value that the user gave
_LARGE_ADJUSTMENT = 0.03
_PUBLISHED = {"ufr": "ultimate forward rate", "llp": "last liquid point", "cra": "credit risk adjustment"}


@dataclass(frozen=True)
class Parameters:
    """What turns market quotes into a regulatory curve. Rates are decimals, and tenors are years."""

    ufr: float  # the ultimate forward rate, annually compounded
    llp: float = 20.0  # the last liquid point; under the 2027 rules, the first smoothing point
    cra: float = 0.0  # the credit risk adjustment, which is taken off the quotes
    va: float = 0.0  # the volatility adjustment, which is added for liabilities
    alpha: float | None = None  # the speed of convergence to the UFR; None leaves it to the regime
    currency: str | None = None
    as_of: date | None = None
    # These three belong to the 2027 rules.
    phase_in: bool = False  # whether the supervisor has approved the phase-in of alpha
    llfr_weights: tuple[tuple[float, float], ...] = ()  # (tenor, weight) in the last liquid forward rate
    llfr_from: str = "previous-tenor"  # or "previous-year": where the forward into the smoothing point starts
    sources: tuple[tuple[str, str], ...] = ()  # (parameter, where its value comes from)
    findings: tuple[Finding, ...] = ()
    convergence: float | None = (
        None  # Smith-Wilson: years from the last liquid point to the UFR, where they are special
    )

    def is_setting(self, name: str) -> bool:
        """Whether the user gave this parameter's value."""
        return (name, SETTING) in self.sources

    def with_sources(self, sources: Mapping[str, str]) -> "Parameters":
        """The same values, with these sources by parameter in place of any stated before."""
        return replace(self, sources=tuple({**dict(self.sources), **sources}.items()))

    def with_findings(self, findings: Iterable[Finding]) -> "Parameters":
        """The same values, with more findings."""
        return replace(self, findings=(*self.findings, *findings))


class _Publication(NamedTuple):
    """One row of parameters.csv."""

    printed: str  # the value as the file has it, such as 3.30%
    source: str
    is_established: bool


def regulatory_parameters(
    settings: RegulationSettings, currency: str | None = None, as_of: date | None = None
) -> Parameters:
    """The parameters of a regulatory curve: the settings that are given, and for the rest what was published.

    The UFR, the last liquid point and the CRA are looked up for the currency on that date. Without both of these
    the UFR must be a setting, and the other two default to 20 years and no adjustment.
    """
    values: dict[str, float] = {}
    sources = {"va": SETTING if settings.va else "none applied"}
    findings: list[Finding] = []
    for name, words in _PUBLISHED.items():
        given = getattr(settings, name)
        if given is not None:
            values[name] = given
            sources[name] = SETTING
        elif currency and as_of:
            publication = _publication(currency, name, as_of)
            values[name] = float(publication.printed) if name == "llp" else parse_rate(publication.printed)
            sources[name] = publication.source
            if not publication.is_established:
                message = (
                    f"the {currency} {words} on {as_of} is not established; {publication.printed} is "
                    f"{publication.source}. Check it with EIOPA and set it."
                )
                findings.append(Finding("warning", "not established", f"regulation.{name}", message))
    for name, adjustment in (("va", settings.va), ("cra", settings.cra or 0.0)):
        if abs(adjustment) > _LARGE_ADJUSTMENT:
            message = f"{1e4 * adjustment:,.0f} bp is far beyond the usual. Check the unit: 14bp is 0.14%, or 0.0014."
            findings.append(Finding("warning", "implausible", f"regulation.{name}", message))
    if "ufr" not in values:
        raise InputError(
            "A regulatory curve needs an ultimate forward rate. Give --ufr (such as 3.3%), "
            "or --currency and --as-of for the published one."
        )
    special_period = _in_force(currency, "convergence", as_of) if currency and as_of else None
    if special_period:
        sources["convergence"] = special_period.source
    return Parameters(
        ufr=values["ufr"],
        llp=values.get("llp", Parameters.llp),
        cra=values.get("cra", Parameters.cra),
        va=settings.va,
        alpha=settings.alpha,
        currency=currency,
        as_of=as_of,
        phase_in=settings.phase_in,
        llfr_weights=tuple(settings.llfr_weights.items()),
        llfr_from=settings.llfr_from,
        sources=tuple(sources.items()),
        findings=tuple(findings),
        convergence=float(special_period.printed) if special_period else None,
    )


@cache
def _rows() -> list[dict[str, str]]:
    return list(csv.DictReader((files(__package__) / "parameters.csv").read_text("utf-8").splitlines()))


def _in_force(currency: str, name: str, as_of: date) -> _Publication | None:
    for row in _rows():
        is_wanted = row["currency"] == currency.upper() and row["parameter"] == name
        is_in_force = row["from"] <= as_of.isoformat() <= (row["to"] or date.max.isoformat())
        if is_wanted and is_in_force:
            return _Publication(row["value"], row["source"], is_established=row["established"] != "no")
    return None


def _publication(currency: str, name: str, as_of: date) -> _Publication:
    if publication := _in_force(currency, name, as_of):
        return publication
    known = ", ".join(sorted({row["currency"] for row in _rows()}))
    raise InputError(
        f"regulation.{name}: there is no {_PUBLISHED[name]} for {currency}, only for {known}. "
        "Set ufr, llp and cra yourself."
    )
