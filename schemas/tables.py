"""The pandera schemas of the tables that enter the library. Apart, because pandera is slow to import."""

from typing import get_args

import numpy as np
from pandera.pandas import Check, Column, DataFrameSchema

from curvecast.schemas._market import COUPON_FREQUENCIES, Compounding, Quote

__all__ = ["PORTFOLIO", "QUOTES"]

_FINITE = Check(np.isfinite, error="a finite number")

QUOTES = DataFrameSchema(
    {
        "date": Column("datetime64[ns]", nullable=True, description="As published; none in an undated table."),
        "known": Column("datetime64[ns]", nullable=True, description="A period's end, for its average."),
        "series": Column("category"),
        "curve": Column("category", description="Empty for a series that is no point of a curve."),
        "tenor": Column(float, Check.gt(0), nullable=True),
        "quote": Column("category", Check.isin([*get_args(Quote), "svensson"])),
        "parameter": Column("category", description="Which Svensson parameter, or empty."),
        "compounding": Column("category", Check.isin([*get_args(Compounding), "none"])),
        "day_count": Column("category", Check.isin(["years", "act/360"])),
        "value": Column(float, _FINITE),
        "file": Column("category"),
    },
    strict=True,
    name="quotes",
)

PORTFOLIO = DataFrameSchema(
    {
        "id": Column(str),
        "side": Column(str, Check.isin(["asset", "liability"], error="asset or liability")),
        "kind": Column(str, description="The name of an instrument; see `curvecast.instruments`."),
        "maturity_years": Column(float, Check.in_range(0, 200, error="from 0 to 200 years"), nullable=True),
        "maturity_date": Column("datetime64[ns]", nullable=True),
        "amount": Column(float, _FINITE),
        "coupon": Column(float, Check.in_range(-0.1, 0.5, error="from -10% to 50%")),
        "frequency": Column("int64", Check.isin(list(COUPON_FREQUENCIES), error="1, 2, 4 or 12")),
        "market_value": Column(float, nullable=True),
        "curve": Column(str),
        "currency": Column(str, required=False, description="Its ISO code, or empty where the file names none."),
    },
    strict=True,
    name="portfolio",
)
