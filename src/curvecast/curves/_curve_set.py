"""All of a market's curves on one date: the one that discounts, and those that project."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from curvecast.curves._arguments import check_market, check_settings
from curvecast.curves._curve import Curve
from curvecast.curves._fitted import FittedCurve
from curvecast.curves._methods import fit_curve
from curvecast.curves._projections import building_order, dual_setup
from curvecast.curves.bootstraps._dual import DualSetup, dual_bootstrap
from curvecast.curves.quotes._latest import latest_quotes, required_discount_curve
from curvecast.curves.quotes._quotes import Instrument, Quotes
from curvecast.curves.quotes._roles import curve_roles
from curvecast.curves.quotes._schedules import CalendarSchedules, PlainSchedules
from curvecast.errors import InputError
from curvecast.findings import Finding
from curvecast.schemas import CurveSettings
from curvecast.sources import Market


@dataclass(frozen=True, eq=False)
class CurveSet:
    """A market's curves on one date, and the quotes that they were built from, by the curve's name."""

    day: date | None  # None for an undated table
    quotes: Mapping[str, Quotes]  # as the market gave them, gross of any credit risk adjustment
    curves: Mapping[str, Curve]
    parameters: Mapping[str, float]  # of the method that fitted the discount curve
    findings: tuple[Finding, ...]
    discount: str = ""  # the name of the curve that discounts; unless stated, the first one given

    def __post_init__(self) -> None:
        if not self.discount:
            object.__setattr__(self, "discount", next(iter(self.curves), ""))
        elif self.discount not in self.curves:
            raise InputError(f"discount: there is no curve '{self.discount}'. Choose from {', '.join(self.curves)}.")


def build_curves(market: Market, settings: CurveSettings, as_of: date | None = None, cra: float = 0.0) -> CurveSet:
    """All of a market's curves on the last date with quotes.

    The discount curve is fitted by the method in `settings`, and projection curves are bootstrapped against it.
    Any other curve is bootstrapped alone. The credit risk adjustment `cra`, a decimal, is taken off the quotes of
    all but the projection curves. `as_of` dates an undated table, which a calendar needs.
    """
    check_market("build_curves, market", market)
    check_settings("build_curves, settings", settings)
    roles = curve_roles(market, settings)
    discount = required_discount_curve(market, roles)
    day, _, findings = latest_quotes(market, settings)
    schedules = _schedules(settings, day or as_of)
    quotes = {name: latest_quotes(market, settings, name)[1] for name in roles.names}
    curves: dict[str, Curve] = {}
    parameters: dict[str, float] = {}
    for name in building_order(roles, settings):
        try:
            if name in settings.projections:
                curves[name] = dual_bootstrap(quotes[name], dual_setup(name, settings, curves, discount, schedules))
                continue
            own_settings = settings if name == discount else CurveSettings()
            fitted = _single_curve(quotes[name].less(cra), own_settings, schedules)
        except InputError as failure:
            when = f" on {day}" if day else ""
            raise InputError(f"{market.place_of(name)}{when}: {failure}") from None
        curves[name] = fitted.curve
        findings += fitted.findings
        if name == discount:
            parameters = dict(fitted.parameters)
    as_listed = {name: curves[name] for name in roles.names}
    return CurveSet(day, quotes, as_listed, parameters, findings, discount)


def _schedules(settings: CurveSettings, day: date | None) -> PlainSchedules:
    if not settings.calendar:
        return PlainSchedules()
    if day is None:
        raise InputError("curve.calendar needs a date, and the quotes have none. Give --as-of.")
    return CalendarSchedules(day, settings.calendar, settings.spot_days)


def _single_curve(quotes: Quotes, settings: CurveSettings, schedules: PlainSchedules) -> FittedCurve:
    """A curve that discounts its own instruments. On a calendar, they first become zero rates at their true dates."""
    if not settings.calendar:
        return fit_curve(quotes, settings)
    dated = dual_bootstrap(quotes, DualSetup(index=1.0, fixed_day_count=settings.fixed_day_count, schedules=schedules))
    zero_rates = [
        Instrument(float(node), "zero", "continuous", bonds=quoted.bonds)
        for node, quoted in zip(dated.nodes, quotes.instruments, strict=True)
    ]
    return fit_curve(Quotes(tuple(zero_rates), dated.zeros), settings)
