"""A firm of a few holdings and one pension, on rates of 2.5% with a short history."""

import numpy as np
import pandas as pd
import yaml

from curvecast.orsa import STAGES, Results, configure, load_inputs, run_stages

OURS = "id,side,kind,maturity,amount,coupon,market_value,currency,class,rating,issuer,duration\n"
BUND = "bund,asset,bond,9,900,2%,900,,eea-government,AAA,,\n"
TENORS = [1, 2, 5, 10, 20, 30]


def small_firm(folder, holdings, **settings):
    days = pd.date_range(end="2025-12-31", periods=80, freq="ME", name="date")
    walk = np.random.default_rng(0).normal(0, 0.05, (len(days), len(TENORS))).cumsum(axis=0)
    rates = pd.DataFrame(2.5 + walk - walk[-1], days, [f"{tenor}Y" for tenor in TENORS])
    rates.to_csv(folder / "rates.csv", float_format="%.4f")
    (folder / "holdings.csv").write_text(holdings)
    (folder / "owed.csv").write_text("id,side,kind,maturity,amount\npensions,liability,cashflow,40,1500\n")
    config = {
        "market": {"inputs": ["rates.csv"], "currency": "EUR", "quotes": "par", "unit": "percent"},
        "currencies": {"USD": {"rate": 1}, "DKK": {"rate": 0.125}},
        "portfolio": ["holdings.csv", "owed.csv"],
        "models": ["random-walk"],
        "horizons": ["12m"],
        "paths": 100,
        "solvency": {"paths": 100},
    }
    (folder / "run.yaml").write_text(yaml.safe_dump(config | settings))
    return load_inputs(configure(folder / "run.yaml"))


def stage(name, inputs):
    return Results.join(run_stages([each for each in STAGES if each.name == name], inputs, uses_cache=False))
