"""Scenarios whose regulatory curve cannot be extrapolated: they are counted and named, and nothing stands in."""

from curvecast._numeric import Flags
from curvecast.findings import Finding

REMEDY = "If regulation.alpha is set, remove it, so that alpha is searched in each; otherwise check the moves."


def most_are_unvalued(is_valued: Flags) -> bool:
    """Whether too few scenarios or paths have a value for any figure to rest on them."""
    return bool(is_valued.mean() < 0.5)


def unvalued_findings(place: str, unvalued: int, total: int, what: str) -> tuple[Finding, ...]:
    """A warning, if any of so many scenarios or paths has no value. `what` is their name, in the plural."""
    if not unvalued:
        return ()
    message = (
        f"in {unvalued:,} of {total:,} {what} the regulatory curve cannot be extrapolated to positive discount "
        f"factors, so the figures leave them out. {REMEDY}"
    )
    return (Finding("warning", "extrapolation", place, message),)
