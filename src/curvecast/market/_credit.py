"""The groups of bonds whose credit spreads a stress can move apart."""

from typing import NamedTuple

BOND_CLASSES = ("corporate", "covered", "other-government", "eea-government")
STEPS = (0, 1, 2, 3, 4, 5, 6, None)
_GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")


class CreditGrade(NamedTuple):
    """The bonds of one class and one rating."""

    holding_class: str
    step: int | None  # the credit quality step, from 0 (AAA) to 6; None if unrated

    @property
    def rating(self) -> str:
        """The step as a rating without its notch, such as `BBB`."""
        return "unrated" if self.step is None else _GRADES[self.step]

    def __str__(self) -> str:
        return f"{self.holding_class} {self.rating}"


CREDIT_GRADES = tuple(CreditGrade(holding_class, step) for holding_class in BOND_CLASSES for step in STEPS)
