"""A firm with model points on a flat curve, set up from files as a user would."""

import io

import numpy as np
import pandas as pd
import yaml
from helpers import cli

from curvecast.orsa import configure, load_inputs, value_inputs

USUAL = {"product": "with-profit", "count": 1, "age": 50, "term": 10, "account": 100}
MORTALITY = {age: min(0.00005 * 1.1**age, 1.0) for age in range(20, 111)}

# Premiums, guarantees in and out of the money, a negative guaranteed rate, an empty account, and a term of one year.
AWKWARD = """\
id,product,count,age,term,account,guarantee,death_guarantee,guaranteed_rate,profit_share,fee,premium,annuity_years
a,with-profit,10,45,14,100,190,150,0.015,0.9,0.004,5,
b,unit-linked,7,70,9,100,120,140,,,0.012,3,
c,annuity-option,3,55,8,100,,130,0.062,,,4,
d,with-profit,2.5,80,1,50,,,-0.005,0.85,,,
e,with-profit,4,30,12,0,,,0.03,1,,10,
f,annuity-option,5,60,3,80,90,,0.12,,,,10
g,unit-linked,1,40,14,60,,,,,0.02,2,
"""
ASSUMPTIONS = {
    "mortality": "deaths.csv",
    "lapses": ["45%", "8%", "3%"],
    "dynamic_lapses": True,
    "expenses": 0.7,
    "expense_inflation": "2%",
    "fund": {"shares": "30%", "bond_years": 4, "smoothing_years": 3},
}


def write_firm(folder, points, rate=0.03, policies=None, slope=0.0, **risk_neutral):
    """The configuration's path. Zero rates are continuous, and with no slope the regulatory curve is flat too."""
    if isinstance(points, str):
        points = pd.read_csv(io.StringIO(points))
    else:
        points = pd.DataFrame([{"id": f"p{row}"} | USUAL | point for row, point in enumerate(points)])
    points.to_csv(folder / "points.csv", index=False)
    pd.Series(MORTALITY, name="qx").rename_axis("age").to_csv(folder / "deaths.csv")
    tenors = np.arange(1, 21)
    pd.DataFrame({"tenor": tenors, "rate": rate + slope * tenors}).to_csv(folder / "rates.csv", index=False)
    (folder / "assets.csv").write_text("id,side,kind,maturity_years,amount,coupon\nbond,asset,bond,10,5000,3%\n")
    settings = {
        "as_of": "2025-12-31",
        "market": {"inputs": "rates.csv", "quotes": "zero", "unit": "decimal", "currency": "EUR"},
        "regulation": {"ufr": f"{100 * np.expm1(rate):.12f}%", "cra": "0bp", "alpha": 0.1},
        "portfolio": "assets.csv",
        "policies": {"model_points": "points.csv", **policies} if policies else "points.csv",
        "risk_neutral": {"mean_reversion": 0.05, "volatility": 0.01, "equity_volatility": 0.15} | risk_neutral,
    }
    (folder / "firm.yaml").write_text(yaml.safe_dump(settings))
    return folder / "firm.yaml"


def valued(config, table="policies"):
    return cli("value", config, "--table", table).table


def book_and_market(config):
    valuation = value_inputs(load_inputs(configure(config)))
    return valuation.reacting[0], valuation.sheet.market
