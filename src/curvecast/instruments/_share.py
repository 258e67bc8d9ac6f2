"""A holding of shares."""

from curvecast.instruments._price_follower import PriceFollower


class Share(PriceFollower):
    """Shares at their market value, which moves with a share's price or an index."""

    kind = "equity"
    other_names = ("share", "stock", "aktie", "aktien", "action", "actions")
