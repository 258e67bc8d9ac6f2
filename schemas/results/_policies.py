"""The built-in model's policies on today's market."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

ALL_PRODUCTS = "all"  # the row of `policy_products` for the whole book

_VALUES = [
    Column("best_estimate", units.MONEY, "The best estimate of the policies, including their accounts."),
    Column(
        "time_value",
        units.MONEY,
        "The time value of options and guarantees: the best estimate less the value on one path of forward rates.",
    ),
    Column("standard_error", units.MONEY, "The Monte Carlo error of the best estimate, and of the time value."),
    Column("guaranteed", units.MONEY, "The best estimate without future bonuses."),
    Column("discretionary", units.MONEY, "The value of future bonuses."),
]

POLICIES = declare(
    ResultTable(
        "policies",
        "The value of each model point.",
        keys=[Column("id", units.TEXT, "The model point's name.")],
        values=[*_VALUES, Column("product", units.TEXT, "The product: with-profit, unit-linked or annuity-option.")],
    )
)

POLICY_PRODUCTS = declare(
    ResultTable(
        "policy_products",
        "The value of each product's policies, and the leakage test: whether the flows explain the assets.",
        keys=[
            Column("product", units.TEXT, f"with-profit, unit-linked or annuity-option; {ALL_PRODUCTS} for the sum.")
        ],
        values=[
            Column("model_points", units.COUNT, "The number of model points."),
            *_VALUES,
            Column("assets", units.MONEY, "What the projection starts with: the accounts, and any reserve."),
            Column("dividends", units.MONEY, "The value of the fees and margins that shareholders receive."),
            Column("injections", units.MONEY, "The value of what they pay in for shortfalls, guarantees and expenses."),
            Column("final_reserve", units.MONEY, "The value of the reserve that policies leave behind."),
            Column(
                "leakage",
                units.CHANGE_IN_MONEY,
                "The assets and injections, less the best estimate, dividends and final reserve. It is 0 on average.",
            ),
            Column("leakage_error", units.MONEY, "The Monte Carlo error of the leakage."),
        ],
    )
)

POLICY_ASSUMPTIONS = declare(
    ResultTable(
        "policy_assumptions",
        "The assumptions on which the policies are projected.",
        keys=[Column("assumption", units.TEXT, "The subject of the assumption.")],
        values=[Column("value", units.TEXT, "What is assumed, in words.")],
    )
)
