"""Capital: the standard formula, and solvency today and over the plan."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, UnitByRow, declare
from curvecast.schemas.results._keys import Measure
from curvecast.schemas.results._shared_columns import REGIME, quantile_columns

_OWN_FUNDS = Column("own_funds", units.MONEY, "Assets less liabilities less the risk margin.")
_MEASURE_UNIT = UnitByRow("measure", {Measure.SOLVENCY_RATIO: units.SOLVENCY_RATIO}, otherwise=units.MONEY)

STANDARD_FORMULA = declare(
    ResultTable(
        "standard_formula",
        "The balance sheet before and after the standard formula's interest-rate shocks. Bonuses react to them.",
        keys=[REGIME, Column("shock", units.TEXT, "The interest-rate shock: none, up or down.")],
        values=[
            Column("assets", units.MONEY, "The value of the assets."),
            Column("liabilities", units.MONEY, "The best estimate of the liabilities."),
            _OWN_FUNDS,
            Column("loss", units.MONEY, "The fall in own funds. The larger loss is the charge."),
            Column("risk_margin", units.MONEY, "The risk margin, which the shocks leave unchanged."),
        ],
    )
)

SHOCK_RECORD = declare(
    ResultTable(
        "shock_record",
        "How often a rate, a year later, lay beyond the standard formula's shocks.",
        keys=[REGIME, Column("tenor", units.TENOR, "The rate's tenor.")],
        values=[
            Column("origins", units.COUNT, "The number of month ends that have a rate both then and a year later."),
            Column(
                "below", units.COUNT, "The number of those month ends after which the rate ended below the down shock."
            ),
            Column(
                "above", units.COUNT, "The number of those month ends after which the rate ended above the up shock."
            ),
        ],
    )
)

SOLVENCY = declare(
    ResultTable(
        "solvency",
        "Today's solvency under each regime. The table `run` names the one in force.",
        keys=[REGIME],
        values=[
            _OWN_FUNDS,
            Column("risk_margin", units.MONEY, "The risk margin."),
            Column("charge", units.MONEY, "The standard formula's interest-rate charge, net of what bonuses absorb."),
            Column("requirement", units.MONEY, "The solvency capital requirement, with the modules of `capital`."),
            Column("solvency_ratio", units.SOLVENCY_RATIO, "Own funds over the requirement; infinite without one."),
        ],
    )
)

PROJECTION = declare(
    ResultTable(
        "projection",
        "Solvency at each year end of the plan, over the headline model's paths.",
        keys=[
            Column("measure", units.TEXT, "The figure, named as in `solvency`."),
            Column("year", units.ORDINAL, "The year of the plan; 0 is today."),
        ],
        values=[
            Column("regime", units.TEXT, "The rules that apply in that year."),
            *quantile_columns(_MEASURE_UNIT, "the figure"),
            Column(
                "not_valued",
                units.COUNT,
                "The number of paths that are left out, because their curve cannot be extrapolated.",
            ),
        ],
    )
)

BREACHES = declare(
    ResultTable(
        "breaches",
        "The chance that own funds fall below a threshold during the plan.",
        keys=[
            Column("threshold", units.TEXT, "The minimum requirement, a ratio of 100%, or the firm's own limit."),
            Column("year", units.ORDINAL, "The year of the plan."),
        ],
        values=[
            Column(
                "at_year_end_share",
                units.SHARE,
                "The share of the paths that are below the threshold at that year end.",
            ),
            Column(
                "by_year_end_share",
                units.SHARE,
                "The share of the paths that have been below the threshold at any year end so far.",
            ),
            Column("standard_error", units.SHARE.with_digits(2), "The Monte Carlo error of `by_year_end_share`."),
        ],
    )
)
