"""A part of the firm's books: one portfolio, at one age, held so many times."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from curvecast._numeric import Floats
from curvecast.valuation._exposure import Exposure
from curvecast.valuation._ladders import Fixing
from curvecast.valuation._run_off import RunOff


@dataclass(frozen=True, eq=False)
class Lot:
    """Today's portfolio is one lot. Each plan year's purchases and new business are further ones.

    Attributes:
        run_off: Its positions, one by one.
        exposure: What is left of one unit of them, in the form in which it is revalued.
        age: The whole years that they have run off.
        units: How many times the firm holds them: a number, or (paths,). Negative for a shortfall that is borrowed.
        fixings: By curve, the rates of the floating periods that began during the past year.
        is_renewed: Whether they were bought anew, so that today's fixings no longer apply.
        is_diversified: Whether each position stands for many small names, and so bears no concentration charge.
    """

    run_off: RunOff
    exposure: Exposure
    age: int = 0
    units: float | Floats = 1.0
    fixings: Mapping[str, Fixing] = field(default_factory=dict)
    is_renewed: bool = False
    is_diversified: bool = False
