"""Bytes to sheets of cells, whatever the format; and the numbers and dates that cells spell.

Text, JSON, Parquet and workbooks, packed or not, all become a `Sheet`. Nothing here knows what a rate is.
"""

from curvecast.sources.formats._cut_off import ROWS_COMPARED, ends_in_whole_number
from curvecast.sources.formats._dates import days_between, is_date, read_dates
from curvecast.sources.formats._delimited import decode, likely_separator
from curvecast.sources.formats._detect import is_web_page, read_sheets
from curvecast.sources.formats._files import SourceFile, check_series, check_size, load_files, one_file, unpack
from curvecast.sources.formats._numbers import Numbers, evident_mark, is_missing, is_number, read_numbers
from curvecast.sources.formats._sheet import Cell, Sheet, text_of
from curvecast.sources.formats._workbook import EIOPA_SHEETS

__all__ = [
    "EIOPA_SHEETS",
    "ROWS_COMPARED",
    "Cell",
    "Numbers",
    "Sheet",
    "SourceFile",
    "check_series",
    "check_size",
    "days_between",
    "decode",
    "ends_in_whole_number",
    "evident_mark",
    "is_date",
    "is_missing",
    "is_number",
    "is_web_page",
    "likely_separator",
    "load_files",
    "one_file",
    "read_dates",
    "read_numbers",
    "read_sheets",
    "text_of",
    "unpack",
]
