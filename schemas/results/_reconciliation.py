"""What the portfolio's files hold, against what stands on the balance sheet."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

_FILE = Column("file", units.TEXT, "The name of the portfolio's file.")
_SIDE = Column("side", units.TEXT, "asset or liability.")

RECONCILIATION = declare(
    ResultTable(
        "reconciliation",
        "Each file's rows and totals as they were read, and as they stand on the balance sheet.",
        keys=[
            _FILE,
            _SIDE,
            Column(
                "read_as",
                units.TEXT,
                "market value for the rows whose market value counts; amount for the others, which are valued from "
                "their nominals or payments; expected payments for a book of policies, whose name stands as the file.",
            ),
            Column("currency", units.TEXT, "The currency in which the file gives those figures."),
        ],
        values=[
            Column("rows_read", units.COUNT, "How many such rows the file has."),
            Column("total_read", units.MONEY, "The sum of their market values or amounts, in that currency."),
            Column("rows_valued", units.COUNT, "Those on the balance sheet: all, but any repaid since portfolio_date."),
            Column("total_valued", units.MONEY, "Their value, in the run's currency."),
            Column("rows_unmodelled", units.COUNT, "Those among them that are only kept at their market value."),
            Column("total_unmodelled", units.MONEY, "Their value, in the run's currency."),
        ],
    )
)

UNMODELLED = declare(
    ResultTable(
        "unmodelled",
        "Every holding that is kept at its market value without being modelled, largest first.",
        keys=[],
        values=[
            _FILE,
            Column("id", units.TEXT, "The position's name."),
            _SIDE,
            Column("value", units.MONEY, "Its value today, in the run's currency."),
            Column("reason", units.TEXT, "Why it is not modelled."),
        ],
    )
)
