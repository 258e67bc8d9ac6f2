"""A proxy of the firm's own model: its fit, and how far it can be trusted."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

_GROUP = Column(
    "group",
    units.TEXT,
    "The group of points. The group tail holds unseen scenarios near the capital quantile; other unseen, "
    "the remaining validation points; shocks, those of the standard formula; and fitted, the other points "
    "of the fit.",
)

PROXY = declare(
    ResultTable(
        "proxy",
        "The proxy in use, in one row.",
        keys=[Column("design", units.TEXT, "The design's name, with which the ids of its points begin.")],
        values=[
            Column("date", units.DATE, "The design's valuation date."),
            Column("points", units.COUNT, "The number of points that the firm's model valued."),
            Column("factors", units.COUNT, "The number of factors in the polynomial."),
            Column("terms", units.COUNT, "The number of terms in the polynomial."),
            Column("base_value", units.MONEY, "The firm's best estimate at the base point."),
            Column("best_estimate", units.MONEY, "The proxy's best estimate on today's market."),
            Column("capital", units.MONEY, "Today's solvency capital requirement, against which errors are set."),
            Column("tolerance", units.SHARE, "The error in the tail, as a share of capital, that is a warning."),
            Column("payments", units.TEXT, "Where the run-off comes from: given or implied."),
            Column("fixed_bonuses", units.TEXT, "Where results with bonuses fixed are known: all, shocks or none."),
        ],
    )
)

PROXY_VALIDATION = declare(
    ResultTable(
        "proxy_validation",
        "The proxy's best estimate less the firm's own, by group of points.",
        keys=[_GROUP],
        values=[
            Column("points", units.COUNT, "The number of points in the group."),
            Column(
                "mean_error",
                units.CHANGE_IN_MONEY,
                "The mean error. It is negative where the proxy understates the liabilities.",
            ),
            Column("typical_error", units.MONEY, "The root mean square of the errors."),
            Column("largest_error", units.MONEY, "The largest absolute error."),
            Column(
                "standard_error",
                units.MONEY,
                "The root mean square of the standard errors of the firm's own results. The proxy's errors include "
                "this noise.",
            ),
            Column("share_of_capital", units.SHARE, "The typical error over the solvency capital requirement."),
        ],
    )
)

PROXY_POINTS = declare(
    ResultTable(
        "proxy_points",
        "Each point of the design, as the firm's model and the proxy value it.",
        keys=[Column("id", units.TEXT, "The point's id in the design.")],
        values=[
            _GROUP,
            Column("best_estimate", units.MONEY, "The best estimate from the firm's model."),
            Column("proxy", units.MONEY, "The best estimate from the proxy."),
            Column("error", units.CHANGE_IN_MONEY, "The proxy's best estimate less the firm's."),
        ],
    )
)

PROXY_TERMS = declare(
    ResultTable(
        "proxy_terms",
        "The proxy's polynomial, beside its zero bonds. Each factor is 0 at the base point and at most 1 in size.",
        keys=[Column("term", units.TEXT, "A product of powers of the factors.")],
        values=[
            Column("coefficient", units.CHANGE_IN_MONEY, "What the term adds to the best estimate when its value is 1.")
        ],
    )
)

PROXY_COVERAGE = declare(
    ResultTable(
        "proxy_coverage",
        "How many scenarios lie outside the proxy's design, where it is continued in a straight line.",
        keys=[Column("scenarios", units.TEXT, "The set of scenarios that is checked.")],
        values=[
            Column("count", units.COUNT, "The number of scenarios in the set."),
            Column(
                "outside",
                units.COUNT,
                "The number of scenarios in which some factor is beyond its range in the design.",
            ),
            Column("share_outside", units.SHARE, "The share of the scenarios that lie outside the design."),
            Column("factor", units.TEXT, "The factor that is most often beyond its range; empty if none is."),
        ],
    )
)
