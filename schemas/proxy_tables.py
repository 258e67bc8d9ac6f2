"""The pandera schemas of a proxy's files. Apart, because pandera is slow to import."""

import numpy as np
from pandera.pandas import Check, Column, DataFrameSchema

__all__ = ["PROXY_CASH_FLOWS", "PROXY_DESIGN", "PROXY_RESULTS"]

_FINITE = Check(np.isfinite, error="a finite number")
_NOT_NEGATIVE = [Check.ge(0, error="0 or more"), _FINITE]

PROXY_DESIGN = DataFrameSchema(
    {
        "id": Column(str),
        "role": Column(str, Check.isin(["base", "shock", "fit", "validation"], error="base, shock, fit or validation")),
    },
    name="proxy design",
    description="The curves and the other risk factors follow, in some 300 columns of numbers.",
)

PROXY_RESULTS = DataFrameSchema(
    {
        "id": Column(str),
        "best_estimate": Column(float, _FINITE, nullable=True, description="Empty where the point was not valued."),
        "standard_error": Column(float, _NOT_NEGATIVE, nullable=True, required=False),
        "best_estimate_fixed_bonuses": Column(float, _FINITE, nullable=True, required=False),
    },
    strict=True,
    name="proxy results",
)

PROXY_CASH_FLOWS = DataFrameSchema(
    {
        "id": Column(str, required=False, description="The base point of the design that the row belongs to."),
        "year": Column(float, Check.isin(range(1, 151), error="a whole number of years from 1 to 150")),
        "benefits": Column(float, _NOT_NEGATIVE, description="With expenses."),
        "premiums": Column(float, _NOT_NEGATIVE, nullable=True, required=False),
    },
    strict=True,
    name="proxy cash flows",
)
