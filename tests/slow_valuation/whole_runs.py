"""The awkward insurer in two currencies, handed to curvecast and to the slow valuation."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from curvecast import orsa
from curvecast.orsa._forecast import sampled_paths
from curvecast.schemas import Horizon
from slow_valuation import awkward_insurer as insurer
from slow_valuation.examples import TENORS, month_ends, shaped
from slow_valuation.firm import HOME, World, open_positions
from slow_valuation.market import Market
from slow_valuation.rules import Rules, regime_on
from slow_valuation.runs import PATHS, tables_of, write_holdings
from slow_valuation.whole_firm import at_forward_rates, business_plan, whole_solvency

DOLLAR_RATES = shaped(0.043, 0.039)
LEVELS = {"ACME": 80.0, "HOUSES": 130.0, "CREDIT": 1.1, "DOLLAR": 0.86}
CURVES = {HOME: "euro", "USD": "dollar"}


@dataclass
class WholeRun:
    """On an invented history that ends in these zero rates for the euro."""

    folder: Path
    day: date
    rates: np.ndarray
    years: int = 4  # of the plan

    def write_history(self):
        """The file, and what its series are."""
        random = np.random.default_rng(2)
        euro, _ = month_ends(self.day, self.rates)
        apart = np.cumsum(random.normal(0, 0.0008, len(euro)))
        dollar = (euro - self.rates + DOLLAR_RATES).add(apart - apart[-1], axis=0)
        walks = np.cumsum(random.normal(0, 0.025, (len(euro), len(LEVELS))), axis=0)
        others = pd.DataFrame(np.exp(walks - walks[-1]) * list(LEVELS.values()), euro.index, list(LEVELS))
        table = pd.concat([100 * euro.add_prefix("euro "), 100 * dollar.add_prefix("dollar "), others], axis=1)
        table.to_csv(self.folder / "market.csv", float_format="%.12f")
        series = {f"{curve} {tenor}": {"curve": curve, "tenor": tenor} for curve in CURVES.values() for tenor in euro}
        series |= {name: {"quote": "price"} for name in LEVELS} | {"CREDIT": {"quote": "spread", "unit": "percent"}}
        return str(self.folder / "market.csv"), series

    @cached_property
    def inputs(self):
        file, series = self.write_history()
        settings = {
            "as_of": self.day,
            "market": {"inputs": [file], "currency": "EUR", "quotes": "zero", "unit": "percent", "series": series},
            "currencies": {"USD": {"curve": "dollar", "rate": "DOLLAR", "va": "30bp"}},
            "portfolio": write_holdings(self.folder / "portfolio.csv", insurer.holdings(self.day)),
            "regulation": {"va": "17bp", "symmetric_adjustment": f"{insurer.ADJUSTMENT:.1%}"},
            "models": ["random-walk"],
            "horizons": ["12m"],
            "paths": PATHS,
            "stress": {"methods": [], "reverse_ratios": [], "scenarios": insurer.STRESSES},
            "solvency": insurer.solvency_settings() | {"paths": PATHS, "years": self.years},
        }
        return orsa.load_inputs(orsa.configure(None, settings))

    @cached_property
    def valuation(self):
        return orsa.value_inputs(self.inputs)

    @cached_property
    def history(self):
        return orsa.model_history(self.inputs)[0]

    @cached_property
    def position_tables(self):
        return orsa.position_tables(self.inputs)

    @cached_property
    def solvency_tables(self):
        return tables_of(orsa.solvency_results(self.inputs, self.history, self.valuation))

    @cached_property
    def stress_tables(self):
        return tables_of(orsa.stress_results(self.inputs, self.history, self.valuation))

    @cached_property
    def world(self):
        regime = regime_on(self.day)
        return World(
            markets={HOME: Market(TENORS, tuple(self.rates)), "USD": Market(TENORS, tuple(DOLLAR_RATES))},
            rules={HOME: Rules(regime, va=0.0017), "USD": Rules(regime, llp=30, cra=0.0, va=0.003)},
            exchange={HOME: 1.0, "USD": LEVELS["DOLLAR"]},
            index_over_mean=1.08 + 2 * insurer.ADJUSTMENT,
        )

    @cached_property
    def positions(self):
        return open_positions(insurer.holdings(self.day), self.day, self.world)

    def slow_solvency(self, world):
        """On the valuation date, in its own world or a stressed one."""
        return whole_solvency(self.positions, world, insurer.TYPED, self.positions, self.world.under(world.regime))

    def slow_plan(self, later_worlds, stress=None):
        """A row by year. A stress strikes in its year, and stays."""
        if stress:
            strike = insurer.SLOW_STRESSES[stress]
            first = insurer.STRESS_YEARS[stress]
            later_worlds = [strike(world) if year >= first else world for year, world in enumerate(later_worlds, 1)]
        rows = business_plan(self.positions, [self.world, *later_worlds], insurer.TYPED, insurer.PLAN)
        return pd.DataFrame(rows, range(1, len(rows) + 1))

    def central_worlds(self):
        return [at_forward_rates(self.world, float(year)) for year in range(1, self.years + 1)]

    def simulated_worlds(self):
        """For each of the headline model's paths, the world at each year end."""
        ahead = Horizon.parse(f"{12 * self.years}m")
        known, paths = sampled_paths(self.inputs.models[0], self.history, ahead, PATHS, 0, 12)
        today = known.values[-1]

        def after(levels):
            changes = dict(zip(known.names, levels - today, strict=True))
            growth = dict(zip(known.names, levels / today, strict=True))
            markets = {
                code: market.moved((levels - today)[known.columns_of(CURVES[code])])
                for code, market in self.world.markets.items()
            }
            return replace(
                self.world,
                markets=markets,
                exchange={HOME: 1.0, "USD": LEVELS["DOLLAR"] * growth["USD/EUR"]},
                growth={name: growth[name] for name in ("ACME", "HOUSES")},
                widening={"CREDIT": changes["CREDIT"]},
            )

        return [[after(levels) for levels in path] for path in paths]
