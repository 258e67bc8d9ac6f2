"""Units of a fund."""

from curvecast.instruments._price_follower import PriceFollower


class Fund(PriceFollower):
    """A fund at its market value, which moves with its price. What it holds is not looked through to."""

    kind = "fund"
    risk = "funds"
    other_names = ("funds", "investmentfund", "etf", "fonds", "opcvm")
