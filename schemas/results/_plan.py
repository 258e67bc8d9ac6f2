"""The business plan on its central path, alone and under each stress."""

from dataclasses import replace

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare
from curvecast.schemas.results._solvency import BREACHES

_PLAN = Column("plan", units.TEXT, "The plan: central, or the name of the stress that strikes it.")
_YEAR = Column("year", units.ORDINAL, "The year of the plan; 0 is today.")
_FUTURE_YEAR = replace(_YEAR, meaning="The year of the plan.")

PLAN = declare(
    ResultTable(
        "plan",
        "Solvency at each year end of the central plan, and of that plan under each stress.",
        keys=[_PLAN, _YEAR],
        values=[
            Column("strikes_in", units.ORDINAL, "The year in which the stress strikes; 0 for the central plan."),
            Column("regime", units.TEXT, "The rules that apply at that year end."),
            Column("own_funds", units.MONEY, "Own funds, after the risk margin and that year's dividend."),
            Column("risk_margin", units.MONEY, "The risk margin."),
            Column("requirement", units.MONEY, "The solvency capital requirement."),
            Column("minimum", units.MONEY, "The minimum capital requirement; empty without one."),
            Column("solvency_ratio", units.SOLVENCY_RATIO, "Own funds over the requirement."),
            Column("dividend", units.MONEY, "The dividend that is declared at that year end."),
            Column(
                "dividend_held_back",
                units.MONEY,
                "The part of the planned dividend that was not declared, in order to protect the ratio.",
            ),
        ],
    )
)

PLAN_CAPITAL = declare(
    ResultTable(
        "plan_capital",
        "The capital requirement by module, at each year end of each plan.",
        keys=[
            _PLAN,
            _YEAR,
            Column("module", units.TEXT, "The module, named as in `capital`. A missing module has no row."),
        ],
        values=[Column("charge", units.MONEY, "The module's charge.")],
    )
)

PLAN_LIQUIDITY = declare(
    ResultTable(
        "plan_liquidity",
        "The cash that falls due in each year of each plan, against what comes in and what could be sold.",
        keys=[_PLAN, _FUTURE_YEAR],
        values=[
            Column("benefits", units.MONEY, "The liabilities' outgoing payments."),
            Column("dividend", units.MONEY, "The dividend of the year before, which is paid as this year begins."),
            Column("repayment", units.MONEY, "The repayment of money that was borrowed for a shortfall."),
            Column("due", units.MONEY, "The sum of the benefits, the dividend and the repayment."),
            Column(
                "received",
                units.MONEY,
                "Premiums, coupons, redemptions, income and cash held, with the net interest to the year end.",
            ),
            Column(
                "liquid_assets",
                units.MONEY,
                "Government bonds of the EEA, bonds rated BBB or better and shares of type 1 that were held through "
                "the year, at its closing values. Empty if the portfolio gives no class or rating.",
            ),
            Column(
                "cover",
                units.SOLVENCY_RATIO,
                "Cash received plus liquid assets, divided by what is due. It is empty if nothing is due.",
            ),
            Column("borrowed", units.MONEY, "What is owed for shortfalls at the year end."),
        ],
    )
)

PLAN_CHANGE = declare(
    ResultTable(
        "plan_change",
        "Each year's change in own funds by cause, in each plan.",
        keys=[_PLAN, _FUTURE_YEAR],
        values=[
            Column("opening", units.MONEY, "Own funds at the year's start."),
            Column(
                "returns",
                units.CHANGE_IN_MONEY,
                "Interest, spreads, income and the central path's moves, less the interest on the liabilities.",
            ),
            Column("rules", units.CHANGE_IN_MONEY, "What a change in the law does to the best estimate."),
            Column("defaults", units.CHANGE_IN_MONEY, "The loss from expected defaults."),
            Column("stress", units.CHANGE_IN_MONEY, "The effect of the stress, in the year in which it strikes."),
            Column(
                "new_business", units.CHANGE_IN_MONEY, "The first premiums of the new business, less its best estimate."
            ),
            Column("risk_margin", units.CHANGE_IN_MONEY, "The fall in the risk margin, from all causes."),
            Column("dividend", units.CHANGE_IN_MONEY, "The dividend that is declared."),
            Column("closing", units.MONEY, "Own funds at the year's end."),
        ],
    )
)

PLAN_BREACHES = declare(
    ResultTable(
        "plan_breaches",
        "The chance that own funds fall below a threshold, if a stress strikes on top of the simulated paths.",
        keys=[replace(_PLAN, meaning="The name of the stress."), *BREACHES.keys],
        values=[*BREACHES.values, Column("paths", units.COUNT, "The number of paths that could be valued.")],
    )
)
