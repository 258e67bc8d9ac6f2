"""Rates in a DataFrame or a `History` as a file, so that they pass a file's checks and a run can archive them."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from curvecast.errors import InputError
from curvecast.history import History, RiskFactor
from curvecast.schemas import MarketSettings, parse_tenor
from curvecast.sources import SourceFile, read_market

# What a DataFrame holds unless keywords say otherwise.
FRAME_SETTINGS = {
    "market.quotes": "zero",
    "market.compounding": "continuous",
    "market.unit": "decimal",
    "market.tenor_unit": "years",
}
_OTHER_RATES = {"annual": ("compounding", "annual"), "par": ("quotes", "par"), "swap": ("quotes", "par")}
_PER_DECIMAL = {"decimal": 1, "percent": 100, "bp": 10_000}


def frame_file(rates: pd.DataFrame | pd.Series, name: str = "DataFrame of rates") -> SourceFile:
    """A table in any layout that a rate file may have, as CSV with all its digits. A Series is one curve by tenor."""
    frame = _curve_as_frame(rates) if isinstance(rates, pd.Series) else rates
    if frame.empty:
        raise InputError("rates: the DataFrame is empty. Give dates down and tenors across.")
    if frame.columns.nlevels > 1:
        raise InputError("rates: the DataFrame's columns have several levels. Give one, of tenors such as 10Y.")
    # Row numbers, as a filtered table has them, say nothing.
    is_numbered = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
    if is_numbered and all(map(_is_tenor, frame.columns)):
        raise InputError("rates: the DataFrame has tenors across, but no dates. Give them as its index.")
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.set_axis(frame.index.end_time)
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis("date")
    text = frame.to_csv(index=not is_numbered, lineterminator="\n", date_format="%Y-%m-%d")
    return SourceFile(name, text.encode())


def _curve_as_frame(curve: pd.Series) -> pd.DataFrame:
    """A row of a history has its date as its name."""
    if isinstance(curve.index, pd.DatetimeIndex | pd.PeriodIndex):
        raise InputError("rates: a Series by date has no tenor. Give a DataFrame, such as series.to_frame('10Y').")
    if isinstance(curve.name, date):
        return pd.DataFrame([curve.to_numpy()], pd.DatetimeIndex([curve.name]), curve.index)
    return pd.DataFrame({"tenor": curve.index, "rate": curve.to_numpy()})


def _is_tenor(label: object) -> bool:
    try:
        parse_tenor(label)
    except InputError:
        return False
    return True


def check_frame_headings(frame: pd.DataFrame, options: Mapping[str, Any]) -> None:
    """Refuse a column whose name says that it holds no continuous zero rates, unless a keyword says what it holds."""
    headings = {str(label).lower() for label in frame.columns}
    if "zero" in headings:
        return
    for heading, (keyword, value) in _OTHER_RATES.items():
        if heading in headings and not options.get(keyword):
            raise InputError(
                f"rates, column {heading}: a DataFrame is taken to hold continuous zero rates, and this name says "
                f"otherwise. Give {keyword}='{value}'."
            )


def check_frame_unit(frame: pd.DataFrame, settings: MarketSettings) -> None:
    """Refuse a column such as FRED's `DGS1`, if its name makes the reader take another unit than the DataFrame's."""
    numbers = frame.select_dtypes("number")
    named = {str(label): column for label, column in numbers.items() if not _is_tenor(label)}
    if not named or not settings.unit:
        return
    read = read_market(settings.model_copy(update={"since": None}), None, [frame_file(frame)]).published
    rates = read[(read["curve"] != "") & (read["quote"] != "svensson")]
    for name, values in rates.groupby("series", observed=True)["value"]:
        if name not in named or name in settings.series:
            continue
        expected = named[name].abs().max() / _PER_DECIMAL[settings.unit]
        if not np.isclose(values.abs().max(), expected, rtol=0.5, atol=0):
            raise InputError(
                f"rates, column {name}: its name stands for another unit than {settings.unit}. Give the unit that the "
                "DataFrame is in, as unit='percent'; or name the column by its tenor, such as 10Y."
            )


def history_file(history: History) -> SourceFile:
    """A history's own values, without those that it has interpolated or extended."""
    return frame_file(history.to_frame().where(history.quoted), "History")


def history_settings(history: History) -> dict[str, Any]:
    """By key, the settings that say what each column of `history_file` is."""
    settings: dict[str, Any] = {"market.series": {factor.name: _meaning(factor) for factor in history.series}}
    if history.curves:
        settings["curve.name"] = history.discount_curve
    if exogenous := [factor.name for factor in history.series if factor.kind == "exogenous"]:
        settings["exogenous"] = exogenous
        settings["exogenous_lag"] = 0  # a history has them on the dates on which they were known
    return FRAME_SETTINGS | settings


def _meaning(factor: RiskFactor) -> dict[str, Any]:
    if factor.kind == "price":
        return {"quote": "price"}
    if factor.kind == "exogenous":
        return {"quote": "other"}
    if not factor.is_rate:
        raise InputError(
            f"rates, {factor.name}: a History built by hand may hold rates with tenors, prices and exogenous series, "
            f"but not this {factor.kind}. Leave it out, or fit a model to the history itself, with model.fit."
        )
    return {
        "tenor": factor.tenor,
        "quote": "zero",
        "compounding": "continuous",
        "unit": "decimal",
        "curve": factor.curve or "market",
        "currency": factor.currency or None,
    }
