"""The tables with which the built-in models explain their fits. A run stores `garch` as `model_garch`."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, UnitByRow, declare
from curvecast.schemas.results._shared_columns import CURVE, HORIZON, MODEL, SERIES, TENOR

MODEL_TABLE_PREFIX = "model_"

_COORDINATE = Column("series", units.TEXT, "The series or factor.")
_LAGGED_INPUT = Column("change_in", units.TEXT, "The input that changes, and its lag.")
_AVERAGE_EFFECT = Column(
    "average_effect", units.NUMBER, "The next step's change per unit of the input, averaged over the window."
)
_FORM = Column("form", units.TEXT, "The form of model that was chosen.")
_COMPONENT = Column("component", units.ORDINAL, "The component's number.")
_AS_THE_SERIES = units.Unit("that of the series", notation=units.Notation.SIGNIFICANT, digits=4)
_VOLATILITY = units.Unit("volatility a year, as a decimal", notation=units.Notation.PERCENT, digits=3)
_FIT_DATE = Column("date", units.DATE, "The date of the fit, which saw nothing later.")
_OF = Column("of", units.TEXT, "The curve, forward rate or pair of rates that the estimate belongs to.")
_PARAMETER_UNIT = UnitByRow("parameter", {"volatility": _VOLATILITY}, otherwise=units.NUMBER)
_MEASURE_UNIT = UnitByRow(
    "measure", {"volatility": _VOLATILITY, "spread volatility": _VOLATILITY}, otherwise=units.NUMBER
)


def _model_table(name: str, meaning: str, keys: list[Column] | None, values: list[Column]) -> ResultTable:
    """Declare a table that has a part for each model and horizon. Without `keys`, the rows of a part may repeat."""
    if keys is None:
        return declare(ResultTable(MODEL_TABLE_PREFIX + name, meaning, [], [MODEL, HORIZON, *values]))
    return declare(ResultTable(MODEL_TABLE_PREFIX + name, meaning, [MODEL, HORIZON, *keys], values))


MODEL_RECIPE = _model_table(
    "recipe",
    "What the recommended model is made of, and why.",
    keys=None,
    values=[
        Column("part", units.TEXT, "The part of the forecast, such as its mean, volatility or shape."),
        Column("ingredient", units.TEXT, "An ingredient of that part of the forecast."),
        Column("weight", units.SHARE, "The ingredient's weight."),
        Column("why", units.TEXT, "The evidence for that weight."),
    ],
)

MODEL_GARCH = _model_table(
    "garch",
    "AR orders and GARCH parameters, on standardised changes.",
    keys=[_COORDINATE],
    values=[
        Column("ar_order", units.ORDINAL, "The number of lags in the autoregression of the mean."),
        Column("omega", units.NUMBER, "The constant in the variance."),
        Column("alpha", units.NUMBER, "The weight of the last squared shock."),
        Column("beta", units.NUMBER, "The weight of the last variance."),
        Column(
            "degrees_of_freedom",
            units.NUMBER,
            "The degrees of freedom of Student's t. It is empty for a normal distribution.",
        ),
    ],
)

MODEL_CONSTANT_CORRELATION = _model_table(
    "constant_correlation",
    "Tse's test of constant correlations.",
    keys=[],
    values=[
        Column("series", units.TEXT, "The series that are tested together."),
        Column("statistic", units.NUMBER, "The test's statistic."),
        Column("degrees_of_freedom", units.COUNT, "The test's degrees of freedom."),
        Column(
            "p_value", units.P_VALUE, "The test's p-value. A small one indicates that correlations change over time."
        ),
    ],
)

MODEL_FGD_DRIVERS = _model_table(
    "fgd_drivers",
    "The inputs that explain each series' mean and variance in functional gradient descent (FGD).",
    keys=[
        _COORDINATE,
        Column("moment", units.TEXT, "Whether its mean or its variance is corrected."),
        Column("driver", units.TEXT, "The input on which the trees split."),
    ],
    values=[
        Column("splits", units.COUNT, "The number of splits on that input."),
        Column("likelihood_gain", units.NUMBER, "The gain in log-likelihood that is due to those splits."),
    ],
)

MODEL_AUTOREGRESSIONS = _model_table(
    "autoregressions",
    "The AR(1) of each factor.",
    keys=[_COORDINATE],
    values=[
        Column("intercept", _AS_THE_SERIES, "The constant of the autoregression."),
        Column("slope", units.NUMBER, "The weight of the last value."),
    ],
)

MODEL_TIME_SERIES_MODELS = _model_table(
    "time_series_models", "The ARIMA or smoothing model of each factor.", keys=[_COORDINATE], values=[_FORM]
)

MODEL_MODELS_OF_THE_RESIDUALS = _model_table(
    "models_of_the_residuals", "The ARIMA model of a network's residuals.", keys=[_COORDINATE], values=[_FORM]
)

MODEL_VARIANCE_SHARES = _model_table(
    "variance_shares",
    "The functional principal components of each curve.",
    keys=[Column("curve", units.TEXT, "The curve."), _COMPONENT],
    values=[
        Column("standard_deviation", units.RATE_CHANGE, "Its standard deviation, averaged over maturities."),
        Column(
            "share_of_variance",
            units.SHARE.with_digits(2),
            "The share of the curve's variance that the component explains.",
        ),
        Column(
            "cumulative_share",
            units.SHARE.with_digits(2),
            "The share that this component and those before it explain together.",
        ),
    ],
)

MODEL_NETWORK_SENSITIVITIES = _model_table(
    "network_sensitivities",
    "How a network's forecast of the next step responds to each input.",
    keys=[_LAGGED_INPUT, _COORDINATE],
    values=[
        _AVERAGE_EFFECT,
        Column("latest_effect", units.NUMBER, "The next step's change per unit of the input, at the latest date."),
    ],
)

MODEL_MARGINAL_EFFECTS = _model_table(
    "marginal_effects",
    "How a kernel regression's forecast of the next step responds to each input.",
    keys=[_LAGGED_INPUT, _COORDINATE],
    values=[_AVERAGE_EFFECT],
)

MODEL_SURFACE_SLOPES = _model_table(
    "surface_slopes",
    "The slopes of the fitted surface of rates, on the latest date.",
    keys=[_COORDINATE],
    values=[
        Column("change_per_step", _AS_THE_SERIES, "The slope along time: the change in the rate for one step."),
        Column(
            "change_per_year_of_tenor",
            _AS_THE_SERIES,
            "The slope along the curve: the change in the rate for one more year of tenor.",
        ),
    ],
)

MODEL_BOOSTING_ITERATIONS = _model_table(
    "boosting_iterations",
    "The iteration at which boosting stopped.",
    keys=[],
    values=[
        Column("iterations", units.COUNT, "The number of iterations that were used."),
        Column("at_most", units.COUNT, "The largest number of iterations that the settings allow."),
    ],
)

MODEL_GENERALISED_CROSS_VALIDATION = _model_table(
    "generalised_cross_validation",
    "The size and the penalty of the Bayesian network.",
    keys=[],
    values=[
        Column("nodes", units.COUNT, "The number of hidden nodes."),
        Column("penalty", units.NUMBER, "The ridge penalty."),
    ],
)

MODEL_TUNING = _model_table(
    "tuning",
    "Settings that were chosen from earlier outcomes.",
    keys=[Column("setting", units.TEXT, "The setting's name.")],
    values=[
        Column("chosen", units.TEXT, "The value that was chosen."),
        Column("searched_on", units.TEXT, "The date of the search."),
        Column("origins", units.COUNT, "The number of origins on which the candidates were judged."),
        Column("validation_rmse", _AS_THE_SERIES, "The chosen candidate's root mean squared error on those origins."),
    ],
)

MODEL_CALIBRATION = _model_table(
    "calibration",
    "How far a forecaster's intervals are widened, and on what evidence.",
    keys=[
        Column("step", units.ORDINAL, "Steps ahead, in the horizon's unit."),
        Column("series", units.TEXT, "The group of series that is stretched alike."),
    ],
    values=[
        Column("earlier_forecasts", units.COUNT, "The number of earlier forecasts whose outcome is known."),
        Column(
            "independent_outcomes",
            units.STATISTIC.with_digits(1),
            "The number of outcomes without overlap that those forecasts are worth.",
        ),
        Column(
            "share_outside_95",
            units.SHARE.with_digits(0),
            "The share of the outcomes that lay outside the model's own 95% interval.",
        ),
        Column(
            "stretch", units.RATIO.with_digits(2), "The factor on each scenario's distance from the point forecast."
        ),
    ],
)

MODEL_HJM_PARAMETERS = _model_table(
    "hjm_parameters",
    "The HJM model's estimated parameters, on a yearly basis.",
    keys=[Column("parameter", units.TEXT, "What is estimated: price of risk, volatility or correlation."), _OF],
    values=[
        Column("estimate", _PARAMETER_UNIT, "The estimate."),
        Column("standard_error", _PARAMETER_UNIT, "The standard error of the estimate, from a bootstrap."),
    ],
)

MODEL_HJM_VOLATILITY_FUNCTIONS = _model_table(
    "hjm_volatility_functions",
    "The principal components of the HJM model's forward rates.",
    keys=[SERIES, _COMPONENT],
    values=[
        CURVE,
        TENOR,
        Column("variance_share", units.SHARE, "The share of the variance that the component explains."),
        Column("volatility", _VOLATILITY, "The component's volatility at that tenor."),
        Column("standard_error", _VOLATILITY, "The standard error of the estimate, from a bootstrap."),
    ],
)

MODEL_HJM_THROUGH_TIME = _model_table(
    "hjm_through_time",
    "Rolling fits of the HJM model.",
    keys=[
        _FIT_DATE,
        Column("measure", units.TEXT, "What is estimated: price of risk, components or spread volatility."),
        _OF,
    ],
    values=[Column("value", _MEASURE_UNIT, "The estimate.")],
)

MODEL_HJM_VOLATILITIES_THROUGH_TIME = _model_table(
    "hjm_volatilities_through_time",
    "Rolling volatilities and correlations of a short and a long forward rate.",
    keys=[_FIT_DATE, Column("measure", units.TEXT, "What is estimated: volatility or correlation."), _OF],
    values=[
        Column("value", _MEASURE_UNIT, "The estimate."),
        Column("standard_error", _MEASURE_UNIT, "The standard error of the estimate, from a bootstrap."),
    ],
)
