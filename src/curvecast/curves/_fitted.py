"""What a curve method returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from curvecast.curves._curve import Curve
from curvecast.findings import Finding


@dataclass(frozen=True)
class FittedCurve:
    """A curve, with the parameters that its method chose and whatever it assumed."""

    curve: Curve
    parameters: Mapping[str, float] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
