"""The standard formula's factors, typed from Delegated Regulation 2015/35. The tables are in percent."""

from slow_valuation.rules import REGIME_2027

# Articles 176 and 180, by credit quality step: the factor at 0, 5, 10, 15 and 20 years, and its rise a year from there.
ORDINARY = {
    0: [(0, 0.9), (4.5, 0.5), (7, 0.5), (9.5, 0.5), (12, 0.5)],
    1: [(0, 1.1), (5.5, 0.6), (8.5, 0.5), (11, 0.5), (13.5, 0.5)],
    2: [(0, 1.4), (7, 0.7), (10.5, 0.5), (13, 0.5), (15.5, 0.5)],
    3: [(0, 2.5), (12.5, 1.5), (20, 1), (25, 1), (30, 0.5)],
    4: [(0, 4.5), (22.5, 2.5), (35, 1.8), (44, 0.5), (46.6, 0.5)],
    5: [(0, 7.5), (37.5, 4.2), (58.5, 0.5), (61, 0.5), (63.5, 0.5)],
    6: [(0, 7.5), (37.5, 4.2), (58.5, 0.5), (61, 0.5), (63.5, 0.5)],
    None: [(0, 3), (15, 1.7), (23.5, 1.2), (29.5, 1.2), (35.5, 0.5)],
}
COVERED = {
    0: [(0, 0.7), (3.5, 0.5), (6, 0.5), (8.5, 0.5), (11, 0.5)],
    1: [(0, 0.9), (4.5, 0.5), (7, 0.5), (9.5, 0.5), (12, 0.5)],
}
SOVEREIGN = {
    0: [(0, 0)] * 5,
    1: [(0, 0)] * 5,
    2: [(0, 1.1), (5.5, 0.6), (8.4, 0.5), (10.9, 0.5), (13.4, 0.5)],
    3: [(0, 1.4), (7, 0.7), (10.5, 0.5), (13, 0.5), (15.5, 0.5)],
    4: [(0, 2.5), (12.5, 1.5), (20, 1), (25, 1), (30, 0.5)],
    5: [(0, 4.5), (22.5, 2.5), (35, 1.8), (44, 0.5), (46.5, 0.5)],
    6: [(0, 4.5), (22.5, 2.5), (35, 1.8), (44, 0.5), (46.5, 0.5)],
}
# Article 169: the fall, and how much of the symmetric adjustment is added to it.
EQUITY = {
    "type-1": (39, 1),
    "type-2": (49, 1),
    "strategic-1": (22, 0),
    "strategic-2": (22, 0),
    "infrastructure": (30, 0.77),
}
STEPS = {"AAA": 0, "AA": 1, "A": 2, "BBB": 3, "BAA": 3, "BB": 4, "BA": 4, "B": 5, "CCC": 6, "CAA": 6}


def step_of(rating):
    """None for no rating. Of two the worse counts, and of more the second best."""
    if not rating:
        return None
    steps = sorted(STEPS[one.upper().rstrip("+-123")] for one in rating.split("/"))
    return steps[min(1, len(steps) - 1)]


def spread_factor(holding_class, step, duration):
    if holding_class == "eea-government":
        return 0.0
    special = {"covered": COVERED, "other-government": SOVEREIGN}.get(holding_class, {})
    duration = max(duration, 1)
    band = sum(duration > end for end in (5, 10, 15, 20))
    start, rise = special.get(step, ORDINARY[step])[band]
    return min((start + rise * (duration - 5 * band)) / 100, 1.0)


def equity_fall(holding_class, adjustment):
    fall, share = EQUITY[holding_class or "type-2"]
    return fall / 100 + share * adjustment


def symmetric_adjustment(index_over_mean, regime):
    bound = 0.13 if regime == REGIME_2027 else 0.10
    return min(max((index_over_mean - 1 - 0.08) / 2, -bound), bound)


def concentration_terms(kind_of_name, step):
    """Articles 185 to 187: the threshold as a share of the assets, and the factor on what exceeds it."""
    threshold = 0.03 if step <= 2 else 0.015
    if kind_of_name == "property":
        return 0.10, 0.12
    if kind_of_name == "covered":
        return 0.15, 0.12
    if kind_of_name == "eea-government":
        return threshold, 0.0
    if kind_of_name == "other-government":
        return threshold, [0, 0, 12, 21, 27, 73, 73][step] / 100
    return threshold, [12, 12, 21, 27, 73, 73, 73][step] / 100
