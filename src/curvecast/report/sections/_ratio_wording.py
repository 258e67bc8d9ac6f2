"""The solvency ratio and its limits, in words."""

from curvecast.report.render._formats import Money, written
from curvecast.results import Level, Limits, units

_MOST_DECIMALS = 4


def level_name(level: Level) -> str:
    """To follow "above" or "below"."""
    if level.ratio == 1:
        return "the required 100%"
    return f"the firm's limit of {written(level.ratio, units.CONFIDENCE_LEVEL)}"


def gap_words(amount: float, money: Money) -> str:
    """The distance to a level. One too small for the report's unit is given in full, so that it does not read as 0."""
    size = abs(amount)
    if money.scale_word and money.number(size) == money.number(0):
        return f"{money.currency} {size:,.0f}".strip()
    return money.words(size)


def ratio_beside(ratio: float, limits: Limits) -> str:
    """In whole percent, or with decimals where a ratio under a level would otherwise read as that level."""
    breached = limits.breached_by(ratio)
    for digits in range(_MOST_DECIMALS + 1):
        unit = units.SOLVENCY_RATIO.with_digits(digits)
        if breached is None or written(ratio, unit) != written(breached.ratio, unit):
            break
    return written(ratio, unit)
