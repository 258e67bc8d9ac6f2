"""How far the least-squares fit of the policies can be trusted."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

POLICY_FIT = declare(
    ResultTable(
        "policy_fit",
        "The error of the policies' least-squares fit: the fitted best estimate less the exact one, on "
        "markets that the fit did not see.",
        keys=[
            Column(
                "scenarios",
                units.TEXT,
                "The set of scenarios, in words. The first row is the tail of the one-year scenarios.",
            )
        ],
        values=[
            Column("count", units.COUNT, "The number of scenarios in the set."),
            Column("share_outside", units.SHARE, "The share of them that lies outside the fit's design."),
            Column("valued", units.COUNT, "The number of scenarios that were valued exactly, to measure the errors."),
            Column(
                "mean_error",
                units.CHANGE_IN_MONEY,
                "The mean error. It is negative where the fit understates the liabilities.",
            ),
            Column("typical_error", units.MONEY, "The root mean square of the errors."),
            Column("largest_error", units.MONEY, "The largest absolute error."),
            Column("share_of_capital", units.SHARE, "The typical error over today's solvency capital requirement."),
            Column("tolerance", units.SHARE, "The share of capital above which there is a warning."),
        ],
    )
)

NESTED_SIMULATION = declare(
    ResultTable(
        "nested_simulation",
        "The one-year value at risk of own funds, with the policies valued in full in each scenario, and by their fit.",
        keys=[Column("level", units.CONFIDENCE_LEVEL, "The confidence level of the value at risk.")],
        values=[
            Column("model", units.TEXT, "The headline model, whose scenarios they are."),
            Column("scenarios", units.COUNT, "The number of scenarios that were valued both ways."),
            Column("inner_paths", units.COUNT, "The number of risk-neutral paths in each scenario."),
            Column("nested", units.MONEY, "The value at risk with the policies valued in full."),
            Column("fitted", units.MONEY, "The value at risk with their least-squares fit, on the same scenarios."),
            Column("difference", units.RETURN, "By how much the fitted figure exceeds the nested one."),
            Column("tolerance", units.SHARE, "The absolute difference above which the run warns."),
        ],
    )
)
