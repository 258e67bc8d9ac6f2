"""The keys by which rows of result tables are found. Each member's value is the text that is stored."""

from enum import StrEnum


class Fact(StrEnum):
    """An item of the table `run`, which says what a run is about."""

    NAME = "name"
    AS_OF = "as_of"
    RATES = "rates"
    PORTFOLIO = "portfolio"
    HEADLINE_MODEL = "headline_model"
    PATHS = "paths"
    SEED = "seed"
    CURVE = "curve"
    QUOTE_DATE = "quote_date"
    CURRENCY = "currency"
    CURVE_METHOD = "curve_method"
    REGIME = "regime"  # the one in force
    REQUIREMENT_COVERS = "requirement_covers"
    REQUIREMENT_LACKS = "requirement_lacks"
    LIMIT = "limit"  # the firm's own, on its solvency ratio: 1.5 is 150%
    BUSINESS = "business"
    REINVESTMENT = "reinvestment"
    PROJECTION_PATHS = "projection_paths"
    PLAN_CENTRAL = "plan_central"
    PLAN_ITEMS = "plan_items"
    PLAN_CHARGES = "plan_charges"
    PLAN_LOWEST_RATIO = "plan_lowest_ratio"
    LAST_MONTH = "last_month"
    MOVEMENT_HORIZON = "movement_horizon"
    PREVIOUS_PORTFOLIO = "previous_portfolio"
    RISK_NEUTRAL = "risk_neutral"


class Origin(StrEnum):
    """Where an input came from: the value of `Fact.RATES`, `Fact.PORTFOLIO` and `Fact.PREVIOUS_PORTFOLIO`."""

    FILE = "file"
    FILES = "files"
    SYNTHETIC = "synthetic"  # the built-in sample of rates
    EXAMPLE = "example"  # the built-in portfolio
    SAME = "same"  # today's portfolio stands for last month's


class Rules(StrEnum):
    """A regime's name, under `regime`."""

    SMITH_WILSON = "smith-wilson"
    SOLVENCY2_2027 = "solvency2-2027"


class SheetItem(StrEnum):
    """A row of `balance_sheet`."""

    ASSETS = "assets"
    LIABILITIES = "liabilities"
    OWN_FUNDS = "own funds"
    RISK_MARGIN = "risk margin"


class Shock(StrEnum):
    """The standard formula's interest-rate shock, in `standard_formula`."""

    NONE = "none"
    UP = "up"
    DOWN = "down"


class CurveRole(StrEnum):
    """A curve of the table `curves`."""

    MARKET = "market"  # discounts the assets
    BASIC = "basic"  # the basic risk-free curve
    LIABILITY = "liability"  # the basic curve with the volatility adjustment
    UP = "up"
    DOWN = "down"


def other_market_curve(name: str) -> str:
    """The key in `curves` of a market curve that does not discount."""
    return f"{CurveRole.MARKET} {name}"


class Measure(StrEnum):
    """A figure that `projection` follows over the plan. Each is also a column of `solvency`."""

    OWN_FUNDS = "own_funds"
    RISK_MARGIN = "risk_margin"
    CHARGE = "charge"
    REQUIREMENT = "requirement"
    SOLVENCY_RATIO = "solvency_ratio"


class Threshold(StrEnum):
    """A level that own funds may fall below, in `breaches`. For the firm's own limit, see `limit_threshold`."""

    MCR = "the minimum requirement"
    SCR = "a ratio of 100%"


def limit_threshold(ratio: float) -> str:
    """The key in `breaches` of the firm's limit on its solvency ratio, where 1.5 is 150%."""
    return f"the limit of {ratio:.0%}"


class Step(StrEnum):
    """A row of `movement`: the first and the last are levels, and the others each cause's part of the change."""

    LAST_MONTH = "last month"
    RULES = "rules"
    TIME = "time"
    CURVE = "curve"
    OTHER_MARKETS = "other markets"
    PORTFOLIO = "portfolio"
    MODEL = "model"
    THIS_MONTH = "this month"


class StressMethod(StrEnum):
    """How a row of `stresses` was built."""

    ICA = "ica"
    PCA = "pca"
    HISTORICAL = "historical"
    BASEL = "basel"
    EPISODE = "episode"
    OWN = "own"
    COMBINED = "combined"
    CONDITIONAL = "conditional"
    REVERSE = "reverse"


class MoveKind(StrEnum):
    """What a row of `stress_moves` moves."""

    RATE = "rate"
    SPREAD = "spread"
    PRICE = "price"
    EXCHANGE_RATE = "exchange rate"
    LAPSES = "lapses"
    PARAMETER = "parameter"


class Loss(StrEnum):
    """What `comparison` judges forecasts by."""

    SQUARED_ERROR = "squared_error"
    INTERVAL_SCORE_99 = "interval_score_99"


class Standing(StrEnum):
    """Whether a model's backtest can be set beside the others'."""

    COMPARED = "compared"
    LATE = "starts late"  # it needs a much longer history than the leading model
    SKIPPED = "skipped many origins"


class ProxyGroup(StrEnum):
    """The groups of a design's points by which a proxy's errors are given."""

    TAIL = "tail"
    OTHER_UNSEEN = "other unseen"
    SHOCKS = "shocks"
    FITTED = "fitted"


class FindingCheck(StrEnum):
    """The kinds of finding that a report singles out. There are many others."""

    BREACH = "breach"
    NOT_ARRIVED = "not arrived"
    SYNTHETIC = "synthetic"
    NOT_MODELLED = "not modelled"
    RISK_LEFT_OUT = "risk left out"
    NOT_ESTABLISHED = "not established"
    PROXY = "proxy"
    LIQUIDITY = "liquidity"
    PLAN = "plan"
    PROXY_IN_DOUBT = "proxy in doubt"  # that of the firm's own model
