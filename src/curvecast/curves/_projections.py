"""What each projection curve is bootstrapped against, and so in which order a market's curves are built."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from curvecast.curves._curve import Curve
from curvecast.curves.bootstraps._dual import DualSetup, OtherLeg
from curvecast.curves.quotes._roles import CurveRoles
from curvecast.curves.quotes._schedules import PlainSchedules
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings


def building_order(roles: CurveRoles, settings: CurveSettings) -> list[str]:
    """The curves' names as listed, but with each projection after the one that its basis swaps are quoted against."""
    against = {name: projection.basis_to for name, projection in settings.projections.items() if projection.basis_to}
    for name, other in against.items():
        if other != roles.discount and other not in roles.projections:
            raise InputError(
                f"curve.projections.{name}.basis_to: '{other}' must be the curve that discounts, or another projection."
            )
    try:
        TopologicalSorter({name: [other] for name, other in against.items()}).prepare()
    except CycleError as cycle:
        names = cycle.args[1]
        raise InputError(
            f"curve.projections.{names[0]}.basis_to: it leads in a circle ({', '.join(reversed(names))}). "
            "Quote one of these curves by swaps, or against the curve that discounts."
        ) from None
    ordered: list[str] = []

    def add(name: str) -> None:
        if name in against:
            add(against[name])
        if name not in ordered:
            ordered.append(name)

    for name in roles.names:
        add(name)
    return ordered


def dual_setup(
    name: str, settings: CurveSettings, built: Mapping[str, Curve], discount: str, schedules: PlainSchedules
) -> DualSetup:
    """What the projection curve `name` is bootstrapped against.

    `built` holds the curves before it in the `building_order`, among them the one named `discount`.
    """
    projection = settings.projections[name]
    other_leg = None
    if projection.basis_to:
        # Against the overnight index, both legs pay together and the overnight one takes the spread.
        other_index = settings.projections.get(projection.basis_to, projection).index
        other_leg = OtherLeg(built[projection.basis_to], other_index)
    return DualSetup(projection.index, built[discount], other_leg, projection.fixed_day_count, schedules)
