"""The valuation date's curves."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, UnitByRow, declare
from curvecast.schemas.results._shared_columns import REGIME

_MATURITY = Column("tenor", units.TENOR, "The time to maturity.")
_ZERO = Column("zero", units.RATE, "The zero rate, continuously compounded.")
_FORWARD = Column("forward", units.RATE, "The instantaneous forward rate.")
_PARAMETER_UNIT = UnitByRow(
    "parameter",
    {
        "ufr": units.RATE.with_digits(2),
        "llfr": units.RATE.with_digits(4),
        "llp": units.YEARS.with_digits(0),
        "cra": units.RATE_CHANGE,
        "va": units.RATE_CHANGE,
        "alpha": units.Unit("as its method defines it", digits=6),
        "va_alpha": units.Unit("as its method defines it", digits=6),
    },
    otherwise=units.Unit("as its method defines it", notation=units.Notation.SIGNIFICANT, digits=6),
)

PARAMETERS = declare(
    ResultTable(
        "parameters",
        "The parameters of each regime's curve, and of the market curve.",
        keys=[
            Column("regime", units.TEXT, "The rules, or the market curve's method."),
            Column("parameter", units.TEXT, "The parameter's name, such as ufr or alpha."),
        ],
        values=[
            Column("value", _PARAMETER_UNIT, "The value that was used."),
            Column("source", units.TEXT, "Where the value comes from."),
        ],
    )
)

_CURRENCY = Column("currency", units.TEXT, "The currency's ISO code.")

CURVES = declare(
    ResultTable(
        "curves",
        "The valuation date's curves under each regime, to 150 years.",
        keys=[
            REGIME,
            Column(
                "curve",
                units.TEXT,
                "The curve. The one named market discounts assets, basic is the basic risk-free curve, and liability "
                "adds the volatility adjustment; up and down are the liability curve after the shocks. Further market "
                "curves follow by name.",
            ),
            _MATURITY,
        ],
        values=[
            Column("discount", units.DISCOUNT_FACTOR, "The discount factor."),
            _ZERO,
            Column("annual", units.RATE, "The zero rate, annually compounded."),
            _FORWARD,
        ],
    )
)

FOREIGN_CURVES = declare(
    ResultTable(
        "foreign_curves",
        "The valuation date's curves of each foreign currency that has a curve, laid out like `curves`.",
        keys=[_CURRENCY, *CURVES.keys],
        values=CURVES.values,
    )
)

QUOTES = declare(
    ResultTable(
        "quotes",
        "The quotes behind the regulatory curve, and what the market curve gives back for them.",
        keys=[_MATURITY, Column("quote", units.TEXT, "What is quoted, such as swap, par, deposit or zero.")],
        values=[
            Column("compounding", units.TEXT, "The quote's compounding."),
            Column("day_count", units.TEXT, "The quote's day count."),
            Column("rate", units.RATE.with_digits(4), "The quoted rate."),
            Column(
                "repriced",
                units.RATE.with_digits(4),
                "The quote that the market curve implies; empty with a calendar or a projection curve.",
            ),
        ],
    )
)

CURVE_METHODS = declare(
    ResultTable(
        "curve_methods",
        "The same quotes under every method of building a market curve.",
        keys=[Column("method", units.TEXT, "The method of building the curve, as `curve.method` names it."), _MATURITY],
        values=[
            _ZERO,
            _FORWARD,
            Column("largest_miss", units.RATE_CHANGE, "The method's largest error in repricing a quote."),
        ],
    )
)

FOREIGN_PARAMETERS = declare(
    ResultTable(
        "foreign_parameters",
        "The curve parameters of each foreign currency that has a curve, laid out like `parameters`.",
        keys=[_CURRENCY, *PARAMETERS.keys],
        values=PARAMETERS.values,
    )
)
