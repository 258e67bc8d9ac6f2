"""The summary of a backfill."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

_WHOLE_MONEY = units.MONEY.with_digits(0)
_FIGURES = {
    "assets": "The value of the assets.",
    "liabilities": "The best estimate of the liabilities.",
    "own_funds": "Own funds.",
    "risk_margin": "The risk margin.",
    "charge": "The standard formula's interest-rate charge.",
    "requirement": "The solvency capital requirement.",
}

BACKFILL_SUMMARY = declare(
    ResultTable(
        "backfill_summary",
        "A backfill's `summary.csv`: each month under the rules then in force. A failed one has no figures.",
        keys=[Column("as_of", units.DATE, "The month end.")],
        values=[
            Column("outcome", units.TEXT, "What happened to the month: done, skipped or failed."),
            Column("remark", units.TEXT, "Why the month failed or was computed again, and any other remark on it."),
            Column("run", units.TEXT, "The run's folder."),
            *(Column(name, _WHOLE_MONEY, meaning, is_optional=True) for name, meaning in _FIGURES.items()),
            Column("solvency_ratio", units.SOLVENCY_RATIO, "Own funds over the requirement.", is_optional=True),
        ],
        other_columns=Column("value_at_risk_(each horizon)", _WHOLE_MONEY, "The headline model's 99.5% value at risk."),
    )
)
