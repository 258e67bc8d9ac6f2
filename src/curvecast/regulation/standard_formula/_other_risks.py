"""The risks of the basic requirement beside market risk."""

from curvecast.regulation.standard_formula._module import TypedModule


class OtherRisks(TypedModule):
    """Underwriting and counterparty default risk, as one charge that is already diversified between them."""

    name = "other_risks"
    title = "underwriting and default"
    setting = "other_risks"
