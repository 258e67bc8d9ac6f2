"""A proxy of the firm's own model: its fit, and how far it can be trusted."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare

_GROUP = Column(
    "group",
    units.TEXT,
    "tail: unseen scenarios near the capital quantile; other unseen: the remaining validation points; shocks: those "
    "of the standard formula; fitted: the other points of the fit.",
)

PROXY = declare(
    ResultTable(
        "proxy",
        "The proxy in use, in one row.",
        keys=[Column("design", units.TEXT, "What the ids of its points begin with.")],
        values=[
            Column("date", units.DATE, "The design's valuation date."),
            Column("points", units.COUNT, "How many the firm valued."),
            Column("factors", units.COUNT, "Of the polynomial."),
            Column("terms", units.COUNT, "Of the polynomial."),
            Column("base_value", units.MONEY, "The firm's best estimate at the base point."),
            Column("best_estimate", units.MONEY, "The proxy's, on today's market."),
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
            Column("points", units.COUNT, "How many there are."),
            Column("mean_error", units.CHANGE_IN_MONEY, "Negative where the proxy understates the liabilities."),
            Column("typical_error", units.MONEY, "The root mean square."),
            Column("largest_error", units.MONEY, "In size."),
            Column("standard_error", units.MONEY, "The root mean square of the firm's own, which the errors include."),
            Column("share_of_capital", units.SHARE, "The typical error over the solvency capital requirement."),
        ],
    )
)

PROXY_POINTS = declare(
    ResultTable(
        "proxy_points",
        "Each point of the design, as the firm's model and the proxy value it.",
        keys=[Column("id", units.TEXT, "As in the design.")],
        values=[
            _GROUP,
            Column("best_estimate", units.MONEY, "The firm's."),
            Column("proxy", units.MONEY, "The proxy's."),
            Column("error", units.CHANGE_IN_MONEY, "The proxy's less the firm's."),
        ],
    )
)

PROXY_TERMS = declare(
    ResultTable(
        "proxy_terms",
        "The proxy's polynomial, beside its zero bonds. Each factor is 0 at the base point and at most 1 in size.",
        keys=[Column("term", units.TEXT, "A product of powers of the factors.")],
        values=[Column("coefficient", units.CHANGE_IN_MONEY, "What the term adds to the best estimate at 1.")],
    )
)

PROXY_COVERAGE = declare(
    ResultTable(
        "proxy_coverage",
        "How many scenarios lie outside the proxy's design, where it is continued in a straight line.",
        keys=[Column("scenarios", units.TEXT, "Which scenarios.")],
        values=[
            Column("count", units.COUNT, "How many there are."),
            Column("outside", units.COUNT, "Those with some factor beyond its range in the design."),
            Column("share_outside", units.SHARE, "Their share."),
            Column("factor", units.TEXT, "The factor that is most often beyond its range; empty if none is."),
        ],
    )
)
