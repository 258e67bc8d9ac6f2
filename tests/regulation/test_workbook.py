"""EIOPA's workbook stands for the quotes behind it."""

from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from curvecast.curves import Quotes
from curvecast.errors import InputError
from curvecast.orsa import configure, load_market, valuation_bases
from curvecast.regulation import RULEBOOKS, Parameters

CASES = Path(__file__).parents[1] / "cases/figures"
YEARS = np.arange(1.0, 151)
TENORS = np.array([1.0, 2, 3, 5, 7, 10, 15, 20, 30])
SWAPS = np.array([2.1, 2.3, 2.35, 2.6, 2.7, 2.95, 3.2, 3.15, 3.0]) / 100
YEAR_END = date(2025, 12, 31)


def write_workbook(folder, day, swaps=SWAPS, ufr=0.033, regime="smith-wilson"):
    quotes = Quotes.of(TENORS, swaps, "swap")
    rules = RULEBOOKS[regime].calibrate(quotes, Parameters(ufr=ufr, cra=0.001))
    rates = rules.curves(quotes).basic.annual(YEARS).round(5)
    printed = {"Coupon_freq": 1, "LLP": 20, "UFR": 100 * ufr, "alpha": rules.parameters.alpha, "CRA": 10}
    book = openpyxl.Workbook()
    book.active.title = "RFR_spot_no_VA"
    book.active["C2"] = "Euro"
    book.active["C3"] = f"EUR_{day:%d_%m_%Y}_SWP_LLP_20_EXT_40_UFR_{100 * ufr:g}"
    for row in [*printed.items(), *enumerate(rates.tolist(), 1)]:
        book.active.append([None, *row])
    book.save(folder / f"{day}.xlsx")
    return rates


def bases_of(inputs, day=YEAR_END, settings=None):
    given = {"market.inputs": [str(path) for path in inputs], "market.currency": "EUR", "as_of": str(day)}
    config = configure(None, given | (settings or {}))
    return valuation_bases(config, load_market(config), day)[0]


def case_bases(case, *names):
    paths = [CASES / case / name for name in names]
    return bases_of(paths, settings={"market.quotes": "zero", "market.unit": "percent"})


def test_a_workbook_that_equals_our_own_curve_changes_nothing():
    alone = case_bases("workbook-inflates-stress", "rates.csv")
    beside = case_bases("workbook-inflates-stress", "rates.csv", "eiopa.xlsx")
    fall = {alone["smith-wilson"].source: (np.array([1.0, 30]), np.full((1, 2), -0.02))}
    for name in RULEBOOKS:
        without, with_it = (bases[name].moved(fall).regulatory.liability.annual(YEARS) for bases in (alone, beside))
        np.testing.assert_allclose(with_it, without, atol=1e-10)


def test_the_2027_rules_apply_to_the_swaps_behind_the_workbook():
    swaps = pd.read_csv(CASES / "workbook-2027-basis/swaps.csv")
    quotes = Quotes.of(swaps["tenor"], swaps["zero"], "zero", "continuous")
    expected = RULEBOOKS["solvency2-2027"].calibrate(quotes, Parameters(ufr=0.033, cra=0.001)).curves(quotes).basic
    found = case_bases("workbook-2027-basis", "rates.csv", "eiopa.xlsx")["solvency2-2027"].regulatory.basic
    # Between the swaps' tenors the workbook shows Smith-Wilson's interpolation, so those are left out.
    tenors = np.append(quotes.tenors, YEARS[30:])
    np.testing.assert_allclose(found.annual(tenors), expected.annual(tenors), atol=1e-4)


def test_each_month_takes_its_own_workbook(tmp_path):
    months = {date(2025, 11, 30): (SWAPS + 0.03, 0.0345), YEAR_END: (SWAPS, 0.033)}
    for day, (swaps, ufr) in months.items():
        write_workbook(tmp_path, day, swaps, ufr)
    for day, (swaps, ufr) in months.items():
        basis = bases_of([tmp_path], day, {"regulation.liquid_tenors": "1,2,3,5,7,10,15,20"})["smith-wilson"]
        np.testing.assert_allclose(basis.quotes.rates, swaps[:-1], atol=0.1e-4)
        assert basis.regime.parameters.ufr == pytest.approx(ufr)


def test_a_month_without_its_workbook_stops():
    paths = [CASES / "workbook-2027-basis" / name for name in ("rates.csv", "eiopa.xlsx")]
    with pytest.raises(InputError, match="none of EIOPA's workbooks is for 2025-11-30"):
        bases_of(paths, date(2025, 11, 30), {"market.quotes": "zero", "market.unit": "percent"})


def test_tenors_that_do_not_reproduce_the_workbook_stop(tmp_path):
    write_workbook(tmp_path, YEAR_END)
    with pytest.raises(InputError, match="no quotes reproduce it"):
        bases_of([tmp_path], settings={"regulation.liquid_tenors": "1,20"})


def test_a_workbook_under_the_2027_rules_is_reproduced(tmp_path):
    day = date(2027, 3, 31)
    rates = write_workbook(tmp_path, day, regime="solvency2-2027")
    curve = bases_of([tmp_path], day)["solvency2-2027"].regulatory.basic
    np.testing.assert_allclose(curve.annual(YEARS), rates, atol=0.15e-4)


def test_a_published_curve_keeps_its_own_parameters(tmp_path):
    write_workbook(tmp_path, YEAR_END)
    with pytest.raises(InputError, match="has its own"):
        bases_of([tmp_path], settings={"regulation.ufr": "2%"})


@pytest.mark.parametrize("year", [2015, 2020, 2025])
def test_the_euros_swaps_are_recovered(data, year):
    swaps = pd.read_csv(data.parent / f"reference/eur-swaps-{year}-12-31.csv")
    swaps = swaps[swaps["tenor"].str[:-1].astype(int) <= 20]
    workbook = data / f"eiopa/EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    quotes = bases_of([workbook], date(year, 12, 31))["smith-wilson"].quotes
    np.testing.assert_allclose(quotes.rates, swaps["rate"].str[:-1].astype(float) / 100, atol=0.06e-4)


def test_the_sheet_with_the_adjustment_is_refused(data):
    workbook = data / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"
    with pytest.raises(InputError, match="Read RFR_spot_no_VA"):
        bases_of([workbook], settings={"market.sheets": "RFR_spot_with_VA"})
