"""The operational risk module."""

from curvecast.regulation.standard_formula._module import TypedModule


class OperationalRisk(TypedModule):
    """The charge for failures of processes, people and systems. It is added without diversification."""

    name = "operational"
    title = "operational"
    setting = "operational"
