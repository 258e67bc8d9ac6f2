"""The pandera schemas of the tables that enter the library. Apart, because pandera is slow to import."""

from typing import get_args

import numpy as np
from pandera.pandas import Check, Column, DataFrameSchema

from curvecast.schemas._market import COUPON_FREQUENCIES, Compounding, Quote

__all__ = ["MODEL_POINTS", "MORTALITY", "PORTFOLIO", "QUOTES"]

_FINITE = Check(np.isfinite, error="a finite number")


def _optional_text(description: str) -> Column:
    return Column(str, required=False, description=description)


def _optional_number(check: Check, description: str) -> Column:
    return Column(float, check, nullable=True, required=False, description=description)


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
        "currency": _optional_text("The ISO code of the amount's currency; empty for the run's."),
        "value_currency": _optional_text("That of the market value, where it is another."),
        "follows": _optional_text("Added by a run: the price or spread series that it moves with."),
        "class": _optional_text("The class of asset, such as corporate or type-1."),
        "issuer": _optional_text("Who issued it."),
        "rating": _optional_number(Check.isin(range(7), error="a step from 0 to 6"), "The credit quality step."),
        "duration": _optional_number(Check.in_range(-200, 200, error="at most 200 years"), "As the file gives it."),
        "price": _optional_number(Check.ge(0, error="0 or more"), "Without accrued interest, per 100 of the amount."),
        "fixing": _optional_number(
            Check.in_range(-0.1, 0.5, error="from -10% to 50%"),
            "The index's rate for the running period, as a decimal and without the margin.",
        ),
        "call_date": Column("datetime64[ns]", nullable=True, required=False, description="When it can next be repaid."),
        "perpetual": Column(bool, required=False, description="If so, it has no maturity."),
        "unmodelled": _optional_text("Why a holding is kept at its market value, as the kind other."),
        "file": _optional_text("The name of the file that the row came from."),
        "layout": _optional_text("That file's layout: template, tpt, provider, bonds, cash flows or mapped."),
    },
    strict=True,
    name="portfolio",
)

_NOT_NEGATIVE = Check.ge(0, error="0 or more")

MODEL_POINTS = DataFrameSchema(
    {
        "id": Column(str, unique=True),
        "product": Column(str, Check.isin(["with-profit", "unit-linked", "annuity-option"])),
        "count": Column(float, _NOT_NEGATIVE, description="Of policies. Amounts are for one of them."),
        "age": Column("int64", Check.in_range(0, 120)),
        "term": Column("int64", Check.in_range(1, 100), description="The years left to maturity."),
        "account": Column(float, _NOT_NEGATIVE),
        "guarantee": Column(float, _NOT_NEGATIVE, description="The least that is paid at maturity."),
        "death_guarantee": Column(float, _NOT_NEGATIVE, description="The least that is paid on death."),
        "premium": Column(float, _NOT_NEGATIVE, description="Paid at the start of each year, from today."),
        "annuity_years": Column("int64", Check.in_range(0, 100), description="The annuity's term; 0 if not given."),
        "guaranteed_rate": Column(float, Check.in_range(-0.1, 0.4), description="Of interest, or of the annuity."),
        "profit_share": Column(float, Check.in_range(0, 1)),
        "fee": Column(float, Check.in_range(0, 0.08), description="A yearly share of the account."),
        "mortality": Column(str, description="Its column of the mortality table; empty if there is only one."),
    },
    strict=True,
    name="model points",
)

MORTALITY = DataFrameSchema({".+": Column(float, Check.in_range(0, 1), regex=True)}, name="mortality")
