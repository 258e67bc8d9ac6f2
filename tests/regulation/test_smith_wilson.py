"""Expected values: EIOPA's workbooks for the ends of 2015, 2020 and 2025."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import cli


def published(data, year, sheet):
    path = data / f"eiopa/EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    column = pd.read_excel(path, sheet, header=None, engine="calamine")[2]
    return column.iloc[10:160].to_numpy(float), column.iloc[7]


def ours(data, year, va, *options):
    quotes = data.parent / f"reference/eur-swaps-{year}-12-31.csv"
    return cli(
        "curve",
        quotes,
        "--method",
        "smith-wilson",
        "--currency",
        "EUR",
        "--as-of",
        f"{year}-12-31",
        "--va",
        f"{va}bp",
        *options,
    )


@pytest.mark.parametrize(("year", "va"), [(2015, 0), (2015, 22), (2020, 0), (2020, 7), (2025, 0), (2025, 14)])
def test_curves_and_alpha_match_eiopa(data, year, va):
    rates, alpha = published(data, year, "RFR_spot_with_VA" if va else "RFR_spot_no_VA")
    outcome = ours(data, year, va)
    assert np.abs(outcome.table["annual"] - rates).max() < 0.06e-4
    assert float(re.findall(r"alpha = ([\d.]+)", outcome.err)[-1]) == pytest.approx(alpha, abs=1e-9)


@pytest.mark.parametrize("shock", ["up", "down"])
@pytest.mark.parametrize(("year", "va"), [(2015, 0), (2015, 22), (2020, 0), (2020, 7)])
def test_shocks_match_eiopa(data, year, va, shock):
    """EIOPA shocks rounded rates and rounds again, so the two can differ by up to 0.2 bp."""
    rates, _ = published(data, year, f"Spot_{'WITH' if va else 'NO'}_VA_shock_{shock.upper()}")
    assert np.abs(ours(data, year, va, "--shock", shock).table["annual"] - rates).max() < 0.2e-4
