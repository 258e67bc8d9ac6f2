"""A firm's solvency in any world, and its business plan year by year."""

import math
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from slow_valuation import currencies
from slow_valuation.book import Book, Holding, add_months, anniversaries_until, payments_of, years_until
from slow_valuation.capital import Capital, benefits
from slow_valuation.factors import step_of
from slow_valuation.firm import AT_A_PRICE, HOME, Position
from slow_valuation.modules import market_modules, up_to_the_minimum
from slow_valuation.rules import regime_on
from slow_valuation.through_time import a_year_older, fixed_during_the_year


def is_insurance(position):
    return position.holding.side == "liability" and position.holding.kind == "cashflow"


def insurance_parts(positions, world, day):
    """The insurance liabilities as a book for each currency, the home currency's first."""
    parts = []
    for code in sorted(world.markets):
        payments = [
            replace(payment, amount=position.units * payment.amount)
            for position in positions
            if is_insurance(position) and position.holding.currency == code
            for payment in position.book.payments
        ]
        book = Book(day, tuple(payments))
        parts.append(currencies.Part(book, world.markets[code], world.rules[code], world.exchange[code]))
    return parts


def benefits_worth(positions, world):
    """The best estimate without the premiums. As for the risk margin, dates count in anniversaries."""
    total = 0.0
    for position in filter(is_insurance, positions):
        times, amounts = benefits(position.book)
        currency = position.holding.currency
        total += position.units * world.exchange[currency] * amounts @ world.curve(currency, "liability")(times)
    return total


def whole_solvency(positions, world, typed, first_positions, first_world):
    """Own funds and every module. The typed figures were given for the `first_positions` in the `first_world`."""
    parts = insurance_parts(positions, world, positions[0].book.day)
    first_parts = insurance_parts(first_positions, world, first_positions[0].book.day)
    base = Capital(risk_margin_base=typed.risk_margin_base)
    risk_margin = currencies.risk_margin(parts, base, [part.book for part in first_parts])
    own_funds = sum(position.sign * position.value(world) for position in positions) - risk_margin
    best_estimate = sum(position.value(world) for position in positions if is_insurance(position))
    growth = benefits_worth(positions, world) / benefits_worth(first_positions, first_world)
    modules = market_modules(positions, world)
    modules |= up_to_the_minimum(modules["market"], typed, best_estimate, growth)
    return modules | {"own_funds": own_funds, "risk_margin": risk_margin}


@dataclass(frozen=True)
class Plan:
    """Lists are by year, from the first."""

    single_premium: float
    new_policies: list  # years after they are written, and a benefit, or a premium as a negative amount
    volumes: list
    dividends: list
    lowest_ratio: float
    mix: list  # a share of the cash, a holding of 1, and its spread on the valuation date
    default_rates: dict  # by credit quality step
    share_of_spread: float
    yields: dict  # by kind
    typed: dict = field(default_factory=dict)

    def default_rate(self, position):
        holding = position.holding
        if not position.is_lent or not position.book.payments:
            return 0.0
        if holding.holding_class != "eea-government" and step_of(holding.rating) in self.default_rates:
            return self.default_rates[step_of(holding.rating)]
        return self.share_of_spread * max(position.book.payments[0].spread, 0)


def a_year_on(position, opening, closing, plan):
    """The position at the year's end, and the cash that it has brought by then, in the home currency."""
    holding = position.holding
    book = position.book
    day = add_months(book.day, 12)
    market = opening.markets[holding.currency]
    default_rate = plan.default_rate(position)
    cash = 0.0
    left = []
    for payment in book.payments:
        if (years := anniversaries_until(payment.when, book.day)) <= 1:
            year_end = years_until(day, book.day) if isinstance(payment.when, date) else 1.0
            interest = market.discount(years_until(payment.when, book.day)) / market.discount(year_end)
            cash += book.expected(payment, market.discount) * math.exp(-default_rate * years) * interest
        else:
            older = replace(payment, when=a_year_older(payment.when), start=a_year_older(payment.start))
            left.append(fixed_during_the_year(older, day, market, closing.markets[holding.currency]))
    cash *= position.sign * position.units * closing.exchange[holding.currency]
    if holding.kind in AT_A_PRICE:
        cash += plan.yields.get(holding.kind, 0.0) * position.value(closing)
    later = replace(position, book=Book(day, tuple(left)), units=position.units * math.exp(-default_rate))
    return later, cash


def is_held(position):
    return bool(position.book.payments) or position.holding.kind in (*AT_A_PRICE, "other")


def bought(cash, day, world, plan):
    """The mix, or a loan for a year if there is no cash."""
    if cash < 0:
        loan = Holding("loan", "asset", "cash", 1.0, cash / world.markets[HOME].discount(1.0))
        return [Position(loan, Book(day, tuple(payments_of(loan, day))))]
    positions = []
    for share, holding, spread in plan.mix:
        payments = [] if holding.kind in AT_A_PRICE else payments_of(holding, day)
        one = Position(holding, Book(day, tuple(replace(each, spread=spread) for each in payments)), has_name=False)
        positions.append(replace(one, units=share * cash / one.value(world)))
    return positions


def written(day, volume, plan):
    flows = [Holding("new", "liability", "cashflow", years, amount) for years, amount in plan.new_policies]
    return Position(flows[0], Book(day, tuple(payments_of(flow, day)[0] for flow in flows)), volume)


def business_plan(first_positions, worlds, typed, plan):
    """A row for each year end, after its dividend. `worlds` begins with today's."""
    rows = []
    positions = first_positions
    dividend = 0.0
    for year in range(1, len(worlds)):
        day = add_months(first_positions[0].book.day, 12 * year)
        opening = worlds[year - 1]
        closing = worlds[year].under(regime_on(day))
        aged = [a_year_on(position, opening, closing, plan) for position in positions]
        volume = plan.volumes[year - 1]
        cash = sum(cash for _, cash in aged) + volume * plan.single_premium
        cash -= dividend / opening.markets[HOME].discount(1.0)
        positions = [position for position, _ in aged if is_held(position)]
        positions += [written(day, volume, plan), *bought(cash, day, closing, plan)]

        this_years = replace(typed, **{name: figures[year - 1] for name, figures in plan.typed.items()})
        row = whole_solvency(positions, closing, this_years, first_positions, worlds[0])
        to_spare = row["own_funds"] - max(plan.lowest_ratio * row["scr"], row["mcr"])
        dividend = min(max(to_spare, 0.0), plan.dividends[year - 1])
        rows.append(row | {"own_funds": row["own_funds"] - dividend, "dividend": dividend, "cash": cash})
    return rows


def at_forward_rates(world, years):
    """The world that today's curves imply for a later year end."""
    markets = {}
    for code, market in world.markets.items():
        tenors = np.array(market.tenors)
        forwards = np.log(market.discount(years) / market.discount(years + tenors)) / tenors
        markets[code] = replace(market, zeros=tuple(forwards))
    home = world.markets[HOME].discount(years)
    exchange = {code: price * world.markets[code].discount(years) / home for code, price in world.exchange.items()}
    return replace(world, markets=markets, exchange=exchange)
