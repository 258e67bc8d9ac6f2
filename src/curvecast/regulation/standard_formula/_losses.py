"""What the standard formula is computed from: the losses under its shocks, and the size of the business."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from curvecast._numeric import Floats


@dataclass(frozen=True, eq=False)
class MarketLosses:
    """The falls in own funds under the market shocks, in the home currency. A gain is negative.

    Each is a number, or an array by scenario.

    Attributes:
        interest_up: When interest rates are shocked up, summed over all currencies.
        interest_down: Likewise, when they are shocked down.
        equity_type_1: On shares of type 1, with the strategic ones of that type.
        equity_type_2: On all other shares, infrastructure and funds.
        property: On land and buildings.
        spread: On bonds and loans; None if the portfolio gives no class or rating.
        concentration: The charge over all names; None likewise.
        currency: By the code of each foreign currency, the loss if it rises and the loss if it falls.
        net: The losses when future bonuses react, if they can. The others are then gross: bonuses keep their value.
    """

    interest_up: float | Floats
    interest_down: float | Floats
    equity_type_1: float | Floats = 0.0
    equity_type_2: float | Floats = 0.0
    property: float | Floats = 0.0
    spread: float | Floats | None = None
    concentration: float | Floats | None = None
    currency: Mapping[str, tuple[float | Floats, float | Floats]] = field(default_factory=dict)
    net: "MarketLosses | None" = None


@dataclass(frozen=True, eq=False)
class Volumes:
    """The size of the insurance business in the market at hand. Each is a number, or an array by scenario.

    Attributes:
        best_estimate: Of the insurance liabilities, without the risk margin, in the home currency.
        growth: Their value over today's. The provisions and the capital at risk that the user typed grow with it.
        guaranteed: The guaranteed benefits of those reacting books that tell them from the discretionary ones.
        discretionary: Their future discretionary benefits.
        unit_linked: The books' unit-linked business.
        knows_discretionary: False if a book's bonuses absorb losses, and it cannot say how much they are worth.
        life: By life shock, the books' loss. Empty if none of them knows it.
    """

    best_estimate: float | Floats = 0.0
    growth: float | Floats = 1.0
    guaranteed: float | Floats = 0.0
    discretionary: float | Floats = 0.0
    unit_linked: float | Floats = 0.0
    knows_discretionary: bool = True
    life: Mapping[str, Floats] = field(default_factory=dict)
