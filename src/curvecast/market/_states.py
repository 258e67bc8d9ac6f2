"""One date's market under each regime's rules."""

from collections.abc import Mapping

from curvecast.market._state import MarketState


class MarketStates(dict[str, MarketState]):
    """Market states by the name of their regime. It is empty where the files hold only prices.

    Attributes:
        regime_in_force: The name of the regime by which the firm reports on that date.
    """

    def __init__(self, states: Mapping[str, MarketState], regime_in_force: str) -> None:
        super().__init__(states)
        self.regime_in_force = regime_in_force

    @classmethod
    def of(cls, states: Mapping[str, MarketState]) -> "MarketStates":
        """The states as they are. Of a plain mapping, which cannot name the regime in force, that is the first."""
        return states if isinstance(states, cls) else cls(states, next(iter(states), ""))

    @property
    def in_force(self) -> MarketState:
        """The market under the rules by which the firm reports."""
        return self[self.regime_in_force]
