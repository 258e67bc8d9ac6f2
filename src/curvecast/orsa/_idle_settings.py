"""Settings that are valid, and count for nothing because of another."""

from collections.abc import Iterator, Mapping
from typing import Any

from curvecast.findings import Finding
from curvecast.schemas import RunConfig, SolvencySettings, repeated_tenors


def overruled_findings(config: RunConfig) -> Iterator[Finding]:
    """A warning for each setting that is given, and that another one makes void."""
    solvency = config.solvency
    defaults = SolvencySettings()
    has_other_risks = solvency.other_risks or "other_risks" in solvency.plan.charges
    if solvency.other_correlation != defaults.other_correlation and not has_other_risks:
        message = (
            "it is for other_risks alone, which is not given. The correlations of default, life, health and non_life "
            "are the standard formula's: override them under solvency.parameters."
        )
        yield Finding("warning", "not used", "solvency.other_correlation", message)
    if solvency.reinvestment != defaults.reinvestment and solvency.plan.mix:
        message = "net cash buys plan.mix, so it is not used. Remove it, and give the mix's bonds their `term`."
        yield Finding("warning", "not used", "solvency.reinvestment", message)
    for name, stress in config.stress.scenarios.items():
        year = solvency.plan.stresses.get(name)
        if year and stress.year and year != stress.year:
            message = f"it strikes in year {year}, as solvency.plan.stresses says, and not in {stress.year}. Keep one."
            yield Finding("warning", "not used", f"stress.scenarios.{name}.year", message)


def repeated_tenor_findings(values: Mapping[str, Any]) -> Iterator[Finding]:
    """A warning for each tenor that is written in two ways. `values` are valid settings, as they were written."""
    by_place = {"regulation.llfr_weights": _under(values, "regulation", "llfr_weights")}
    for code in _under(values, "currencies"):
        by_place[f"currencies.{code}.llfr_weights"] = _under(values, "currencies", code, "llfr_weights")
    for name, shock in _under(values, "stress", "shocks").items():
        by_place[f"stress.shocks.{name}"] = shock
    for place, by_tenor in by_place.items():
        if repeated := repeated_tenors(by_tenor):
            yield Finding("warning", "not used", place, f"{repeated} are the same tenor; the second counts. Keep one.")


def _under(values: Mapping[str, Any], *keys: str) -> Mapping[str, Any]:
    """The group of settings under these keys; empty if there is none."""
    for key in keys:
        group = values.get(key)
        values = group if isinstance(group, Mapping) else {}
    return values
