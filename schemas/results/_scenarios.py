"""Each model's scenarios, and the losses under them."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare
from curvecast.schemas.results._shared_columns import (
    CURVE,
    HORIZON,
    KIND,
    MODEL,
    SERIES,
    SERIES_VALUE,
    TENOR,
    quantile_columns,
)

_LEVEL = Column("level", units.CONFIDENCE_LEVEL, "The confidence level of the value at risk.")
_TAIL_RISK = [
    Column("value_at_risk", units.MONEY, "The loss that is exceeded with a probability of 1 less the level."),
    Column("expected_shortfall", units.MONEY, "The mean loss in that worst share of the scenarios."),
    Column("standard_error", units.MONEY, "The Monte Carlo error of the value at risk."),
]

RISK = declare(
    ResultTable(
        "risk",
        "The loss of own funds when the horizon's move is applied at once to today's balance sheet.",
        keys=[MODEL, HORIZON, _LEVEL],
        values=[
            *_TAIL_RISK,
            Column(
                "interest_value_at_risk",
                units.MONEY,
                "The value at risk with other markets and the risk margin held, as the interest-rate charge counts it.",
            ),
            Column(
                "not_valued",
                units.COUNT,
                "The number of scenarios that are left out, because their curve cannot be extrapolated.",
            ),
        ],
    )
)

SCENARIO_QUANTILES = declare(
    ResultTable(
        "scenario_quantiles",
        "The distribution of each series on the way to the horizon. Rates are continuous zero rates.",
        keys=[MODEL, HORIZON, Column("step", units.ORDINAL, "Steps ahead, in the horizon's unit."), SERIES],
        values=[
            CURVE,
            TENOR,
            KIND,
            Column("current", SERIES_VALUE, "Today's value."),
            Column("mean", SERIES_VALUE, "The point forecast."),
            *quantile_columns(SERIES_VALUE, "the scenarios"),
        ],
    )
)

LOSS_DISTRIBUTION = declare(
    ResultTable(
        "loss_distribution",
        "A histogram of the loss of own funds.",
        keys=[MODEL, HORIZON, Column("loss_from", units.MONEY, "The bin's lower edge.")],
        values=[
            Column("loss_to", units.MONEY, "The bin's upper edge."),
            Column("share", units.SHARE.with_digits(2), "The share of the scenarios whose loss falls in the bin."),
        ],
    )
)

CONTRIBUTIONS = declare(
    ResultTable(
        "contributions",
        "Each maturity bucket's part of the value at risk. The parts add up to it.",
        keys=[
            MODEL,
            HORIZON,
            _LEVEL,
            Column(
                "bucket", units.TEXT, "A range of tenors, another risk, or what they lose together beyond their sum."
            ),
        ],
        values=[
            Column(
                "loss",
                units.MONEY,
                "The mean loss if only this bucket moved, in the scenarios around the value at risk.",
            )
        ],
    )
)

ENVELOPES = declare(
    ResultTable(
        "envelopes",
        "The band that holds a whole curve at the horizon.",
        keys=[MODEL, HORIZON, SERIES],
        values=[
            CURVE,
            TENOR,
            Column("level", units.CONFIDENCE_LEVEL, "The chance that the whole curve lies inside."),
            Column("low", units.RATE, "The band's lower edge."),
            Column("high", units.RATE, "The band's upper edge."),
        ],
    )
)

BOND_RETURNS = declare(
    ResultTable(
        "bond_returns",
        "Price returns, without carry, of bonds that are at par today.",
        keys=[MODEL, HORIZON, Column("years", units.ORDINAL, "The bond's term in years.")],
        values=[
            Column("coupon", units.RATE.with_digits(2), "Its annual coupon."),
            *quantile_columns(units.RETURN, "its return"),
        ],
    )
)

SHARE_RISK = declare(
    ResultTable(
        "share_risk",
        "The risk of each holding of shares on its own.",
        keys=[MODEL, HORIZON, SERIES, _LEVEL],
        values=[Column("amount", units.MONEY, "The holding's value today."), *_TAIL_RISK],
    )
)

MARTINGALE_TESTS = declare(
    ResultTable(
        "martingale_tests",
        "Whether the risk-neutral paths give back today's prices: a row for each year and asset.",
        keys=[],
        values=[
            Column("year", units.YEARS.with_digits(0), "The time from today."),
            Column("asset", units.TEXT, "Cash, a bond or equity, where the set has an equity index.", is_optional=True),
            Column("tenor", units.TENOR, "The term of the zero bond at that time; 0 is cash, and equity has none."),
            Column(
                "ratio",
                units.RATIO.with_digits(5),
                "The asset's mean deflated price, divided by its price today. It should be 1.",
            ),
            Column("standard_error", units.RATIO.with_digits(5), "The Monte Carlo error of the ratio."),
            Column("standard_errors_off", units.STATISTIC, "The ratio's distance from 1, in standard errors."),
        ],
    )
)

_RISK = Column(
    "risk", units.TEXT, "A currency's interest rates or exchange rate, shares, property, funds or credit spreads."
)

RISK_SPLIT = declare(
    ResultTable(
        "risk_split",
        "The 99.5% value at risk by risk, where the scenarios move more than one.",
        keys=[MODEL, HORIZON, _RISK],
        values=[
            Column(
                "part",
                units.MONEY,
                "The mean loss if only this risk moved, in the scenarios around the value at risk. The parts add up "
                "to the value at risk.",
            ),
            Column("alone", units.MONEY, "The value at risk if nothing else moved."),
        ],
    )
)

RISKS_LEFT_OUT = declare(
    ResultTable(
        "risks_left_out",
        "Risks that have no history, so that the value at risk and the plan leave them out.",
        keys=[_RISK],
        values=[
            Column("positions", units.COUNT, "The number of positions that bear the risk."),
            Column("value", units.MONEY, "The value of those positions: assets less liabilities."),
        ],
        section="What drives the figures",
    )
)
