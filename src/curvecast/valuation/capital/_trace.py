"""Today's market losses holding by holding, and concentration name by name."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.instruments import MOMENT
from curvecast.market import MarketState
from curvecast.regulation import CapitalParameters
from curvecast.valuation._balance_sheet import BOOK_KIND, BalanceSheet
from curvecast.valuation._ladders import index_growth
from curvecast.valuation._lot import Lot
from curvecast.valuation.capital._books import Books
from curvecast.valuation.capital._concentration import Concentration
from curvecast.valuation.capital._debts import Debts
from curvecast.valuation.capital._investments import Investments, investments
from curvecast.valuation.capital._prices import PayoffShocks
from curvecast.valuation.capital._treatment import NAME_KINDS, Treatment


def holding_charges(
    sheet: BalanceSheet, market: MarketState, parameters: CapitalParameters, net: bool = False
) -> pd.DataFrame:
    """A row for each position, in the portfolio's order, and each book, with what it adds to `MarketLosses` today.

    Amounts are in the home currency, and a gain is a negative loss. A book's losses are gross, unless `net`.
    The columns:

    - `id, side, kind, currency, issuer, rating` (the step), and the `class` that it is charged as
    - `value`, positive for a liability too, and `currency_exposure`, its signed value if its currency is foreign
    - `duration` and `spread_factor`, empty for what bears no spread charge; the factor is also that of a typed one
    - the losses `interest_up, interest_down, spread, equity_type_1, equity_type_2, property`, and for each foreign
      currency `currency_rise_USD` and `currency_fall_USD`
    - `in_assets`, whether it counts in the assets of the concentration module, and `name`, its row in `name_charges`,
      or -1
    """
    trace = _Trace(sheet, sheet.market_or_own(market), parameters)
    return trace.with_books(trace.holdings(), net)


def name_charges(sheet: BalanceSheet, market: MarketState, parameters: CapitalParameters) -> pd.DataFrame:
    """A row for each name of the concentration module today; none if the portfolio gives no class or rating.

    The index is the `name` of `holding_charges`. The columns are `issuer, kind_of_name, exposure, assets, mean_step,
    step, threshold` (a share of the assets), `excess, factor, charge`.
    """
    return _Trace(sheet, sheet.market_or_own(market), parameters).names()


@dataclass(frozen=True, eq=False)
class _Trace:
    sheet: BalanceSheet
    market: MarketState
    parameters: CapitalParameters

    def holdings(self) -> pd.DataFrame:
        treatment = self._treatment
        portfolio = self.sheet.portfolio
        currencies = self.sheet.run_off.ledger.currencies
        worth = self._worth(self.market)
        durations, factors = self._spread_terms()
        losses = self._losses(worth, factors)
        is_named = treatment.is_invested & treatment.is_described
        return pd.DataFrame(
            {
                **{column: portfolio[column].to_numpy() for column in ("id", "side", "kind")},
                "class": treatment.classes,
                "rating": treatment.steps,
                "issuer": treatment.issuers,
                "currency": currencies,
                "value": np.where(portfolio["side"] == "asset", worth, -worth),
                "currency_exposure": np.where(currencies != self.market.currency, worth, 0.0),
                "duration": durations,
                "spread_factor": factors,
                **losses,
                "in_assets": treatment.is_invested,
                "name": np.where(is_named, treatment.names, -1),
            }
        )

    def with_books(self, holdings: pd.DataFrame, net: bool) -> pd.DataFrame:
        if not self.sheet.reacting:
            return holdings
        first_loss = list(holdings).index("interest_up")
        no_losses = dict.fromkeys(holdings.columns[first_loss:].drop(["in_assets", "name"]), 0.0)
        rows = []
        for book in self._books.reacting:
            name = book.held.liability.name
            described = {"id": name, "side": "liability", "kind": BOOK_KIND, "class": "", "issuer": name}
            worth = {"currency": self.market.currency, "value": float(book.value), "currency_exposure": 0.0}
            losses = {
                shock: float(loss.net if net else loss.gross) for shock, loss in book.losses(self.parameters).items()
            }
            rows.append(described | worth | no_losses | losses | {"in_assets": False, "name": -1})
        return pd.concat([holdings, pd.DataFrame(rows)], ignore_index=True)

    def names(self) -> pd.DataFrame:
        treatment = self._treatment
        concentration = Concentration(self._investments, self.parameters)
        named = np.flatnonzero(treatment.is_invested & treatment.is_described)
        numbers, first = np.unique(treatment.names[named], return_index=True)
        names = concentration.names(np.isin(np.arange(len(concentration.kinds)), numbers))
        columns = {
            "issuer": treatment.issuers[named[first]],
            "kind_of_name": np.array(NAME_KINDS, dtype=object)[concentration.kinds[numbers]],
            "exposure": names.exposures[:, 0],
            "assets": concentration.assets[0],
            "mean_step": names.mean_steps[:, 0],
            "step": names.steps[:, 0],
            "threshold": names.thresholds[:, 0],
            "excess": names.excesses[:, 0],
            "factor": names.factors[:, 0],
            "charge": names.charges[:, 0],
        }
        return pd.DataFrame(columns, index=pd.Index(numbers, name="name"))

    def _losses(self, worth: Floats, spread_factors: Floats) -> dict[str, Floats]:
        market = self.market
        losses = {
            "interest_up": worth - self._worth(market.after_shock("up")),
            "interest_down": worth - self._worth(market.after_shock("down")),
            "spread": worth * np.nan_to_num(spread_factors),
            **{column: np.zeros(len(worth)) for column in ("equity_type_1", "equity_type_2", "property")},
        }
        shocks = [PayoffShocks(group, market, self.parameters) for group in self._books.payoff_groups]
        for shock in shocks:
            rows = shock.group.positions
            for holding_class, loss in shock.equity().items():
                losses["equity_type_1" if self.parameters.is_type_1(holding_class) else "equity_type_2"][rows] += loss
            losses["property"][rows] = shock.property()
            if self._treatment.is_described:
                losses["spread"][rows] += shock.spread()
        for code in market.foreign:
            size = self.parameters.currency_shock(market.currency, code)
            for move, change in (("rise", size), ("fall", -size)):
                loss = np.where(self.sheet.run_off.ledger.currencies == code, -change * worth, 0.0)
                for shock in shocks:
                    loss[shock.group.positions] = shock.currency(code, change)
                losses[f"currency_{move}_{code}"] = loss
        return losses

    def _spread_terms(self) -> tuple[Floats, Floats]:
        """For each position its spread duration and its factor, or NaN."""
        durations, factors = np.full((2, len(self.sheet.portfolio)), np.nan)
        for part in self._investments if self._treatment.is_described else ():
            durations[part.positions] = part.spread_durations()[:, 0]
            factors[part.positions] = part.spread_factors(self.parameters)[:, 0]
        return durations, np.where(np.isnan(durations), np.nan, factors)

    def _worth(self, market: MarketState) -> Floats:
        """What each position adds to own funds, on today's market or after a shock to its rates."""
        ledger = self.sheet.run_off.ledger
        payments = ledger.payments
        amounts = ledger.expected.copy()
        dates, rung = self._dates
        discount_factors = np.zeros(len(rung))
        for name, curve in market.all_curves.items():
            rows = payments.is_floating & (payments.starts > MOMENT)
            rows[rows] = ledger.projected_on[rows] == name
            amounts[rows] = payments.amounts[rows] * index_growth(curve, payments.starts[rows], payments.times[rows])
            rows = ledger.is_asset & (ledger.discounted_on == name)
            discount_factors[rows] = curve.discount(dates)[rung[rows]]
        for code in ledger.markets:
            rows = ~ledger.is_asset & ledger.is_in(code)
            discount_factors[rows] = -market.foreign.get(code, market).regulatory.liability.discount(dates)[rung[rows]]
        at_spreads = amounts * ledger.spread_discount(payments.times) + ledger.pricing.margin_amounts()
        worth = ledger.by_position(at_spreads * discount_factors) * ledger.exchange_rates
        for group in self._books.payoff_groups:
            worth[group.positions] = group.worth(market)
        return worth

    @cached_property
    def _dates(self) -> tuple[Floats, np.ndarray]:
        return np.unique(self.sheet.run_off.ledger.payments.times, return_inverse=True)

    @cached_property
    def _books(self) -> Books:
        return Books([Lot(self.sheet.run_off, self.sheet.exposure)], self.market)

    @cached_property
    def _investments(self) -> list[Investments]:
        return list(investments(self._books))

    @property
    def _treatment(self) -> Treatment:
        return Debts.of(self.sheet.run_off).treatment
