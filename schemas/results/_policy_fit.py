"""How far the least-squares fit of the policies can be trusted."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

POLICY_FIT = declare(
    ResultTable(
        "policy_fit",
        "The policies' fitted best estimate less the exact one, on markets that the fit did not see.",
        keys=[Column("scenarios", units.TEXT, "Which scenarios, in words. The first row is the tail of one year.")],
        values=[
            Column("count", units.COUNT, "How many there are."),
            Column("share_outside", units.SHARE, "The share of them that lies outside the fit's design."),
            Column("valued", units.COUNT, "How many of them were valued exactly, for the errors."),
            Column("mean_error", units.CHANGE_IN_MONEY, "Negative where the fit understates the liabilities."),
            Column("typical_error", units.MONEY, "The root mean square."),
            Column("largest_error", units.MONEY, "In size."),
            Column("share_of_capital", units.SHARE, "The typical error over today's solvency capital requirement."),
            Column("tolerance", units.SHARE, "The share of capital above which there is a warning."),
        ],
    )
)

NESTED_SIMULATION = declare(
    ResultTable(
        "nested_simulation",
        "The one-year value at risk of own funds, with the policies valued in full in each scenario, and by their fit.",
        keys=[Column("level", units.CONFIDENCE_LEVEL, "That of the value at risk.")],
        values=[
            Column("model", units.TEXT, "The headline model, whose scenarios they are."),
            Column("scenarios", units.COUNT, "How many were valued both ways."),
            Column("inner_paths", units.COUNT, "The risk-neutral paths in each."),
            Column("nested", units.MONEY, "The value at risk with the policies valued in full."),
            Column("fitted", units.MONEY, "The value at risk with their least-squares fit, on the same scenarios."),
            Column("difference", units.RETURN, "By how much the fitted figure exceeds the nested one."),
            Column("tolerance", units.SHARE, "The difference, in size, above which there is a warning."),
        ],
    )
)
