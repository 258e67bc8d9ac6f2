"""Stands for a firm's own model: it reads a design file, and values its points with no help from curvecast."""

import numpy as np
import pandas as pd
from helpers import cli

YEARS = np.arange(1, 151)
TENORS = [f"{year}Y" for year in YEARS]
BOOKS = {  # payments at the end of years 1 to 150; premiums are negative
    "long": 40.0 * np.exp(-(((YEARS - 25) / 25) ** 2)) * (YEARS <= 90),
    "short": np.where(YEARS <= 7, 240.0 - 25 * YEARS, 0.0),
    "with premiums": np.where(YEARS <= 12, -60.0, 0.0) + np.where((YEARS > 15) & (YEARS <= 45), 110.0, 0.0),
    "lumpy": np.select([YEARS == 3, YEARS == 17, YEARS == 41], [300.0, 600.0, 900.0]),
}


def present_values(design, payments):
    return (1 + design[TENORS].to_numpy()) ** -YEARS @ payments


def with_a_guarantee(design):
    """The long book, and a smooth put on the ten-year rate that is struck 50 bp under today's."""
    rate = design["10Y"].to_numpy()
    return present_values(design, BOOKS["long"]) + 4000 * 0.004 * np.logaddexp(0, (rate[0] - 0.005 - rate) / 0.004)


def write_design(config, *options, name="design.csv"):
    outcome = cli("proxy", "design", config, "--out", config.parent / name, *options)
    assert outcome.status == 0, outcome.err
    return pd.read_csv(config.parent / name)


def write_results(path, design, values, **columns):
    pd.DataFrame({"id": design["id"], "best_estimate": values, **columns}).to_csv(path, index=False)


def cash_flow_rows(side, payments, prefix):
    return "".join(
        f"{prefix}{year},{side},cashflow,{year},{amount!r}\n"
        for year, amount in zip(YEARS, payments.tolist(), strict=True)
        if amount
    )
