"""Stresses, and what they do to solvency."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

_METHOD = Column(
    "method", units.TEXT, "How it was built: ica, pca, historical, basel, episode, own, conditional or reverse."
)
_SCENARIO = Column("scenario", units.TEXT, "The stress's name.")

STRESSES = declare(
    ResultTable(
        "stresses",
        "Solvency after each stress, the worst first. One whose curve cannot be extrapolated has no figures.",
        keys=[_METHOD, _SCENARIO],
        values=[
            Column("rank", units.ORDINAL, "Its place by loss; 1 loses most."),
            Column("loss", units.MONEY, "The fall in own funds."),
            Column("own_funds", units.MONEY, "Own funds after it."),
            Column("requirement", units.MONEY, "The capital requirement after it."),
            Column("solvency_ratio", units.SOLVENCY_RATIO, "The solvency ratio after it."),
        ],
    )
)

STRESS_SHOCKS = declare(
    ResultTable(
        "stress_shocks",
        "Each stress's move of the curve that discounts.",
        keys=[_METHOD, _SCENARIO, Column("tenor", units.TENOR, "The rate's tenor.")],
        values=[Column("shock", units.RATE_CHANGE, "The change in the continuous zero rate.")],
    )
)

REVERSE_STRESSES = declare(
    ResultTable(
        "reverse_stresses",
        "How plausible the likeliest move is that reaches a given loss or solvency ratio.",
        keys=[Column("scenario", units.TEXT, "The loss or the ratio that is reached.")],
        values=[
            Column(
                "standard_deviations",
                units.STATISTIC.with_digits(1),
                "The move's size, in standard deviations of past changes.",
            ),
            Column("exceeded_share", units.SHARE, "Of the past changes, those that would have reached it."),
        ],
    )
)

COMPONENT_DEPENDENCE = declare(
    ResultTable(
        "component_dependence",
        "The dependence left between the components of a stress method. Independent ones give 0.",
        keys=[Column("method", units.TEXT, "ica or pca.")],
        values=[
            Column("squared_cross_cumulants", units.STATISTIC, "The sum of the squared fourth-order cross-cumulants."),
            Column(
                "largest_correlation_of_sizes",
                units.STATISTIC,
                "The largest correlation between two components' absolute deviations.",
            ),
        ],
    )
)
