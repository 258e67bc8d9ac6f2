"""Today's balance sheet, and its sensitivity to rates."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare
from curvecast.schemas.results._shared_columns import CURVE, SERIES, TENOR

_PER_BASIS_POINT = units.CHANGE_IN_MONEY.with_digits(3)

BALANCE_SHEET = declare(
    ResultTable(
        "balance_sheet",
        "Today's balance sheet under the rules in force.",
        keys=[
            Column(
                "item",
                units.TEXT,
                "The line of the balance sheet: assets, liabilities, own funds, and risk margin if there is one.",
            )
        ],
        values=[
            Column(
                "value",
                units.MONEY,
                "The value of the line. Own funds are assets less liabilities less the risk margin.",
            ),
            Column("duration", units.YEARS, "The mean time to the payments, weighted by their present values."),
            Column(
                "effective_duration",
                units.YEARS,
                "The relative loss of value per unit of a parallel rise in rates, with the curve extrapolated again.",
            ),
            Column("change_per_bp", _PER_BASIS_POINT, "The change in value for a parallel rise of one basis point."),
        ],
    )
)

POSITIONS = declare(
    ResultTable(
        "positions",
        "Each row of the portfolio, valued, and each book of policies. Lots of one holding may share an id.",
        keys=[],
        values=[
            Column("id", units.TEXT, "The position's name."),
            Column("side", units.TEXT, "The side of the balance sheet: asset or liability."),
            Column("kind", units.TEXT, "The kind of instrument, or book for a book of policies."),
            Column("amount", units.MONEY, "The amount in the portfolio, in its own currency."),
            Column(
                "currency",
                units.TEXT,
                "The position's currency. Only a run with several currencies has this column.",
                is_optional=True,
            ),
            Column("value", units.MONEY, "The position's value today, in the run's currency."),
            Column(
                "spread",
                units.RATE_CHANGE,
                "The spread over the market curve that matches its market value; for a swap, a margin on its index.",
            ),
            Column(
                "duration",
                units.YEARS,
                "The mean time to its payments, weighted by their present values. It is empty for a swap.",
            ),
            Column("class", units.TEXT, "The class of asset, as the standard formula uses it.", is_optional=True),
            Column(
                "rating",
                units.NUMBER,
                "The credit quality step, from 0 (the best) to 6. It is empty if the position is unrated.",
                is_optional=True,
            ),
            Column("issuer", units.TEXT, "The name of the issuer.", is_optional=True),
        ],
    )
)

BOOKS = declare(
    ResultTable(
        "books",
        "Each book of liabilities that react to the market, under the rules in force.",
        keys=[Column("book", units.TEXT, "The book's name.")],
        values=[
            Column("best_estimate", units.MONEY, "The book's best estimate today."),
            Column("expected_payments", units.MONEY, "The present value of its expected payments."),
            Column(
                "residual",
                units.MONEY,
                "The best estimate less the present value of the expected payments. It runs off over the plan.",
            ),
            Column(
                "discretionary",
                units.MONEY,
                "The value of the book's future discretionary benefits. It is empty if they are not known.",
            ),
            Column(
                "unit_linked",
                units.MONEY,
                "The unit-linked part of the best estimate. It is empty if the book has none.",
            ),
        ],
    )
)

CASH_FLOWS = declare(
    ResultTable(
        "cash_flows",
        "Undiscounted payments by year. Floating payments are taken at today's forward rates, and a book of "
        "policies contributes its expected payments.",
        keys=[Column("year", units.ORDINAL, "The year from the valuation date in which they fall; 0 is today.")],
        values=[
            Column("assets", units.MONEY, "The payments that the assets bring in that year."),
            Column("liabilities", units.MONEY, "The payments on the liabilities in that year, net of premiums."),
        ],
    )
)

KEY_RATES = declare(
    ResultTable(
        "key_rates",
        "The effect of moving one rate at a time. Each move fades to nothing at the neighbouring tenors.",
        keys=[SERIES],
        values=[
            CURVE,
            TENOR,
            Column("asset_duration", units.YEARS.with_digits(2), "The key-rate duration of the assets."),
            Column("liability_duration", units.YEARS.with_digits(2), "The key-rate duration of the liabilities."),
            Column("change_per_bp", _PER_BASIS_POINT, "The change in own funds for a rise of one basis point."),
        ],
    )
)

MOVEMENT = declare(
    ResultTable(
        "movement",
        "The change since last month, one cause at a time.",
        keys=[
            Column(
                "step",
                units.TEXT,
                "last month and this month are levels. Between them stands each cause's part of the change: rules, "
                "time, curve, other markets, portfolio and model.",
            )
        ],
        values=[
            Column("own_funds", units.MONEY, "Own funds."),
            Column("charge", units.MONEY, "The standard formula's interest-rate charge."),
            Column(
                "value_at_risk", units.MONEY, "The headline model's 99.5% value at risk, at the horizon nearest a year."
            ),
            Column("requirement", units.MONEY, "The solvency capital requirement, with today's typed charges."),
            Column("solvency_ratio", units.SOLVENCY_RATIO, "Own funds over that requirement."),
        ],
    )
)
