"""One panel of a chart: the lines, areas and dots that a section puts on a pair of axes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any, Literal

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.report.render._formats import cut_short
from curvecast.report.render._scales import Scale, Tick, days, number_label

COLOURS = ("#1f4e79", "#d9730d", "#2a8c6b", "#b03a48", "#7b5ea7", "#6b7280", "#3fa7d6", "#a08a00", "#d167a8", "#5c3d2e")
BLUE = COLOURS[0]
ORANGE = COLOURS[1]
RED = COLOURS[3]
GREY = COLOURS[5]
INK = "#374151"

Dashes = Literal["solid", "dashed", "dotted"]
Values = Any  # a series, an array or a list. Along x they may be dates.

_MOST_NAMES = 16  # along the x axis
_LONGEST_NAME = 18
_MOST_WHOLE_TICKS = 8


def colour_number(number: int) -> str:
    """The palette's colours, over and over."""
    return COLOURS[number % len(COLOURS)]


@dataclass(frozen=True, eq=False)
class Mark:
    """Something drawn. A point without a value breaks a line or an area."""

    shape: Literal["line", "dots", "area", "level", "upright"]  # the last two cross the whole panel
    x: Floats
    y: Floats
    colour: str
    label: str | None = None  # for the legend
    size: float = 1.5  # in pixels: the width of a line or a dot
    dashes: Dashes = "solid"
    opacity: float = 1.0
    base: Floats = field(default_factory=lambda: np.empty(0))  # an area's other edge


class Panel:
    """Marks are drawn in the order in which they are added. Without a colour, each takes the palette's next."""

    def __init__(self) -> None:
        self.marks: list[Mark] = []
        self.title = ""
        self.xlabel = ""
        self.ylabel = ""
        self.y_limits: Scale | None = None  # whatever lies beyond them is cut off
        self.names: list[Tick] = []  # in place of numbers along x
        self._whole_ticks: list[Tick] = []
        self._has_dates = False
        self._colours = cycle(COLOURS)

    def line(
        self,
        x: Values,
        y: Values,
        label: str | None = None,
        *,
        colour: str | None = None,
        dashes: Dashes = "solid",
        width: float = 1.8,
        dots: bool = False,
    ) -> str:
        """Returns the line's colour."""
        colour = colour or next(self._colours)
        self.marks.append(Mark("line", self._along(x), _floats(y), colour, label, width, dashes))
        if dots:
            self.dots(x, y, colour=colour, size=width + 3)
        return colour

    def dots(
        self, x: Values, y: Values, label: str | None = None, *, colour: str | None = None, size: float = 4
    ) -> None:
        self.marks.append(Mark("dots", self._along(x), _floats(y), colour or next(self._colours), label, size))

    def band(
        self,
        x: Values,
        low: Values,
        high: Values,
        label: str | None = None,
        *,
        colour: str = BLUE,
        opacity: float = 0.2,
    ) -> None:
        self.marks.append(
            Mark("area", self._along(x), _floats(high), colour, label, opacity=opacity, base=_floats(low))
        )

    def bars(
        self, x: Values, heights: Values, width: Values, label: str | None = None, colour: str | None = None
    ) -> None:
        """Upright from 0, each centred on its x."""
        centres = self._along(x)
        half = _floats(width) / 2
        edges = np.column_stack([centres - half, centres + half, np.full(len(centres), np.nan)]).ravel()
        tops = np.repeat(_floats(heights), 3)
        self.band(edges, np.zeros(len(tops)), tops, label, colour=colour or next(self._colours), opacity=1)

    def level(self, y: float, label: str | None = None, *, colour: str = GREY, dashes: Dashes = "solid") -> None:
        """A line across the panel."""
        self.marks.append(Mark("level", np.empty(0), _floats([y]), colour, label, 1.2, dashes))

    def upright(self, x: float, label: str | None = None, *, colour: str = GREY) -> None:
        """A line from the bottom of the panel to its top."""
        self.marks.append(Mark("upright", _floats([x]), np.empty(0), colour, label, 1.2))

    def set(self, *, title: str = "", xlabel: str = "", ylabel: str = "", xticks: Iterable[int] = ()) -> None:
        """The panel's words. `xticks` are whole numbers, such as years, between which no tick may fall."""
        self.title = title
        self.xlabel = xlabel
        self.ylabel = ylabel
        self._whole_ticks = _thinned([(tick, number_label(tick, 0)) for tick in sorted(xticks)], _MOST_WHOLE_TICKS)

    def name_places(self, names: Iterable[str]) -> None:
        """Label x = 0, 1, 2 and so on. Of many names, only some are shown."""
        self.names = _thinned(
            [(place, cut_short(name, _LONGEST_NAME)) for place, name in enumerate(names)], _MOST_NAMES
        )

    @property
    def x_scale(self) -> Scale:
        return Scale.around([mark.x for mark in self.marks])

    @property
    def y_scale(self) -> Scale:
        return self.y_limits or Scale.around([values for mark in self.marks for values in (mark.y, mark.base)])

    @property
    def x_ticks(self) -> list[Tick]:
        if self._has_dates:
            return self.x_scale.date_ticks()
        return self.names or self._whole_ticks or self.x_scale.number_ticks()

    def _along(self, x: Values) -> Floats:
        if pd.api.types.is_datetime64_any_dtype(x):
            self._has_dates = True
            return days(x)
        return _floats(x)


def _floats(values: Values) -> Floats:
    return np.asarray(values, np.float64)


def _thinned(ticks: list[Tick], most: int) -> list[Tick]:
    return ticks[:: math.ceil(len(ticks) / most) or 1]
