"""The currency module of market risk."""

from curvecast.regulation.standard_formula._module import TypedModule


class CurrencyRisk(TypedModule):
    """The loss in own funds from a move in exchange rates."""

    name = "currency"
    title = "currency"
    setting = "currency"
