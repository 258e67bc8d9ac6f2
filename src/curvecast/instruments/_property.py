"""Land and buildings."""

from curvecast.instruments._price_follower import PriceFollower


class Property(PriceFollower):
    """Property at its appraised value, which moves with a property index. It earns no rent."""

    kind = "property"
    risk = "property"
    other_names = ("properties", "realestate", "immobilien?", "immobilier", "immeubles?")
