"""Sheets to columns: where a table stands, which way it runs, and what its headings say.

A table may be wide, long, transposed, one undated curve or EIOPA's workbook. Each becomes a `Column` per series.
"""

from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._curve_groups import CURRENCY_CODES, first_few
from curvecast.sources.layout._eiopa import PUBLISHED_CURVE
from curvecast.sources.layout._headings import (
    NO_CURVE_WORDS,
    RATE_WORDS,
    TenorLabel,
    bare_number,
    likely_tenor_unit,
    plain,
    stated_quote,
    stated_tenor_unit,
    stated_unit,
    tenor_label,
    unit_first_tenors,
    with_decimal_points,
    with_instruments_apart,
)
from curvecast.sources.layout._input import input_tables
from curvecast.sources.layout._locate import locate
from curvecast.sources.layout._named_dates import once_for_all
from curvecast.sources.layout._wide import TREASURY_HEADINGS

__all__ = [
    "CURRENCY_CODES",
    "NO_CURVE_WORDS",
    "PUBLISHED_CURVE",
    "RATE_WORDS",
    "TREASURY_HEADINGS",
    "Column",
    "Reading",
    "TenorLabel",
    "bare_number",
    "first_few",
    "input_tables",
    "likely_tenor_unit",
    "locate",
    "once_for_all",
    "plain",
    "stated_quote",
    "stated_tenor_unit",
    "stated_unit",
    "tenor_label",
    "unit_first_tenors",
    "with_decimal_points",
    "with_instruments_apart",
]
