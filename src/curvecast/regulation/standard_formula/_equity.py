"""The equity module of market risk."""

from curvecast.regulation.standard_formula._module import TypedModule


class EquityRisk(TypedModule):
    """The loss in own funds from a fall in share prices."""

    name = "equity"
    title = "equity"
    setting = "equity"
