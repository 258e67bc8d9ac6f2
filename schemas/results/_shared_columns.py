"""Columns that several result tables have."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, UnitByRow

NO_CURVE = ""  # under `curve`, for a series that is no rate
QUANTILE_LEVELS = (0.005, 0.025, 0.05, 0.5, 0.95, 0.975, 0.995)

MODEL = Column("model", units.TEXT, "The model's name.")
HORIZON = Column("horizon", units.HORIZON, "How far ahead the figure looks, as the configuration gives it.")
REGIME = Column(
    "regime", units.TEXT, "The set of rules: smith-wilson for those before 30 January 2027, or solvency2-2027."
)
SERIES = Column("series", units.TEXT, "The name of a rate, a spread, a price or an exchange rate.")
CURVE = Column("curve", units.TEXT, "The series' curve; empty if it is no rate.")
TENOR = Column("tenor", units.TENOR, "The series' tenor; empty if it is no rate.")
KIND = Column(
    "kind",
    units.TEXT,
    "The kind of series: rate, spread, price, exchange rate or exogenous. Only a history with a spread or "
    "an exchange rate has this column.",
    is_optional=True,
)
ORIGIN = Column("origin", units.DATE, "The date of the forecast, and of the last data that it saw.")
TARGET = Column("target", units.DATE, "The date of the outcome.")

# Of a value of the row's series, and of a distance between two of its values.
SERIES_VALUE = UnitByRow("curve", {NO_CURVE: units.PRICE}, otherwise=units.RATE, by_kind={"spread": units.RATE})
SERIES_DISTANCE = UnitByRow(
    "curve", {NO_CURVE: units.PRICE}, otherwise=units.RATE_CHANGE, by_kind={"spread": units.RATE_CHANGE}
)


def quantile_name(level: float) -> str:
    """The column of a quantile, such as `q0.995`."""
    return f"q{level}"


def quantile_columns(
    unit: units.Unit | UnitByRow, of: str, levels: tuple[float, ...] = QUANTILE_LEVELS
) -> list[Column]:
    """A column for each quantile of something."""
    return [Column(quantile_name(level), unit, f"The {100 * level:g}% quantile of {of}.") for level in levels]
