"""The market curve's methods, by name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from curvecast.curves._bootstrap import bootstrap
from curvecast.curves._curve import Curve
from curvecast.curves._quotes import Quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings


@dataclass(frozen=True)
class FittedCurve:
    """A curve, with the parameters that its method chose and whatever it assumed."""

    curve: Curve
    parameters: Mapping[str, float] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


MARKET_METHODS: dict[str, Callable[[Quotes, CurveSettings], FittedCurve]] = {
    "log-linear": lambda quotes, _: FittedCurve(bootstrap(quotes))
}


def fit_curve(quotes: Quotes, settings: CurveSettings) -> FittedCurve:
    """One date's market curve by `settings.method`."""
    if settings.method not in MARKET_METHODS:
        raise InputError(f"curve.method: '{settings.method}' is unknown. Choose from {', '.join(MARKET_METHODS)}.")
    return MARKET_METHODS[settings.method](quotes, settings)
