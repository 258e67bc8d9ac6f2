"""The figures that are shown for today's market: each point's value and its parts, and the leakage test."""

from dataclasses import dataclass

import numpy as np

from curvecast._numeric import Floats
from curvecast.liabilities.policies._controls import pair_means, standard_error
from curvecast.liabilities.policies._model import PolicyModel
from curvecast.liabilities.policies._model_points import Product


@dataclass(frozen=True, eq=False)
class ProductTotals:
    """Some points' deflated flows on each antithetic pair, summed over the points. The arrays are (pairs,).

    Policyholders' and shareholders' flows are gathered apart, so that together they must explain the assets.
    """

    assets: float  # the accounts, and any reserve
    best_estimate: Floats
    dividends: Floats
    injections: Floats
    reserve: Floats

    def __add__(self, other: "ProductTotals") -> "ProductTotals":
        return ProductTotals(**{name: own + vars(other)[name] for name, own in vars(self).items()})

    @property
    def leakage(self) -> Floats:
        """What the projection has lost of the assets. Its expected value is 0."""
        return self.assets - self.best_estimate - (self.dividends + self.reserve - self.injections)


@dataclass(frozen=True, eq=False)
class TodaysValues:
    """Values for all policies of each model point, in the home currency. Arrays are (points,) unless stated.

    Attributes:
        best_estimate: With the account.
        discretionary: The part that is future bonuses.
        certainty_equivalent: The value if every asset earned the forward rates.
        standard_error: Of the best estimate.
        slopes: (2, points) those of its controls.
        certain_payments: (2, years + 1) the book's benefits with expenses, and its premiums, on that certain path.
        products: The sums for each product that the book holds.
    """

    best_estimate: Floats
    discretionary: Floats
    certainty_equivalent: Floats
    standard_error: Floats
    slopes: Floats
    certain_payments: Floats
    products: dict[Product, ProductTotals]


def value_today(model: PolicyModel) -> TodaysValues:
    """Value every model point on today's market."""
    points = model.points
    reserve_ratio = model.settings.reserve.ratio if model.settings.reserve else 0.0
    assets = points.count * points.account * (1 + reserve_ratio * (points.product == Product.WITH_PROFIT))

    best_estimate, discretionary, certainty_equivalent, error = np.zeros((4, len(points)))
    slopes = np.zeros((2, len(points)))
    products: dict[Product, ProductTotals] = {}
    for estimate in model.estimates(model.today):
        rows = estimate.points
        best_estimate[rows] = estimate.best_estimate[0]
        discretionary[rows] = estimate.discretionary[0]
        error[rows] = standard_error(estimate.by_pair[0])
        slopes[:, rows] = estimate.slopes[:, 0]
        flows = estimate.flows
        totals = ProductTotals(
            assets=float(assets[rows].sum()),
            best_estimate=estimate.by_pair[0].sum(axis=0),
            dividends=pair_means(flows.dividends[0].sum(axis=0)),
            injections=pair_means(flows.injections[0].sum(axis=0)),
            reserve=pair_means(np.broadcast_to(flows.reserve, flows.dividends.shape)[0].sum(axis=0)),
        )
        product = Product(points.product[rows[0]])
        products[product] = products[product] + totals if product in products else totals

    payments = []
    for estimate in model.estimates(model.today, is_certain=True):
        certainty_equivalent[estimate.points] = estimate.best_estimate[0]
        payments.append(estimate.flows.first_path)
    return TodaysValues(
        best_estimate, discretionary, certainty_equivalent, error, slopes, np.sum(payments, axis=0), products
    )
