"""A design: the points that the firm's model values, as a table and back."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

import numpy as np
import pandas as pd

from curvecast._numeric import Flags
from curvecast.errors import InputError
from curvecast.liabilities.proxy._points import DRIVER_KINDS, YEARS, Driver, MarketPoints

LIABILITY_COLUMNS = [f"{year:.0f}Y" for year in YEARS]
MARKET_COLUMNS = [f"market {tenor}" for tenor in LIABILITY_COLUMNS]
TAIL = "tail"  # the label of a validation point near the capital quantile
LEAST_FITTING_POINTS = 24
LEAST_VALIDATION_POINTS = 8
_ID = re.compile(r"(?P<design>P(?P<day>\d{8})-[0-9a-f]{6})-\d+(?:-(?P<label>.+))?")


class Role(StrEnum):
    """What a point is for."""

    BASE = "base"  # the market on the design's date
    SHOCK = "shock"  # a shock of the standard formula, or the base under the other regime
    FIT = "fit"
    VALIDATION = "validation"  # never fitted to


def design_of(point_id: str) -> str:
    """The name of the design that a point's id belongs to; empty if it is no such id."""
    match = _ID.fullmatch(point_id)
    return match["design"] if match else ""


@dataclass(frozen=True, eq=False)
class Design:
    """Points with their ids and roles; the base point is the first.

    An id reads `P20251231-3fa9c2-007-shares`: the design's date, a hash of its points, a number and perhaps a label.
    So results for another design cannot pass for this one's.
    """

    ids: tuple[str, ...]
    roles: tuple[Role, ...]
    points: MarketPoints

    @classmethod
    def of(cls, day: date, points: MarketPoints, roles: Sequence[Role], labels: Sequence[str]) -> "Design":
        """Give new points their ids. A label may be empty."""
        numbers = np.hstack([points.liability, points.market, points.levels]).round(9) + 0.0  # no negative zero
        digest = hashlib.sha256(numbers.tobytes() + repr(points.drivers).encode()).hexdigest()[:6]
        width = len(str(len(points)))
        ids = [f"P{day:%Y%m%d}-{digest}-{row:0{width}}-{label}".rstrip("-") for row, label in enumerate(labels, 1)]
        return cls(tuple(ids), tuple(roles), points)

    @classmethod
    def from_table(cls, table: pd.DataFrame, place: str) -> "Design":
        """From the rows of `to_table`, in any order. `place` names their file in an error."""
        _check_ids(table, place)
        others = [name for name in table if name not in {"id", "role", *LIABILITY_COLUMNS, *MARKET_COLUMNS}]
        drivers = [_driver(name, place) for name in others]
        rows = table.sort_values("id").sort_values("role", key=lambda roles: roles != Role.BASE, kind="stable")
        points = MarketPoints(
            np.log1p(rows[LIABILITY_COLUMNS].to_numpy()),
            np.log1p(rows[MARKET_COLUMNS].to_numpy()),
            tuple(drivers),
            rows[others].to_numpy(dtype=np.float64),
        )
        design = cls(tuple(rows["id"]), tuple(map(Role, rows["role"])), points)
        _check_roles(design, place)
        return design

    def to_table(self) -> pd.DataFrame:
        """`id`, `role`, both curves as annually compounded zero rates, and the drivers' levels."""
        points = self.points
        numbers = np.hstack([np.expm1(points.liability), np.expm1(points.market), points.levels])
        columns = [*LIABILITY_COLUMNS, *MARKET_COLUMNS, *map(str, points.drivers)]
        named = pd.DataFrame({"id": self.ids, "role": [role.value for role in self.roles]})
        return pd.concat([named, pd.DataFrame(numbers, columns=columns)], axis="columns")

    @property
    def name(self) -> str:
        """What all its ids begin with."""
        return design_of(self.ids[0])

    @property
    def day(self) -> date:
        """The valuation date that it was made for."""
        return datetime.strptime(self.name[1:9], "%Y%m%d").date()

    @property
    def labels(self) -> list[str]:
        """For each point, what follows its number; often nothing."""
        return [match["label"] or "" for match in map(_ID.fullmatch, self.ids) if match]

    def has_role(self, role: Role) -> Flags:
        """(points,)."""
        return np.array([own is role for own in self.roles])


def _driver(heading: str, place: str) -> Driver:
    if driver := Driver.named(heading):
        return driver
    raise InputError(
        f"{place}: the column '{heading}' is no risk factor, whose heading starts with one of "
        f"{', '.join(DRIVER_KINDS)}. Remove it."
    )


def _check_ids(table: pd.DataFrame, place: str) -> None:
    first = design_of(table["id"].iloc[0])
    for point_id in table["id"]:
        if not first or design_of(point_id) != first:
            raise InputError(
                f"{place}: the id '{point_id}' is not of one design with the others. Use the file as "
                "`curvecast proxy design` wrote it."
            )
    if pd.isna(pd.to_datetime(first[1:9], format="%Y%m%d", errors="coerce")):
        raise InputError(f"{place}: its ids hold no date. Use the file as `curvecast proxy design` wrote it.")


def _check_roles(design: Design, place: str) -> None:
    remedy = "Put the missing rows back, or write a new design."
    if design.roles.count(Role.BASE) != 1:
        raise InputError(f"{place}: it has {design.roles.count(Role.BASE)} base points, and needs one. {remedy}")
    for role, least in ((Role.FIT, LEAST_FITTING_POINTS), (Role.VALIDATION, LEAST_VALIDATION_POINTS)):
        if design.roles.count(role) < least:
            raise InputError(
                f"{place}: {design.roles.count(role)} points have the role {role}, and a proxy needs at least "
                f"{least}. {remedy}"
            )
    if TAIL not in design.labels:
        raise InputError(f"{place}: no validation point lies in the tail, so the proxy cannot be tested. {remedy}")
