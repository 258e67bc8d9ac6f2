"""The history behind the models, and its factors."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare
from curvecast.schemas.results._shared_columns import CURVE, SERIES, TENOR

_DATE = Column("date", units.DATE, "A month end, or the data's own date if it is less frequent.")
_CHANGE = units.Unit("a rate as a decimal, or the logarithm of a price", notation=units.Notation.SIGNIFICANT, digits=4)
_SERIES_VALUE = units.Unit("a rate as a decimal, or a price", notation=units.Notation.SIGNIFICANT, digits=6)

HISTORY = declare(
    ResultTable(
        "history",
        "The series that the models were given. Rates are continuous zero rates, unless a curve is modelled as quoted.",
        keys=[_DATE],
        values=[],
        other_columns=Column(
            "(each series)",
            _SERIES_VALUE,
            "The value of the series on that date. It is empty where the series has none.",
        ),
    )
)

CHANGE_STATISTICS = declare(
    ResultTable(
        "change_statistics",
        "Statistics of each series' changes from one date to the next.",
        keys=[SERIES],
        values=[
            Column("changes", units.COUNT, "The number of changes."),
            Column("mean_change", _CHANGE, "The mean of the changes."),
            Column("deviation", _CHANGE, "The standard deviation of the changes."),
            Column("skewness", units.NUMBER, "The skewness of the changes."),
            Column("kurtosis", units.NUMBER, "The kurtosis of the changes, which is 3 for a normal distribution."),
            Column("ljung_box", units.NUMBER, "The Ljung-Box statistic of the changes, to lag 20."),
            Column("ljung_box_p", units.P_VALUE, "The p-value of `ljung_box`."),
            Column(
                "absolute_ljung_box",
                units.NUMBER,
                "The Ljung-Box statistic of the absolute changes, which shows whether volatility clusters.",
            ),
            Column("absolute_ljung_box_p", units.P_VALUE, "The p-value of `absolute_ljung_box`."),
        ],
    )
)

COMPONENTS = declare(
    ResultTable(
        "components",
        "The principal components of monthly changes in the curve that discounts.",
        keys=[Column("component", units.TEXT, "The component: PC1, PC2 or PC3.")],
        values=[
            Column("variance_share", units.SHARE, "The share of the changes' variance that the component explains."),
            Column("deviation", units.RATE_CHANGE, "The standard deviation of its score."),
        ],
    )
)

COMPONENT_LOADINGS = declare(
    ResultTable(
        "component_loadings",
        "The shapes of the principal components in `components`.",
        keys=[SERIES],
        values=[CURVE, TENOR],
        other_columns=Column("(each component)", units.NUMBER, "The series' move for a score of 1."),
    )
)

FACTORS = declare(
    ResultTable(
        "factors",
        "The Nelson-Siegel factors of the curve that discounts.",
        keys=[_DATE],
        values=[
            Column("level", units.RATE, "The rate that long tenors tend to."),
            Column("slope", units.RATE, "The short rate less the level."),
            Column("curvature", units.RATE, "The weight of the hump at middle tenors."),
            Column("fit_error", units.RATE_CHANGE, "The root mean squared error of the fit, over the tenors."),
        ],
    )
)
