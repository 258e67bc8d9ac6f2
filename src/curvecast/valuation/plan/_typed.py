"""The typed charges and volumes of each plan year."""

from typing import Any

from curvecast.errors import InputError
from curvecast.schemas import SolvencySettings, VolumeSettings, in_year, validate_settings
from curvecast.valuation.plan._defaults import rates_by_step

_CHARGES = (
    *("equity", "property", "spread", "currency", "concentration"),
    *("default", "life", "health", "non_life", "other_risks", "operational"),
    *("absorption", "deferred_tax_limit", "minimum", "minimum_floor"),
)
_VOLUMES = "volumes."
_GROW_WITH_BENEFITS = ("guaranteed", "discretionary", "unit_linked", "non_life", "capital_at_risk")
_PREMIUMS = ("life_premiums", "non_life_premiums")


def check_plan(settings: SolvencySettings) -> None:
    """Raise now what the plan's ratings and typed figures would raise in one of its years."""
    rates_by_step(settings.plan)
    for year in range(1, settings.years + 1):
        settings_in(settings, year)


def settings_in(settings: SolvencySettings, year: int, central_growth: float = 1.0) -> SolvencySettings:
    """The settings with a plan year's figures in place of today's.

    The formula scales typed provisions by the growth of the benefits. A year's stated ones are those of the central
    plan, where that growth is `central_growth`, so it is taken out of them here.
    """
    paths = settings.plan.charges
    if not paths:
        return settings
    _check_names(settings)
    values: dict[str, Any] = settings.model_dump(exclude={"plan"})
    for key, figures in paths.items():
        if not key.startswith(_VOLUMES):
            values[key] = in_year(figures, year)
            continue
        name = key.removeprefix(_VOLUMES)
        volumes = values["volumes"]
        if name in _PREMIUMS and f"{key}_before" not in paths:
            volumes[f"{name}_before"] = volumes[name] if year == 1 else in_year(figures, year - 1)
        is_scaled = name in _GROW_WITH_BENEFITS and central_growth > 0
        volumes[name] = in_year(figures, year) / (central_growth if is_scaled else 1.0)
    return validate_settings(SolvencySettings, values, f"solvency.plan.charges, year {year}")


def _check_names(settings: SolvencySettings) -> None:
    known = [*_CHARGES, *(_VOLUMES + name for name in VolumeSettings.model_fields)]
    for key in settings.plan.charges:
        place = f"solvency.plan.charges.{key}"
        if key not in known:
            raise InputError(f"{place}: no such figure can follow a path. Choose from {', '.join(known)}.")
        if key.startswith(_VOLUMES) and settings.volumes is None:
            raise InputError(f"{place}: there are no volumes for today. Give them under solvency.volumes.")
        if key == "minimum" and not (settings.minimum or settings.volumes):
            raise InputError(f"{place}: there is none for today. Give it as solvency.minimum.")
