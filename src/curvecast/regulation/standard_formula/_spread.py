"""The spread module of market risk."""

from curvecast.regulation.standard_formula._module import TypedModule


class SpreadRisk(TypedModule):
    """The loss in own funds from a widening of credit spreads."""

    name = "spread"
    title = "spread"
    setting = "spread"
