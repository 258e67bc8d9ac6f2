"""Every module of the standard formula from the positions, up to the SCR and the MCR."""

import math
from collections import defaultdict
from dataclasses import dataclass

from slow_valuation import factors
from slow_valuation.factors import step_of
from slow_valuation.firm import AT_A_PRICE, HOME
from slow_valuation.rules import REGIME_2027


@dataclass(frozen=True)
class Typed:
    """What the firm gives, for a life insurer. The provisions and the capital at risk are today's."""

    default: float
    life: float
    health: float
    life_premiums: float
    life_premiums_before: float
    unit_linked_expenses: float
    guaranteed: float
    discretionary: float
    unit_linked: float
    capital_at_risk: float
    absorption: float
    tax_rate: float
    deferred_tax_limit: float
    minimum_floor: float
    risk_margin_base: float


def interest_losses(positions, world):
    """Up and down, each summed over the currencies."""
    return [
        sum(position.sign * (position.value(world) - position.value(world, direction)) for position in positions)
        for direction in ("up", "down")
    ]


def spread_charge(positions, world):
    total = 0.0
    for position in positions:
        holding = position.holding
        if position.is_lent and holding.holding_class != "eea-government":
            factor = factors.spread_factor(holding.holding_class, step_of(holding.rating), position.duration(world))
            total += factor * position.value(world)
    return total


def equity_charge(positions, world):
    adjustment = factors.symmetric_adjustment(world.index_over_mean, world.regime)
    type_1 = rest = 0.0
    for position in positions:
        holding = position.holding
        if holding.kind in ("equity", "fund"):
            loss = position.value(world) * factors.equity_fall(holding.holding_class, adjustment)
            if holding.holding_class in ("type-1", "strategic-1"):
                type_1 += loss
            else:
                rest += loss
    return math.sqrt(type_1**2 + 1.5 * type_1 * rest + rest**2)


def currency_charge(positions, world):
    net = defaultdict(float)
    for position in positions:
        if position.holding.currency != HOME:
            net[position.holding.currency] += position.sign * position.value(world)
    return sum(0.25 * abs(exposure) for exposure in net.values())


def kind_of_name(holding):
    if holding.kind == "property":
        return "property"
    if holding.holding_class == "covered" and step_of(holding.rating) in (0, 1):
        return "covered"
    return holding.holding_class if holding.holding_class.endswith("government") else "ordinary"


def concentration_charge(positions, world):
    """Cash, receivables and swaps are in the counterparty module, and so are no part of the assets here."""
    assets = 0.0
    names = defaultdict(list)
    for position in positions:
        holding = position.holding
        if position.is_lent or holding.kind in AT_A_PRICE:
            value = position.value(world)
            step = step_of(holding.rating)
            assets += value
            if position.has_name:
                names[kind_of_name(holding), holding.issuer or holding.id].append((value, 5 if step is None else step))
    squares = 0.0
    for (kind, _), exposures in names.items():
        exposure = sum(value for value, _ in exposures)
        mean_step = sum(value * step for value, step in exposures) / exposure
        threshold, factor = factors.concentration_terms(kind, math.ceil(round(mean_step, 9)))
        squares += (factor * max(exposure - threshold * assets, 0)) ** 2
    return math.sqrt(squares)


def joined(charges, correlations):
    """The root of the quadratic form. `correlations` has each pair of different names once; the others are 0."""
    squares = sum(charge**2 for charge in charges.values())
    return math.sqrt(
        squares + sum(2 * rho * charges[one] * charges[other] for (one, other), rho in correlations.items())
    )


def market_charge(charges, up_binds, regime):
    with_rates = 0.0 if up_binds else 0.5
    correlations = {
        ("interest", "equity"): with_rates,
        ("interest", "property"): with_rates,
        ("interest", "spread"): with_rates / 2 if regime == REGIME_2027 else with_rates,
        ("equity", "property"): 0.75,
        ("equity", "spread"): 0.75,
        ("property", "spread"): 0.5,
    }
    correlations |= {(name, "currency"): 0.25 for name in ("interest", "equity", "property", "spread")}
    return joined(charges, correlations)


def up_to_the_minimum(market, typed, best_estimate, growth=1.0):
    """From the market module on. The typed provisions and capital at risk are multiplied by `growth`."""
    charges = {"market": market, "default": typed.default, "life": typed.life, "health": typed.health}
    names = list(charges)
    bscr = joined(charges, {(one, other): 0.25 for at, one in enumerate(names) for other in names[at + 1 :]})
    guaranteed = growth * typed.guaranteed
    discretionary = growth * typed.discretionary
    unit_linked = growth * typed.unit_linked

    by_premiums = 0.04 * (typed.life_premiums + max(typed.life_premiums - 1.2 * typed.life_premiums_before, 0))
    by_provisions = 0.0045 * max(best_estimate - unit_linked, 0)
    operational = min(0.3 * bscr, max(by_premiums, by_provisions)) + 0.25 * typed.unit_linked_expenses
    by_bonuses = min(typed.absorption, bscr, discretionary)
    by_tax = min(typed.tax_rate * (bscr + operational - by_bonuses), typed.deferred_tax_limit)
    scr = bscr + operational - by_bonuses - by_tax

    other_life = max(best_estimate - guaranteed - discretionary - unit_linked, 0)
    linear = 0.037 * guaranteed - 0.052 * discretionary + 0.007 * unit_linked + 0.021 * other_life
    linear += 0.0007 * growth * typed.capital_at_risk
    mcr = max(min(max(linear, 0.25 * scr), 0.45 * scr), typed.minimum_floor)
    absorption = -by_bonuses - by_tax
    return charges | {"bscr": bscr, "operational": operational, "absorption": absorption, "scr": scr, "mcr": mcr}


def market_modules(positions, world):
    """The six charges, and the market module."""
    up, down = interest_losses(positions, world)
    charges = {
        "interest": max(up, down, 0.0),
        "spread": spread_charge(positions, world),
        "equity": equity_charge(positions, world),
        "property": sum(0.25 * position.value(world) for position in positions if position.holding.kind == "property"),
        "currency": currency_charge(positions, world),
        "concentration": concentration_charge(positions, world),
    }
    return charges | {"market": market_charge(charges, up > down, world.regime)}
