"""The property module of market risk."""

from curvecast.regulation.standard_formula._module import TypedModule


class PropertyRisk(TypedModule):
    """The loss in own funds from a fall in the value of land and buildings."""

    name = "property"
    title = "property"
    setting = "property"
