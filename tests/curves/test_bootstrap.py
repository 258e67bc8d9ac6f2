import numpy as np
import pytest
import QuantLib as ql
from helpers import market_of, real_market
from peers import quantlib_curve

from curvecast.curves import Instrument, Quotes, bootstrap, bootstrap_zeros, build_history
from curvecast.curves.quotes._by_date import quote_history
from curvecast.errors import InputError

TENORS = np.array([0.25, 0.5, 1, 2, 5, 10, 30])


@pytest.mark.parametrize("frequency", ["annual", "semiannual"])
@pytest.mark.parametrize(
    "rates",
    [[5.3, 5.2, 4.8, 4.3, 4, 4.1, 4.3], [-0.6, -0.55, -0.5, -0.5, -0.4, -0.2, 0.1], [16, 16, 15, 14, 14, 13, 13]],
)
def test_zero_rates_agree_with_quantlib(rates, frequency):
    quotes = Quotes.of(TENORS, np.array(rates) / 100, "par", frequency)
    theirs = quantlib_curve(TENORS, quotes.rates, ql.Annual if frequency == "annual" else ql.Semiannual)
    grid = np.arange(0.25, 30, 0.25)
    np.testing.assert_allclose(bootstrap(quotes).discount(grid), [theirs.discount(t) for t in grid], atol=1e-10)


def test_deposits_and_bills_follow_their_closed_forms():
    instruments = (Instrument(0.25, "bill", "discount", "act/360"), Instrument(0.5, "deposit", "simple", "act/360"))
    discount = bootstrap(Quotes(instruments, np.array([0.05, -0.004]))).discount([0.25, 0.5])
    np.testing.assert_allclose(discount, [1 - 0.05 * 91.25 / 360, 1 / (1 - 0.004 * 182.5 / 360)], rtol=1e-14)


def test_every_treasury_date_is_repriced(data):
    history = quote_history(real_market(data / "fred/daily"), "treasury")
    zeros, failed = bootstrap_zeros(history.quotes)
    assert (failed < 0).all()
    for row in range(0, len(zeros), 37):
        quotes = history.on(row)
        curve = bootstrap(quotes)
        np.testing.assert_allclose(quotes.implied(curve), quotes.rates, atol=1e-10)
        np.testing.assert_allclose(curve.zeros, zeros[row, ~np.isnan(history.quotes.rates[row])], atol=1e-13)


def test_an_impossible_quote_is_named():
    with pytest.raises(InputError, match="30Y par rate of 40"):
        bootstrap(Quotes.of([1, 10, 30], [0.01, 0.01, 0.4]))


def test_a_bad_day_and_an_inner_gap_become_findings():
    rows = ["date,1Y,10Y,30Y", "2024-01-02,1,2,3", "2024-01-03,1,2,25", "2024-01-04,1.1,,3", "2024-01-05,1,2.1,3"]
    history, findings = build_history(market_of("\n".join(rows)))
    assert len(history) == 3 and history.observed.all() and not history.quoted[1, 1]
    assert "2024-01-03 is left out" in findings[0].message and "30Y" in findings[0].message
    assert findings[1].check == "interpolated"
