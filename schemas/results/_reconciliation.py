"""What the portfolio's files hold, against what stands on the balance sheet."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

_FILE = Column("file", units.TEXT, "The name of the portfolio's file.")
_SIDE = Column("side", units.TEXT, "The side of the balance sheet: asset or liability.")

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
                "What was read. It is market value for the rows whose market value counts; amount for the others, "
                "which are valued from their nominals or payments; and expected payments for a book of policies, "
                "whose name stands as the file.",
            ),
            Column("currency", units.TEXT, "The currency in which the file gives those figures."),
        ],
        values=[
            Column("rows_read", units.COUNT, "How many such rows the file has."),
            Column("total_read", units.MONEY, "The sum of their market values or amounts, in that currency."),
            Column(
                "rows_valued",
                units.COUNT,
                "The number of those rows on the balance sheet. Only rows that were repaid since portfolio_date are "
                "left out.",
            ),
            Column("total_valued", units.MONEY, "The value of the rows on the balance sheet, in the run's currency."),
            Column(
                "rows_unmodelled", units.COUNT, "The number of valued rows that are only kept at their market value."
            ),
            Column(
                "total_unmodelled",
                units.MONEY,
                "The value of the rows that are only kept at their market value, in the run's currency.",
            ),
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
            Column("value", units.MONEY, "The position's value today, in the run's currency."),
            Column("reason", units.TEXT, "Why it is not modelled."),
        ],
    )
)
