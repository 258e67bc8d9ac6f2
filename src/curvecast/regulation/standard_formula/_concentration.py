"""The concentration module of market risk."""

from curvecast.regulation.standard_formula._module import TypedModule


class ConcentrationRisk(TypedModule):
    """The charge for holding too much of a single name."""

    name = "concentration"
    title = "concentration"
    setting = "concentration"
