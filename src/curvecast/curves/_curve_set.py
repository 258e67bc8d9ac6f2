"""All of a market's curves on one date: the one that discounts, and those that project."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from curvecast.curves._curve import Curve
from curvecast.curves._dual import DualSetup, dual_bootstrap
from curvecast.curves._fitted import FittedCurve
from curvecast.curves._market import curve_names, latest_quotes
from curvecast.curves._methods import fit_curve
from curvecast.curves._quotes import Quotes
from curvecast.curves._schedules import CalendarSchedules, PlainSchedules
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings
from curvecast.sources import Market


@dataclass(frozen=True, eq=False)
class CurveSet:
    """By name, with the curve that discounts first."""

    day: date | None
    quotes: Mapping[str, Quotes]
    curves: Mapping[str, Curve]
    parameters: Mapping[str, float]  # of the first curve's method
    findings: tuple[Finding, ...]


def dual_setup(name: str, settings: CurveSettings, built: Mapping[str, Curve], schedules: PlainSchedules) -> DualSetup:
    """`built` holds the curves before this one, in the order of `curve_names`."""
    projection, other = settings.projections[name], None
    if basis := projection.basis_to:
        if basis not in built:
            raise InputError(
                f"curve.projections.{name}.basis_to: '{basis}' must be the curve that discounts, or a "
                "projection listed before it."
            )
        # Against the overnight index, both legs pay together and the overnight one takes the spread.
        other = (built[basis], settings.projections.get(basis, projection).index)
    return DualSetup(projection.index, next(iter(built.values())), other, projection.fixed_day_count, schedules)


def build_curves(market: Market, settings: CurveSettings, as_of: date | None = None, cra: float = 0.0) -> CurveSet:
    """The curves of the last date with quotes, less `cra`. `as_of` dates an undated table, for a calendar."""
    names = curve_names(market, settings)
    day, _, findings = latest_quotes(market, settings)
    schedules = PlainSchedules()
    if settings.calendar:
        if not (start := day or as_of):
            raise InputError("curve.calendar needs a date, and the quotes have none. Give --as-of.")
        schedules = CalendarSchedules(start, settings.calendar, settings.spot_days)
    quotes, curves, parameters = dict[str, Quotes](), dict[str, Curve](), dict[str, float]()
    for name in names:
        quotes[name] = latest_quotes(market, settings, name)[1]
        try:
            if name in settings.projections:
                curves[name] = dual_bootstrap(quotes[name], dual_setup(name, settings, curves, schedules))
            else:
                fitted = _single(quotes[name].less(cra), settings if name == names[0] else CurveSettings(), schedules)
                curves[name], findings, parameters = (
                    fitted.curve,
                    findings + fitted.findings,
                    parameters or dict(fitted.parameters),
                )
        except InputError as failure:
            raise InputError(f"{market.place_of(name)}{f' on {day}' if day else ''}: {failure}") from None
    return CurveSet(day, quotes, curves, parameters, findings)


def _single(quotes: Quotes, settings: CurveSettings, schedules: PlainSchedules) -> FittedCurve:
    if not settings.calendar:
        return fit_curve(quotes, settings)
    dated = dual_bootstrap(quotes, DualSetup(1.0, fixed_day_count=settings.fixed_day_count, schedules=schedules))
    return fit_curve(Quotes.of(dated.nodes, dated.zeros, "zero", "continuous"), settings)
