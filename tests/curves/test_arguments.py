"""A wrong argument in a notebook gets a message that names it, and says what to give."""

import re

import pandas as pd
import pytest
from helpers import market_of

from curvecast import curves
from curvecast.curves import CurveSet, Quotes
from curvecast.errors import InputError
from curvecast.schemas import CurveSettings

QUOTES = Quotes.of([1, 5, 10], [0.021, 0.025, 0.029])
TABLE = pd.DataFrame({"1Y": [0.021], "5Y": [0.025]})
CSV = "date,1Y,5Y\n2025-12-30,2.1,2.5\n2025-12-31,2.2,2.6\n"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: curves.bootstrap(TABLE), "bootstrap, quotes: it is of type DataFrame. Give Quotes"),
        (lambda: curves.bootstrap_zeros([0.02]), "bootstrap_zeros, quotes: it is of type list. Give Quotes"),
        (lambda: curves.fit_curve(QUOTES, "svensson"), "fit_curve, settings: it is of type str. Give CurveSettings"),
        (lambda: curves.smith_wilson(QUOTES, "3.3%"), "smith_wilson, ufr: it is of type str. Give a decimal"),
        (lambda: curves.build_history("rates.csv"), "build_history, market: it is of type str. Give a Market"),
        (lambda: curves.build_history(market_of(CSV), {}), "build_history, settings: it is of type dict"),
        (lambda: curves.build_curves(TABLE, CurveSettings()), "build_curves, market: it is of type DataFrame"),
        (lambda: curves.curve_names(None), "curve_names, market: it is None. Give a Market"),
        (lambda: curves.latest_quotes(market_of(CSV), curve="typo"), "the files hold no curve 'typo'"),
        (lambda: curves.with_exogenous(TABLE, market_of(CSV), ["cpi"], 45), "with_exogenous, history: it is of type"),
        (lambda: curves.hull_white_price(QUOTES, None, 0.05, 0.01), "hull_white_price, curve: it is of type Quotes"),
        (lambda: curves.svensson_parameters(QUOTES.tenors, TABLE), "a row has 2 rates for 3 tenors"),
        (lambda: curves.bootstrap(QUOTES).zero("10Y"), "tenors: '10Y' is not in years"),
        (lambda: curves.bootstrap(Quotes.of([1, 5], [0.02, 0.02, 0.03])), "there are 2 instruments, but the rates"),
        (lambda: curves.smith_wilson(Quotes.of([30, 5], [0.03, 0.02]), 0.033), "the 5Y par rate follows the 30Y"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()


def test_a_set_of_curves_cannot_discount_on_one_that_it_lacks():
    with pytest.raises(InputError, match="there is no curve 'estr'"):
        CurveSet(None, {"eonia": QUOTES}, {"eonia": curves.bootstrap(QUOTES)}, {}, (), discount="estr")
