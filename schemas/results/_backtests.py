"""The models' forecasts from past dates, and how good they were."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, UnitByRow, declare
from curvecast.schemas.results._shared_columns import (
    CURVE,
    HORIZON,
    KIND,
    MODEL,
    NO_CURVE,
    ORIGIN,
    SERIES,
    SERIES_DISTANCE,
    SERIES_VALUE,
    TARGET,
    TENOR,
    quantile_columns,
)

_SCORES = {
    "rmse": "root mean squared error",
    "crps": "continuous ranked probability score",
    "pinball": "mean pinball loss of the quantiles",
    "interval_score_90": "interval score at 90%",
    "interval_score_95": "interval score at 95%",
    "interval_score_99": "interval score at 99%",
}
_SPAN = [
    Column(
        "origins",
        units.COUNT,
        "The number of origins that are scored. An origin is a past date from which a forecast was made.",
    ),
    Column("first_origin", units.DATE, "The first origin that is scored."),
    Column("last_origin", units.DATE, "The last origin that is scored."),
]
_RATIOS = [
    Column(f"{score}_ratio", units.RATIO, f"The {words}, over the random walk's. Under 1 is better.")
    for score, words in _SCORES.items()
]
_STANDING = [
    Column(
        "standing",
        units.TEXT,
        "Whether the model can be ranked with the others: compared, starts late, or skipped many origins.",
    ),
    Column(
        "skipped_origins",
        units.COUNT,
        "The number of origins at which the model should have given a forecast, and failed to.",
    ),
    Column(
        "late_origins",
        units.COUNT,
        "The number of origins that other models have before this one had enough history to start.",
    ),
]
_INTERVAL = Column("level", units.CONFIDENCE_LEVEL, "The probability that the central interval claims to cover.")
_ALL_ORIGINS = Column("origins", units.COUNT, "The number of origins from which the model made a forecast.")
_LOSS_UNIT = UnitByRow(
    "curve", {NO_CURVE: units.RETURN.with_digits(2)}, otherwise=units.RATE_CHANGE, by_kind={"spread": units.RATE_CHANGE}
)


def _test(name: str, what: str) -> list[Column]:
    """A test's statistic, and its p-value."""
    return [Column(name, units.STATISTIC, what), Column(f"{name}_p", units.P_VALUE, f"The p-value of `{name}`.")]


FORECASTS = declare(
    ResultTable(
        "forecasts",
        "Every past forecast whose outcome is known. It is too large for the workbook.",
        keys=[MODEL, HORIZON, ORIGIN, SERIES],
        values=[
            TARGET,
            CURVE,
            TENOR,
            KIND,
            Column("realised", SERIES_VALUE, "The value that the series really had on the target date."),
            Column("mean", SERIES_VALUE, "The point forecast."),
            *quantile_columns(SERIES_VALUE, "the forecast"),
            *quantile_columns(SERIES_VALUE, "the forecast", levels=(0.01, 0.99)),
            Column("current", SERIES_VALUE, "The value at the origin."),
            Column("shortfall_low", SERIES_VALUE, "The mean of the forecast's lowest 2.5%."),
            Column("shortfall_high", SERIES_VALUE, "The mean of the forecast's highest 2.5%."),
            Column("crps", SERIES_DISTANCE, "The continuous ranked probability score."),
            Column(
                "pit",
                units.SHARE,
                "The share of the forecast distribution that lies below the outcome (the probability integral "
                "transform).",
            ),
        ],
        is_in_workbook=False,
    )
)

SCOREBOARD = declare(
    ResultTable(
        "scoreboard",
        "A summary of each model's backtest at each horizon. Ratios are averaged over the series, and only "
        "the models whose standing is compared have them.",
        keys=[HORIZON, MODEL],
        values=[
            *_SPAN,
            *_RATIOS,
            Column(
                "missed_below_99",
                units.SHARE,
                "The share of the outcomes that fell below the 99% interval. It should be 0.5%.",
            ),
            Column(
                "missed_above_99",
                units.SHARE,
                "The share of the outcomes that lay above the 99% interval. It should be 0.5%.",
            ),
            Column(
                "coverage_tests",
                units.COUNT,
                "The number of binomial tests, of which there is one for each series and interval.",
            ),
            Column(
                "coverage_rejected", units.COUNT, "The number of those tests that reject the model at the 5% level."
            ),
            *_STANDING,
        ],
    )
)

SCORES = declare(
    ResultTable(
        "scores",
        "Each model's scores for each series. Compared models are scored on the origins that they share, and "
        "the others on their own origins.",
        keys=[MODEL, HORIZON, SERIES],
        values=[
            CURVE,
            TENOR,
            KIND,
            *_SPAN,
            *(Column(score, SERIES_DISTANCE, f"The {words}.") for score, words in _SCORES.items()),
            *_RATIOS,
            *_STANDING,
        ],
    )
)

COVERAGE = declare(
    ResultTable(
        "coverage",
        "Tests of whether intervals are missed as often as they claim, and whether the misses are independent.",
        keys=[MODEL, HORIZON, SERIES, _INTERVAL],
        values=[
            CURVE,
            TENOR,
            KIND,
            _ALL_ORIGINS,
            Column("below", units.COUNT, "The number of outcomes below the interval."),
            Column("above", units.COUNT, "The number of outcomes above the interval."),
            Column(
                "independent_origins",
                units.COUNT,
                "The number of origins whose outcomes do not overlap. All tests but Newey-West's use only these.",
            ),
            *_test("kupiec", "Kupiec's likelihood ratio for the number of misses."),
            Column("binomial_p", units.P_VALUE, "The exact p-value of the number of misses."),
            *_test("newey_west", "The excess of misses over all origins, in Newey-West standard errors."),
            *_test("independence", "The likelihood ratio for misses that follow each other."),
            *_test("conditional_coverage", "The likelihood ratio for their number and independence together."),
            *_test("weibull", "The likelihood ratio for memory in the times between misses."),
            Column("mean_miss", SERIES_DISTANCE, "The mean distance of a miss from the interval."),
            Column("largest_miss", SERIES_DISTANCE, "The largest distance of a miss from the interval."),
        ],
    )
)

TAIL_TESTS = declare(
    ResultTable(
        "tail_tests",
        "The record of each series' one-sided 99% value at risk and 97.5% expected shortfall.",
        keys=[
            MODEL,
            HORIZON,
            SERIES,
            Column("side", units.TEXT, "The tail that is tested: low for falls, and high for rises."),
        ],
        values=[
            CURVE,
            TENOR,
            KIND,
            _ALL_ORIGINS,
            Column("misses", units.COUNT, "The number of outcomes beyond the value at risk."),
            Column(
                "traffic_light",
                units.TEXT,
                "Basel's zone on the latest 250 independent outcomes: green, yellow, red, or no verdict.",
            ),
            Column("average_capital", _LOSS_UNIT, "The mean value at risk."),
            Column("average_shortfall", _LOSS_UNIT, "The mean expected shortfall."),
            *_test("shortfall", "Du and Escanciano's statistic. It is positive where the tail was understated."),
        ],
    )
)

JOINT_TESTS = declare(
    ResultTable(
        "joint_tests",
        "Tests of whether misses cluster in time, or in some of the series.",
        keys=[MODEL, HORIZON, _INTERVAL],
        values=[
            *_test("ljung_box", "The Ljung-Box statistic, to lag 6, of the share of the series that missed."),
            Column(
                "split_slope",
                units.STATISTIC,
                "The slope of the series' misses in the first half on those in the second.",
            ),
            Column("split_p", units.P_VALUE, "The p-value of `split_slope`."),
        ],
    )
)

COMPARISON = declare(
    ResultTable(
        "comparison",
        "Tests of whether a model is better than another by more than chance. The figures are empty if there "
        "are too few outcomes, or if the model is not compared.",
        keys=[
            HORIZON,
            Column(
                "loss", units.TEXT, "The measure by which forecasts are judged: squared_error or interval_score_99."
            ),
            MODEL,
        ],
        values=[
            Column(
                "diebold_mariano",
                units.STATISTIC,
                "The Diebold-Mariano statistic. A negative one beats the random walk.",
            ),
            Column("diebold_mariano_p", units.P_VALUE.with_digits(2), "The p-value of `diebold_mariano`."),
            Column("common_origins", units.COUNT, "The number of origins that all compared models share."),
            Column(
                "confidence_set_p",
                units.P_VALUE.with_digits(2),
                "The model is in the 90% model confidence set from 0.10 up.",
            ),
        ],
    )
)

SUB_PERIODS = declare(
    ResultTable(
        "sub_periods",
        "The point forecasts' record in each decade.",
        keys=[HORIZON, MODEL, Column("decade", units.ORDINAL, "The first year of the origins' decade.")],
        values=[
            Column("origins", units.COUNT, "The number of origins in the decade that all compared models share."),
            Column("rmse_ratio", units.RATIO.with_digits(2), "The root mean squared error, over the random walk's."),
        ],
    )
)

OWN_FUNDS_BACKTEST = declare(
    ResultTable(
        "own_funds_backtest",
        "Today's balance sheet under each past origin's scenarios, and under the move that followed.",
        keys=[MODEL, HORIZON, ORIGIN],
        values=[
            TARGET,
            *(
                Column(f"value_at_risk_{level}", units.MONEY, f"The {100 * level:g}% value at risk.")
                for level in (0.95, 0.99, 0.995)
            ),
            Column("realised_loss", units.MONEY, "The loss of own funds under the move that followed."),
            Column(
                "unvalued_scenarios",
                units.COUNT,
                "The number of scenarios that are left out, because their curve cannot be extrapolated.",
            ),
            Column("absent_series", units.COUNT, "The number of today's series that had no values at that origin."),
        ],
    )
)

OWN_FUNDS_COVERAGE = declare(
    ResultTable(
        "own_funds_coverage",
        "How often the value at risk of own funds was exceeded.",
        keys=[MODEL, HORIZON, Column("level", units.CONFIDENCE_LEVEL, "The confidence level of the value at risk.")],
        values=[
            Column("origins", units.COUNT, "The number of origins that have both a value at risk and a realised loss."),
            Column(
                "exceedances", units.COUNT, "The number of those origins at which the loss exceeded the value at risk."
            ),
            Column(
                "expected", units.STATISTIC.with_digits(1), "The number of exceedances to be expected of a sound model."
            ),
            Column("independent_outcomes", units.COUNT, "The number of outcomes that do not overlap."),
            Column(
                "independent_exceedances",
                units.COUNT,
                "The number of those outcomes in which the loss exceeded the value at risk.",
            ),
            Column(
                "p_value",
                units.P_VALUE,
                "The chance that a sound model has that many independent exceedances, or more. It is empty if there "
                "are too few outcomes.",
            ),
            Column("verdict", units.TEXT, "The conclusion of the test, in words."),
            Column("mean_value_at_risk", units.MONEY, "The mean value at risk."),
            Column("quantile_score", units.MONEY, "The mean pinball loss. The true quantile has the lowest."),
            Column(
                "quantile_score_ratio",
                units.RATIO.with_digits(2),
                "The quantile score divided by the random walk's, on the origins that both have. Under 1 is better.",
            ),
            Column(
                "unvalued_origins",
                units.COUNT,
                "The number of origins that are left out, because they could not be valued.",
            ),
            Column(
                "unvalued_scenarios", units.COUNT, "The number of scenarios that are left out, summed over all origins."
            ),
        ],
    )
)
