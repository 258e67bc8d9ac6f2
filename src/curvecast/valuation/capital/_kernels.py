"""Compiled loops over holdings and scenarios.

Holding h's payments are the rows `first[h]` to `first[h + 1]`. Each has a time t in years and an amount c. One with
`repeats` above 0 comes again for ever, at that interval. A yield y is continuous, so the price is the sum of
c exp(-y t), and the modified duration at the annual yield is exp(-y) times the mean time of those terms.
"""

import math

import numpy as np

from curvecast._numeric import Floats, Ints, kernel

_FIRST_YIELD = 0.03
_MOST_STEPS = 100
_LAST_STEP = 3e-8  # of a yield; the duration is carried over it to first order, which errs by its square
_NEGLIGIBLE = 1e-12  # of a duration
_AT_BAND_END = 1e-9  # years; rounding must not carry a duration over a jump in the table


def _spaced_nodes(count: int) -> Floats:
    """Points from -1 to 1, each as far as can be from those before it (Leja), so that a polynomial can stop at any."""
    candidates = np.cos(np.linspace(0.0, np.pi, 513))
    nodes = [-1.0]
    while len(nodes) < count:
        distances = np.abs(candidates[:, None] - nodes).prod(axis=1)
        nodes.append(candidates[distances.argmax()])
    return np.array(nodes)


_NODES = _spaced_nodes(32)


@kernel
def _solve(times: Floats, amounts: Floats, repeats: Floats, log_price: float, guess: float) -> tuple[float, float]:
    """One holding's yield and modified duration at a price, by Halley's steps on the price's logarithm."""
    rate = guess if math.isfinite(guess) else _FIRST_YIELD
    interval = repeats[-1]
    for _ in range(_MOST_STEPS):
        price = 0.0
        first_moment = 0.0
        second_moment = 0.0
        for row in range(len(times)):
            value = amounts[row] * math.exp(-rate * times[row])
            time = times[row]
            if repeats[row] > 0:
                multiple = -1 / math.expm1(-rate * interval)
                value *= multiple
                time += interval * (multiple - 1)
                second_moment += value * interval * interval * multiple * (multiple - 1)
            price += value
            first_moment += value * time
            second_moment += value * time * time
        mean_time = first_moment / price
        if mean_time == 0:  # all is due today
            return rate, 0.0
        variance = second_moment / price - mean_time * mean_time
        step = (math.log(price) - log_price) / mean_time
        bend = step * variance / (2 * mean_time)
        if abs(bend) < 0.5:
            step /= 1 - bend
        if not abs(step) > _LAST_STEP:  # or NaN
            return rate + step, (mean_time - variance * step) * math.exp(-rate - step)
        # A perpetual has no price at a yield of 0 or below.
        rate = max(rate + step, rate / 2) if interval > 0 else rate + step
    return math.nan, math.nan


@kernel
def solved_durations(first: Ints, times: Floats, amounts: Floats, repeats: Floats, log_prices: Floats) -> Floats:
    """(holdings, scenarios) modified durations at such prices. `amounts` is (1 or scenarios, payments)."""
    durations = np.empty(log_prices.shape)
    for holding in range(len(log_prices)):
        rows = slice(first[holding], first[holding + 1])
        rate = _FIRST_YIELD
        for scenario in range(log_prices.shape[1]):
            paid = amounts[min(scenario, len(amounts) - 1)]
            rate, duration = _solve(times[rows], paid[rows], repeats[rows], log_prices[holding, scenario], rate)
            durations[holding, scenario] = duration
    return durations


@kernel
def interpolated_durations(first: Ints, times: Floats, amounts: Floats, repeats: Floats, log_prices: Floats) -> Floats:
    """As `solved_durations`, for (payments,) amounts that are the same in every scenario.

    The duration is then a smooth function of the price alone. A polynomial over each holding's range of prices gains
    terms until two in a row are negligible. If they never are, every scenario is solved.
    """
    count = log_prices.shape[1]
    durations = np.empty(log_prices.shape)
    coefficients = np.empty(len(_NODES))
    places = np.empty(count)
    for holding in range(len(log_prices)):
        rows = slice(first[holding], first[holding + 1])
        prices = log_prices[holding]
        result = durations[holding]
        lowest = math.inf
        highest = -math.inf
        for scenario in range(count):
            lowest = prices[scenario] if prices[scenario] < lowest else lowest
            highest = prices[scenario] if prices[scenario] > highest else highest
        middle = (lowest + highest) / 2
        reach = max(highest - middle, 1e-6)

        rate = _FIRST_YIELD
        degree = 0
        negligible_terms = 0
        for degree in range(len(_NODES)):
            node = _NODES[degree]
            rate, difference = _solve(times[rows], amounts[rows], repeats[rows], middle + reach * node, rate)
            size = 1.0
            for earlier in range(degree):  # Newton's divided differences
                difference = (difference - coefficients[earlier]) / (node - _NODES[earlier])
                size *= node - _NODES[earlier]
            coefficients[degree] = difference
            is_negligible = abs(difference * size) <= _NEGLIGIBLE * abs(coefficients[0])
            negligible_terms = negligible_terms + 1 if is_negligible else 0
            if negligible_terms == 2:
                break
        if negligible_terms < 2:
            for scenario in range(count):
                rate, result[scenario] = _solve(times[rows], amounts[rows], repeats[rows], prices[scenario], rate)
            continue

        for scenario in range(count):
            places[scenario] = (prices[scenario] - middle) / reach
            result[scenario] = 0.0
        for term in range(degree - 1, -1, -1):
            node = _NODES[term]
            coefficient = coefficients[term]
            for scenario in range(count):
                result[scenario] = result[scenario] * (places[scenario] - node) + coefficient
    return durations


@kernel
def band_factors(durations: Floats, starts: Floats, intercepts: Floats, slopes: Floats) -> Floats:
    """(holdings, scenarios) spread factors of one class and step, as `SpreadBands.factor` gives them."""
    factors = np.empty(durations.shape)
    for holding in range(len(durations)):
        own = durations[holding]
        result = factors[holding]
        for scenario in range(len(own)):
            duration = 1.0 if own[scenario] < 1.0 else own[scenario]
            result[scenario] = intercepts[0] + slopes[0] * (duration - starts[0])
        for band in range(1, len(starts)):
            start = starts[band]
            intercept = intercepts[band]
            slope = slopes[band]
            for scenario in range(len(own)):
                in_band = intercept + slope * (own[scenario] - start)
                result[scenario] = in_band if own[scenario] > start + _AT_BAND_END else result[scenario]
        for scenario in range(len(own)):
            result[scenario] = 1.0 if result[scenario] > 1.0 else result[scenario]
    return factors


@kernel
def add_by_name(
    exposures: Floats, weighted: Floats, names: Ints, values: Floats, survival: Floats, steps: Floats, held: Floats
) -> None:
    """Add (holdings, scenarios) values to their names' exposures, and times their steps to `weighted`.

    A holding whose name is -1 is left out.
    """
    for holding in range(len(names)):
        name = names[holding]
        if name >= 0:
            for scenario in range(len(held)):
                value = values[holding, scenario] * survival[holding] * held[scenario]
                exposures[name, scenario] += value
                weighted[name, scenario] += value * steps[holding]
