"""The same inputs, handed to curvecast and to the slow valuation.

Only the simulated moves of the market are taken from curvecast; what they do to own funds is worked out again.
"""

from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from curvecast import orsa
from curvecast.orsa._forecast import sampled_paths
from curvecast.schemas import Horizon
from slow_valuation.book import open_book
from slow_valuation.capital import Capital, own_funds, solvency, standard_formula
from slow_valuation.examples import CAPITAL, TENORS, awkward_holdings, month_ends
from slow_valuation.market import Market
from slow_valuation.rules import REGIME_2027, SMITH_WILSON, Rules, regime_on
from slow_valuation.through_time import month_steps, plan

PATHS = 100
YEARS = 3
REINVESTMENT = 4
OWN_STRESSES = {"twist": {1: 0.01, 8.5: -0.004, 22: -0.012}, "steep": {15: 0.0, 20: 0.015}}
STRESS_METHODS = ["ica", "pca", "historical", "basel"]
MEASURES = ["own_funds", "risk_margin", "charge", "requirement", "solvency_ratio"]


def write_holdings(path, holdings):
    table = pd.DataFrame([asdict(holding) for holding in holdings])
    pays_coupons = table["kind"].isin(["bond", "frn", "swap"])
    table["coupon"] = table["coupon"].map("{:.8%}".format).where(pays_coupons)
    table["frequency"] = table["frequency"].astype(str).where(pays_coupons)
    table["fixing"] = table["fixing"].map("{:.8%}".format, na_action="ignore")
    table.rename(columns={"holding_class": "class"}).to_csv(path, index=False)
    return str(path)


@dataclass
class Run:
    """`settings` tell curvecast where the quotes of `market` and `last_market` are."""

    folder: Path
    day: date
    holdings: list
    market: Market
    last_market: Market | None
    rules: Rules
    settings: dict
    capital: Capital = CAPITAL
    previous: list | None = None

    @cached_property
    def inputs(self):
        shocks = {
            name: {f"{tenor}Y": f"{1e4 * change:.6f}bp" for tenor, change in shock.items()}
            for name, shock in OWN_STRESSES.items()
        }
        settings = {
            "as_of": self.day,
            "portfolio": write_holdings(self.folder / "portfolio.csv", self.holdings),
            "models": ["random-walk"],
            "horizons": ["12m"],
            "paths": PATHS,
            "regulation.va": f"{1e4 * self.rules.va:g}bp",
            "stress": {"methods": STRESS_METHODS, "reverse_ratios": [], "shocks": shocks},
            "solvency": {"paths": PATHS, "years": YEARS, "reinvestment": REINVESTMENT, **asdict(self.capital)},
            "backtest.paths": PATHS,
            "risk_neutral": {"paths": 20, "years": 5},
        }
        if self.previous:
            settings["previous_portfolio"] = write_holdings(self.folder / "previous.csv", self.previous)
        return orsa.load_inputs(orsa.configure(None, settings | self.settings))

    @cached_property
    def valuation(self):
        return orsa.value_inputs(self.inputs)

    @cached_property
    def history(self):
        return orsa.model_history(self.inputs)[0]

    @cached_property
    def valuation_tables(self):
        return tables_of(orsa.describe_valuation(self.valuation, self.inputs))

    @cached_property
    def solvency_tables(self):
        return tables_of(orsa.solvency_results(self.inputs, self.history, self.valuation))

    @cached_property
    def stress_tables(self):
        return tables_of(orsa.stress_results(self.inputs, self.history, self.valuation))

    @cached_property
    def movement_tables(self):
        return tables_of(orsa.movement_results(self.inputs, self.valuation))

    @cached_property
    def risk_tables(self):
        return self.risk_tables_at("12m")

    def risk_tables_at(self, horizon):
        model = self.inputs.models[0]
        horizons = [Horizon.parse(horizon)]
        return tables_of(orsa.simulate_risk(self.history, self.valuation.sheet, model, horizons, self.inputs.config))

    @cached_property
    def book(self):
        return open_book(self.holdings, self.day, self.market)

    def simulated(self, market, horizon="12m", until=None):
        """For each path, this market after the headline model's move to each year end, or to a nearer horizon."""
        history = self.history.until(until) if until else self.history
        ahead = Horizon.parse(horizon)
        known, paths = sampled_paths(self.inputs.models[0], history, ahead, PATHS, 0, min(ahead.steps, 12))
        today = known.values[-1]
        is_rate = ~known.is_price

        def after(levels):
            growth = dict(zip(known.names, levels / today, strict=True))
            prices = tuple((name, price * growth[name]) for name, price in market.prices)
            return replace(market.moved((levels - today)[is_rate]), prices=prices)

        return [[after(levels) for levels in path] for path in paths]

    def losses(self, book, market, rules, horizon="12m", until=None):
        today = own_funds(book, market, rules, self.capital).own_funds
        scenarios = self.simulated(market, horizon, until)
        return np.array([today - own_funds(book, after, rules, self.capital).own_funds for (after,) in scenarios])

    def slow_balance_sheet(self):
        def items(change):
            figures = own_funds(self.book, self.market.moved(change), self.rules, self.capital)
            return pd.Series([*figures, figures.own_funds], ["assets", "liabilities", "risk margin", "own funds"])

        table = pd.DataFrame({"value": items(0.0), "change_per_bp": (items(1e-4) - items(-1e-4)) / 2})
        return table if self.capital.risk_margin_base else table.drop("risk margin")

    def slow_durations(self):
        sides = self.slow_balance_sheet().loc[["assets", "liabilities"]]
        return (-sides["change_per_bp"] / 1e-4 / sides["value"]).to_frame("effective_duration")

    def slow_standard_formula(self):
        rows = {}
        for regime in (SMITH_WILSON, REGIME_2027):
            rules = replace(self.rules, regime=regime)
            today = own_funds(self.book, self.market, rules, self.capital)
            for direction in ("up", "down"):
                after = standard_formula(self.book, self.market, rules, direction)
                loss = today.assets - today.liabilities - after.own_funds
                rows[regime, direction] = (after.assets, after.liabilities, today.own_funds - loss, loss)
        return pd.DataFrame(rows, ["assets", "liabilities", "own_funds", "loss"]).T

    def slow_solvency(self):
        rows = {
            regime: solvency(self.book, self.market, replace(self.rules, regime=regime), self.capital)
            for regime in (SMITH_WILSON, REGIME_2027)
        }
        return pd.DataFrame(rows).T

    def slow_risk(self, horizon="12m"):
        losses = self.losses(self.book, self.market, self.rules, horizon)
        today = own_funds(self.book, self.market, self.rules, Capital()).own_funds
        interest_losses = [
            today - own_funds(self.book, replace(after, prices=self.market.prices), self.rules, Capital()).own_funds
            for (after,) in self.simulated(self.market, horizon)
        ]
        rows = {}
        for level in (0.95, 0.99, 0.995):
            value_at_risk = np.quantile(losses, level)
            rows[level] = (value_at_risk, losses[losses >= value_at_risk].mean(), np.quantile(interest_losses, level))
        return pd.DataFrame(rows, ["value_at_risk", "expected_shortfall", "interest_value_at_risk"]).T

    def prices_after(self, episode):
        """Today's share prices, grown as in an episode that is named 'first day to last day'."""
        if not self.market.prices:
            return ()
        start, end = episode.split(" to ")
        past = pd.read_csv(self.folder / "prices.csv", index_col=0)
        return tuple((name, price * past.loc[end, name] / past.loc[start, name]) for name, price in self.market.prices)

    def slow_stresses(self):
        """Each method's shocks to the curve are read from the run, and the firm's own from the settings."""
        table = self.stress_tables["stress_shocks"]
        shocks = {("own", name): shock for name, shock in OWN_STRESSES.items()}
        for method in STRESS_METHODS:
            scenarios = table[table["method"] == method].groupby("scenario")
            assert len(scenarios), method
            shocks |= {(method, name): dict(rows[["tenor", "shock"]].to_numpy()) for name, rows in scenarios}
        today = own_funds(self.book, self.market, self.rules, self.capital).own_funds
        rows = {}
        for (method, name), shock in shocks.items():
            market = self.market.shocked(list(shock), list(shock.values()))
            if method == "historical":
                market = replace(market, prices=self.prices_after(name))
            after = solvency(self.book, market, self.rules, self.capital)
            rows[method, name] = after | {"loss": today - after["own_funds"]}
        return pd.DataFrame(rows).T[["loss", "own_funds", "requirement", "solvency_ratio"]]

    @cached_property
    def slow_paths(self):
        """A row for each path and year."""
        rows = []
        for path, markets in enumerate(self.simulated(self.market, f"{12 * YEARS}m")):
            years = plan(self.book, [self.market, *markets], self.rules, self.capital, REINVESTMENT)
            rows += [{"path": path, "year": year, **row} for year, row in enumerate(years, 1)]
        return pd.DataFrame(rows)

    def slow_projection(self):
        levels = [0.005, 0.05, 0.5, 0.95, 0.995]
        rows = {
            (measure, year): np.quantile(paths[measure], levels, method="inverted_cdf")
            for year, paths in self.slow_paths.groupby("year")
            for measure in MEASURES
        }
        return pd.DataFrame(rows, [f"q{level}" for level in levels]).T

    def slow_breaches(self):
        below = self.slow_paths.pivot(index="path", columns="year", values="solvency_ratio") < 1
        return pd.DataFrame({"at_year_end_share": below.mean(), "by_year_end_share": below.cummax(axis=1).mean()})

    def slow_movement(self):
        last_day = self.day.replace(day=1) - timedelta(1)
        rules = (replace(self.rules, regime=regime_on(last_day)), self.rules)
        steps = month_steps(self.holdings, (last_day, self.day), (self.last_market, self.market), rules, self.previous)
        steps["model"] = steps["portfolio"]
        levels = {}
        for name, step in steps.items():
            position = solvency(*step, self.capital)
            losses = self.losses(*step, until=None if name == "model" else last_day)
            levels[name] = {
                figure: position[figure] for figure in ("own_funds", "charge", "requirement", "solvency_ratio")
            }
            levels[name]["value_at_risk"] = np.quantile(losses, 0.995)
        levels = pd.DataFrame(levels).T
        table = levels.diff()
        table.loc["last month"] = levels.loc["last month"]
        table.loc["this month"] = levels.loc["model"]
        return table


def tables_of(results):
    """A stage that gives up says why in a finding, and the test should show that."""
    failures = [finding for finding in results.findings if finding.check.startswith(("no ", "model failed"))]
    assert not failures, failures
    return results.tables


def invented_run(folder, day, rates, frequency=None, holdings=None, va=0.0017, **options):
    """On an invented history that ends in these zero rates, or in par rates if they have a `frequency`."""
    folder.mkdir(exist_ok=True)
    quotes, prices = month_ends(day, rates)
    (100 * quotes).to_csv(folder / "rates.csv", float_format="%.12f")
    prices.to_csv(folder / "prices.csv", float_format="%.12f")
    holdings = holdings or awkward_holdings(day)
    has_shares = any(holding.kind == "equity" for holding in holdings)

    def market(row):
        quoted = tuple(quotes.iloc[row])
        curve = Market.from_par(TENORS, quoted, frequency) if frequency else Market(TENORS, quoted)
        return replace(curve, prices=tuple(prices.iloc[row].items()) if has_shares else ())

    settings = {
        "market.inputs": [str(folder / "rates.csv"), str(folder / "prices.csv")],
        "market.quotes": "par" if frequency else "zero",
        "market.frequency": frequency,
        "market.unit": "percent",
        "market.currency": "EUR",
        "market.series": {"ACME": {"quote": "price"}},
    }
    return Run(folder, day, holdings, market(-1), market(-2), Rules(regime_on(day), va=va), settings, **options)


def assert_agree(table, keys, expected, money=1.0, ratio=1e-7):
    """Each of the expected figures is in the table. Amounts, of about a billion in all, agree to one unit."""
    found = table.set_index(keys)
    differences = []
    for key, row in expected.iterrows():
        for column, value in row.items():
            is_ratio = "share" in column or "ratio" in column or "solvency_ratio" in str(key)
            figure = found.loc[key, column]
            if not abs(figure - value) <= (ratio if is_ratio else money):
                differences.append(f"{key}, {column}: {figure:,.6f} for {value:,.6f}, off by {figure - value:,.6f}")
    assert not differences, "\n".join(differences)
