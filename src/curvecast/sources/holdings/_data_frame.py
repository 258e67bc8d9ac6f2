"""A DataFrame of positions as a portfolio file, so that it passes a file's checks and can be archived."""

import csv
import io
import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.sources._arguments import wrong_type
from curvecast.sources.formats import SourceFile, is_number, likely_separator, read_numbers
from curvecast.sources.holdings._headings import own_columns, read_heading
from curvecast.sources.holdings._wording import read_wording

_FILE_NAME = "DataFrame.csv"
_SPLIT_MATURITY = ("maturity_years", "maturity_date")  # as `read_portfolio` returns it


def portfolio_file(frame: pd.DataFrame) -> SourceFile:
    """A DataFrame of positions as a CSV file, from which `read_portfolio` reads the same table as from the DataFrame.

    The columns are those of a portfolio file, or those that `read_portfolio` returns. A named index counts as a
    column. A coupon without a percent sign is a decimal, unless its heading gives a unit, as `coupon (%)` does.

    Numbers keep all their digits, and read back the same under either decimal mark. As in any file, coupons are then
    read to 15 decimals. Nothing is checked against the rules for a portfolio until the file is read.
    """
    if not isinstance(frame, pd.DataFrame):
        raise wrong_type("portfolio_file, frame", frame, "a pandas DataFrame")
    if frame.columns.nlevels > 1:
        raise InputError("DataFrame: its columns have several levels. Give one: id, side, kind, maturity, amount.")
    frame = _with_index_as_columns(frame)
    frame = _with_one_maturity(frame)

    headings = [str(heading) for heading in frame.columns]
    writers = [_cell_writer(heading) for heading in headings]
    stream = io.StringIO()
    table = csv.writer(stream, lineterminator="\n")
    table.writerow(headings)
    for row in frame.itertuples(index=False, name=None):
        table.writerow(write(value) for write, value in zip(writers, row, strict=True))

    text = stream.getvalue()
    if likely_separator(text) != ",":  # as where the ids are full of semicolons
        text = f"sep=,\n{text}"
    return SourceFile(_FILE_NAME, text.encode(errors="replace"))


def _with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named) if named else frame


def _with_one_maturity(frame: pd.DataFrame) -> pd.DataFrame:
    """`maturity_years`, `maturity_date` and `perpetual` as the one column `maturity` that a file has."""
    if "perpetual" in frame and frame.columns.isin(_SPLIT_MATURITY).any():
        frame = frame.assign(perpetual=np.where(frame["perpetual"].eq(True), "perpetual", ""))
    is_maturity = frame.columns.isin([*_SPLIT_MATURITY, "maturity", "perpetual"])
    if not frame.columns.isin(_SPLIT_MATURITY).any():
        return frame
    maturities = []
    for label, *values in frame.loc[:, is_maturity].itertuples(name=None):
        given = [text for value in values if (text := _cell_text(value))]
        if len(given) > 1:
            raise InputError(f"DataFrame, index {label}: it has two maturities, {given[0]} and {given[1]}. Empty one.")
        maturities.append(given[0] if given else "")
    joined = frame.loc[:, ~is_maturity].copy()
    joined.insert(int(is_maturity.argmax()), "maturity", maturities)
    return joined


def _cell_writer(heading: str) -> Callable[[object], str]:
    """The function that writes the cells under a heading."""
    column = read_heading(heading.strip())
    if column is None:
        return _cell_text
    if column.name in ("amount", "market_value", "clean_value", "accrued", "quantity", *own_columns()):
        return _amount_text
    if column.name in ("coupon", "fixing", "margin") and not read_wording(column.qualifier, "coupon").divisors:
        return _coupon_text
    return _cell_text


def _cell_text(value: object) -> str:
    """Empty for a gap, ISO for a date, and for a number the shortest digits that give it back."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, date | np.datetime64):
        return str(pd.Timestamp(value).date())
    if isinstance(value, Real) and not isinstance(value, Integral):
        return repr(float(value)).removesuffix(".0")
    return str(value).strip()


def _amount_text(value: object) -> str:
    """A number's third decimal is never its last, since 1.250 could be read as 1,250."""
    text = _cell_text(value)
    if isinstance(value, str):
        return text
    return re.sub(r"(\.\d{3})(?!\d)", r"\g<1>0", text)


def _coupon_text(value: object) -> str:
    """In percent and with its sign, which leaves the reader no unit to infer."""
    text = _cell_text(value)
    if not is_number(text):
        return text
    number = read_numbers([text], None, str)
    if number.in_percent[0]:
        return text
    percent = Decimal(repr(float(number.values[0]))).scaleb(2)
    return f"{percent:f}%"
