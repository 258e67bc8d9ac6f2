"""The published parameters of a currency on a date, each with its source, and the user's overrides."""

import csv
from dataclasses import dataclass
from datetime import date
from importlib.resources import files

from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import RegulationSettings, parse_rate

_NAMES = {"ufr": "ultimate forward rate", "llp": "last liquid point", "cra": "credit risk adjustment"}


@dataclass(frozen=True)
class Parameters:
    """What turns market quotes into a regulatory curve. Rates are decimals."""

    ufr: float
    llp: float = 20.0
    cra: float = 0.0
    va: float = 0.0
    alpha: float | None = None
    currency: str | None = None
    as_of: date | None = None
    phase_in: bool = False
    llfr_weights: tuple[tuple[float, float], ...] = ()
    llfr_from: str = "previous-tenor"
    sources: tuple[tuple[str, str], ...] = ()  # (parameter, where its value comes from)
    findings: tuple[Finding, ...] = ()


def regulatory_parameters(
    settings: RegulationSettings, currency: str | None = None, as_of: date | None = None
) -> Parameters:
    """The settings that are given, and for the rest what was published for the currency on that date."""
    values: dict[str, float] = {}
    sources, findings = {"va": "setting" if settings.va else "none applied"}, []
    for name, words in _NAMES.items():
        if (given := getattr(settings, name)) is not None:
            values[name], sources[name] = given, "setting"
        elif currency and as_of:
            row = _published(currency, name, as_of)
            values[name] = float(row["value"]) if name == "llp" else parse_rate(row["value"])
            sources[name] = row["source"]
            if row["established"] == "no":
                message = (
                    f"the {currency} {words} on {as_of} is not established; {row['value']} is "
                    f"{row['source']}. Check it with EIOPA and set it."
                )
                findings.append(Finding("warning", "not established", f"regulation.{name}", message))
        elif name == "ufr":
            raise InputError(
                "A regulatory curve needs an ultimate forward rate. Give --ufr (such as 3.3%), "
                "or --currency and --as-of for the published one."
            )
    return Parameters(
        values["ufr"],
        values.get("llp", 20.0),
        values.get("cra", 0.0),
        currency=currency,
        as_of=as_of,
        phase_in=settings.phase_in,
        llfr_weights=tuple(settings.llfr_weights.items()),
        llfr_from=settings.llfr_from,
        va=settings.va,
        alpha=settings.alpha,
        sources=tuple(sources.items()),
        findings=tuple(findings),
    )


def _published(currency: str, name: str, as_of: date) -> dict[str, str]:
    rows = list(csv.DictReader((files(__package__) / "parameters.csv").read_text("utf-8").splitlines()))
    for row in rows:
        applies = row["from"] <= as_of.isoformat() <= (row["to"] or "9999")
        if applies and (row["currency"], row["parameter"]) == (currency.upper(), name):
            return row
    known = ", ".join(sorted({row["currency"] for row in rows}))
    raise InputError(
        f"regulation.{name}: there is no {_NAMES[name]} for {currency}, only for {known}. "
        "Set ufr, llp and cra yourself."
    )
