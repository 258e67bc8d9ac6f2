"""SEK, DKK, NOK and PLN against EIOPA's term structures."""

import os
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from helpers import cli
from python_calamine import CalamineWorkbook

from curvecast.curves import Quotes
from curvecast.regulation import (
    Convention,
    SmithWilsonRegime,
    Workbook,
    recover_quotes,
    regulatory_parameters,
    rulebook,
)
from curvecast.schemas import RegulationSettings

COUNTRIES = {"SEK": "Sweden", "DKK": "Denmark", "NOK": "Norway", "PLN": "Poland"}


def published(currency, year):
    """The rows above the rates (coupons, LLP, convergence, UFR, alpha, CRA), and the rates for 1 to 150 years."""
    path = Path(os.environ.get("CURVECAST_DATA", "")) / f"eiopa/EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    if not path.exists():
        pytest.skip("CURVECAST_DATA does not name the folder with EIOPA's workbooks")
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("RFR_spot_no_VA").to_python()
    top = next(number for number, row in enumerate(rows) if "Euro" in row)
    column = [row[rows[top].index(COUNTRIES[currency])] for row in rows[top:]]
    return column[2:8], np.array(column[9:159])


@pytest.mark.parametrize("year", [2015, 2020, 2025])
@pytest.mark.parametrize("currency", COUNTRIES)
def test_the_parameters_rebuild_the_published_curve(currency, year):
    (coupons, llp, _, ufr, alpha, cra), rates = published(currency, year)
    parameters = regulatory_parameters(RegulationSettings(), currency, date(year, 12, 31))
    assert (parameters.llp, 100 * parameters.ufr, 1e4 * parameters.cra) == pytest.approx((llp, ufr, cra))
    assert not parameters.findings

    printed = Quotes.of(np.arange(1.0, 151), rates, "zero", "annual")
    convention = Convention("swap" if coupons else "zero", "annual")
    liquid = recover_quotes(Workbook(printed, ufr / 100, llp, cra / 1e4, alpha, convention, rulebook("smith-wilson")))
    rules = SmithWilsonRegime.calibrate(liquid, parameters)
    assert rules.parameters.alpha == pytest.approx(alpha, rel=0.005)
    np.testing.assert_allclose(rules.curves(liquid).basic.annual(np.arange(1.0, 151)), rates, atol=0.1e-4)


def test_the_kronas_forward_reaches_the_ufr_at_20_years_and_the_krones_at_60():
    quotes = Quotes.of(np.arange(1.0, 11), np.full(10, 0.02), "swap")
    for currency, tenor in (("SEK", 20.0), ("NOK", 60.0)):
        parameters = regulatory_parameters(RegulationSettings(), currency, date(2025, 12, 31))
        curve = SmithWilsonRegime.calibrate(quotes, parameters).curves(quotes).basic
        forward = -np.diff(curve.log_discount(np.array([tenor - 1e-4, tenor + 1e-4])))[0] / 2e-4
        assert np.log(1.033) - forward == pytest.approx(1e-4, rel=1e-3)


@pytest.mark.parametrize(("phase_in", "alphas"), [(False, [0.4] * 3), (True, [0.7, 0.64, 0.4])])
def test_the_kronas_alpha_from_2027(phase_in, alphas):
    """As the package solvency2 0.5.0 gives it for 2027, 2028 and 2032."""
    quotes = Quotes.of(np.arange(1.0, 11), np.full(10, 0.02), "swap")
    parameters = regulatory_parameters(RegulationSettings(phase_in=phase_in), "SEK", date(2027, 6, 30))
    rules = rulebook("solvency2-2027").calibrate(quotes, parameters)
    assert [rules.later(years).parameters.alpha for years in (0, 1, 5)] == alphas


def test_a_year_without_a_workbook_takes_the_euros_ufr_and_says_so():
    parameters = regulatory_parameters(RegulationSettings(), "PLN", date(2022, 6, 30))
    assert parameters.ufr == 0.0345
    assert [(finding.check, finding.place) for finding in parameters.findings] == [
        ("not established", "regulation.ufr")
    ]


@pytest.mark.parametrize(("currency", "words"), [("DKK", "the euro's swaps"), ("PLN", "government bonds")])
def test_a_valuation_says_which_quotes_eiopa_uses(tmp_path, currency, words):
    rates = tmp_path / "rates.csv"
    rates.write_text("tenor,rate\n1,2.1\n5,2.6\n10,2.9\n20,3.1\n")
    outcome = cli("value", "--input", rates, "--as-of", "2025-12-31", "--currency", currency, "--quotes", "par")
    assert outcome.status == 0
    assert words in " ".join(outcome.err.split())
