"""How far ahead a forecast looks."""

import re
from dataclasses import dataclass
from typing import Literal, cast

from curvecast.errors import InputError

Unit = Literal["d", "w", "m", "q"]
UNIT_NAMES: dict[Unit, str] = {"d": "day", "w": "week", "m": "month", "q": "quarter"}
STEPS_A_YEAR: dict[Unit, int] = {"d": 252, "w": 52, "m": 12, "q": 4}
MOST_YEARS = 150
MOST_STEPS = 5_040  # twenty years of trading days


@dataclass(frozen=True)
class Horizon:
    """`10d` is ten observed trading days, `1w` a week, `12m` and `1y` twelve month ends, `4q` four quarters."""

    text: str
    steps: int
    unit: Unit

    @classmethod
    def parse(cls, text: "str | Horizon") -> "Horizon":
        if isinstance(text, Horizon):
            return text
        match = re.fullmatch(r"([1-9]\d{0,99})\s*([dwmqy])", text.strip().lower())
        if not match:
            raise InputError(f"'{text}' is not a horizon. Write it like 10d, 1w or 12m.")
        if match[2] == "y":
            horizon = cls(text.strip(), 12 * int(match[1]), "m")
        else:
            horizon = cls(text.strip(), int(match[1]), cast(Unit, match[2]))
        longest = min(MOST_STEPS, MOST_YEARS * STEPS_A_YEAR[horizon.unit])
        if horizon.steps > longest:
            raise InputError(
                f"'{text}' is over the limit of {longest:,} {UNIT_NAMES[horizon.unit]}s for a horizon. Choose a "
                "shorter one."
            )
        return horizon

    @property
    def years(self) -> float:
        return self.steps / STEPS_A_YEAR[self.unit]

    def __str__(self) -> str:
        """In words, for a reader."""
        count, word = (self.years, "year") if self.years % 1 == 0 else (self.steps, UNIT_NAMES[self.unit])
        return f"{count:g} {word}{'s' if count > 1 else ''}"
