"""Sheets to columns: where a table stands, which way it runs, and what its headings say.

A table may be wide, long, transposed, one undated curve or EIOPA's workbook. Each becomes a `Column` per series.
"""

from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._curve_groups import by_sheet
from curvecast.sources.layout._eiopa import PUBLISHED_CURVE
from curvecast.sources.layout._headings import (
    NO_CURVE_WORDS,
    RATE_WORDS,
    TenorLabel,
    bare_number,
    bare_tenor_unit,
    plain,
    stated_quote,
    stated_unit,
    tenor_label,
    unit_first_tenors,
    with_decimal_points,
)
from curvecast.sources.layout._locate import locate

__all__ = [
    "NO_CURVE_WORDS",
    "PUBLISHED_CURVE",
    "RATE_WORDS",
    "Column",
    "Reading",
    "TenorLabel",
    "bare_number",
    "bare_tenor_unit",
    "by_sheet",
    "locate",
    "plain",
    "stated_quote",
    "stated_unit",
    "tenor_label",
    "unit_first_tenors",
    "with_decimal_points",
]
