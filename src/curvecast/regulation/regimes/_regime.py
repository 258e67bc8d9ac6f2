"""What every regime's rules can do once they are calibrated to one day's quotes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Protocol

from curvecast._numeric import Floats
from curvecast.curves import Curve, Quotes
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.regulation._parameters import Parameters

Direction = Literal["up", "down"]
SAME_TENOR = 1e-9  # years; tenors that are closer than this count as one


class RegulatoryCurves(NamedTuple):
    """The two curves that a regime makes of one set of quotes."""

    basic: Curve  # the basic risk-free curve
    liability: Curve  # with the volatility adjustment, if there is one


@dataclass(frozen=True)
class Regime(ABC):
    """A regime's curve rules as calibrated on one day, to be applied to that day's quotes or to any others.

    Quotes may be a batch. A scenario that the rules cannot extrapolate then gives NaN, and the rest go on.
    """

    parameters: Parameters  # with the last liquid point and alpha as used, and the calibration's findings

    def __init_subclass__(cls) -> None:
        """A subclass that shocks in its own way must not inherit a short cut past that."""
        if "shocked" in vars(cls) and "shocked_from" not in vars(cls):
            cls.shocked_from = Regime.shocked_from  # type: ignore[method-assign]

    @abstractmethod
    def curves(self, quotes: Quotes) -> RegulatoryCurves:
        """The regulatory curves of market quotes, which are gross of the credit risk adjustment."""

    @abstractmethod
    def shocked(self, quotes: Quotes, direction: Direction) -> RegulatoryCurves:
        """The curves after the standard formula's shock."""

    def shocked_from(self, quotes: Quotes, unshocked: RegulatoryCurves, direction: Direction) -> RegulatoryCurves:
        """As `shocked`, for a caller who has the quotes' curves already."""
        return self.shocked(quotes, direction)

    def later(self, years: int) -> "Regime":
        """The rules so many years into a business plan; only parameters with a legal schedule change."""
        return self

    def adjusted(self, va_change: float, ufr_change: float) -> "Regime":
        """The rules after changes in the volatility adjustment and in the ultimate forward rate, as decimals."""
        if not (va_change or ufr_change):
            return self
        used = self.parameters
        return replace(self, parameters=replace(used, va=used.va + va_change, ufr=used.ufr + ufr_change))

    def described(self) -> list[tuple[str, float, str]]:
        """Every parameter in use: its name, its value and its source."""
        return [(name, getattr(self.parameters, name), source) for name, source in self.parameters.sources]

    def shocked_parameters(self, quotes: Quotes, direction: Direction) -> dict[str, float]:
        """Those of the `described` parameters that the standard formula's shock changes, by name."""
        return {}


class CurveRules(Protocol):
    """How a regime builds its curve and shocks it. Each subclass of `Regime` that a rulebook names is one."""

    def calibrate(self, quotes: Quotes, parameters: Parameters) -> Regime: ...

    def shock(self, tenors: Floats, rates: Floats, direction: Direction) -> Floats: ...


def with_quoted_llp(parameters: Parameters, quotes: Quotes) -> Parameters:
    """The parameters with a last liquid point that is quoted: if theirs is not, the quote before it, with a warning."""
    llp = parameters.llp
    liquid_tenors = quotes.up_to(llp).tenors
    if not len(liquid_tenors):
        raise InputError(f"no quote is as short as the last liquid point, {llp:g} years. Set a longer llp.")
    longest = float(liquid_tenors[-1])
    quoted = replace(parameters, llp=longest)
    if longest > llp - SAME_TENOR:
        return quoted
    message = f"{llp:g} years is not quoted, so extrapolation starts at the quote before it, {longest:g} years."
    warning = Finding("warning", "last liquid point", "regulation.llp", message)
    return quoted.with_sources({"llp": "the longest liquid quote"}).with_findings([warning])


def check_direction(direction: Direction) -> None:
    """Refuse a misspelt direction, which would otherwise pass for one of the two."""
    if direction not in ("up", "down"):
        raise InputError(f"direction: {direction!r} is unknown. Choose 'up' or 'down'.")
