"""Other libraries set to our conventions, for tests and benchmarks."""

import QuantLib as ql

TODAY = ql.Date(15, 1, 2024)
BASIS = ql.Thirty360(ql.Thirty360.BondBasis)  # from the 15th, a month is a twelfth of a year


def quantlib_helpers(tenors, quotes, frequency):
    ql.Settings.instance().evaluationDate = TODAY
    ibor = ql.IborIndex(
        "any", ql.Period(frequency), 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, BASIS
    )
    helpers = []
    for tenor, quote in zip(tenors, quotes, strict=True):
        period, rate = ql.Period(round(12 * tenor), ql.Months), ql.QuoteHandle(quote)
        if tenor * frequency <= 1:
            helpers.append(ql.DepositRateHelper(rate, period, 0, ql.NullCalendar(), ql.Unadjusted, False, BASIS))
        else:
            helpers.append(ql.SwapRateHelper(rate, period, ql.NullCalendar(), frequency, ql.Unadjusted, BASIS, ibor))
    return helpers


def quantlib_curve(tenors, rates, frequency, kind=ql.PiecewiseLogLinearDiscount):
    return kind(TODAY, quantlib_helpers(tenors, map(ql.SimpleQuote, rates), frequency), BASIS)
