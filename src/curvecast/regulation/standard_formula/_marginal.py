"""What each module and each holding adds to the SCR at the margin.

The SCR doubles when all the amounts behind it do. So, by Euler's theorem, the amounts times the SCR's slopes in them
add up to the SCR. All figures here are for one market, not for a batch.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.regulation.standard_formula._capital import COMPUTED, Capital
from curvecast.regulation.standard_formula._capital_parameters import CapitalParameters
from curvecast.regulation.standard_formula._equity import equity_slopes
from curvecast.regulation.standard_formula._formula import StandardFormula
from curvecast.regulation.standard_formula._losses import MarketLosses, Volumes
from curvecast.regulation.standard_formula._market import market_charges
from curvecast.regulation.standard_formula._operational import operational_risk
from curvecast.regulation.standard_formula._provisions import Provisions


class Marginal(NamedTuple):
    """One module's place in the SCR."""

    slope: float  # what one more unit of its charge adds to the SCR; NaN for absorption, which follows the others
    contribution: float  # its part of the SCR
    net_slope: float = 0.0  # the part of the slope that acts on its net charge, and not on the gross one


def marginals(formula: StandardFormula, capital: Capital, volumes: Volumes) -> dict[str, Marginal]:
    """By module, for those that are not made of others. The contributions add up to the SCR.

    Where operational risk or absorption is in proportion to the BSCR, that part counts with the BSCR's modules.
    So does what bonuses absorb below its limit: each module then adds to the SCR through its net charge.
    """
    settings = formula.settings
    charges = {name: float(charge) for name, charge in capital.charges.items()}
    bscr = charges["bscr"]
    by_provisions = charges.get("by_provisions", 0.0)

    operational_slope = 0.0
    if settings.volumes and capital.sources["operational"] == COMPUTED:
        provisions = Provisions.of(settings.volumes, volumes)
        operational_slope = float(
            operational_risk(capital.charges["bscr"], provisions, settings.volumes, formula.parameters).slope
        )
    follows_net = _follows_net(capital, formula.absorption_limit(volumes))
    provisions_slope = -1.0 if follows_net or (bscr and by_provisions == -bscr) else 0.0
    tax_limit = settings.deferred_tax_limit or 0.0
    is_tax_at_limit = settings.tax_rate * (bscr + charges["operational"] + by_provisions) >= tax_limit
    after_tax = 1.0 if is_tax_at_limit else 1 - settings.tax_rate
    bscr_slope = after_tax * (1 + operational_slope + provisions_slope)

    slopes = {name: bscr_slope * float(slope) for name, slope in formula.basic_slopes(capital).items()}
    modules = {name: Marginal(slope, slope * charges[name]) for name, slope in slopes.items() if name != "market"}
    if follows_net:
        by_provisions = -bscr  # the net BSCR is in the modules from here on
        net_slopes = formula.basic_slopes(capital, net=True)
        for name, (slope, contribution, _) in modules.items():
            net_slope = after_tax * float(net_slopes[name])
            modules[name] = Marginal(slope + net_slope, contribution + net_slope * float(capital.net[name]), net_slope)
    modules["operational"] = Marginal(after_tax, after_tax * (charges["operational"] - operational_slope * bscr))
    absorbed = after_tax * (by_provisions - provisions_slope * bscr) - (tax_limit if is_tax_at_limit else 0.0)
    modules["absorption"] = Marginal(np.nan, absorbed)
    return modules


def _follows_net(capital: Capital, limit: Floats) -> bool:
    """Whether provisions absorb the whole difference between the two basic requirements."""
    if not capital.net or capital.sources["by_provisions"] != COMPUTED:
        return False
    return bool(0 < capital.charges["bscr"] - capital.net["bscr"] <= limit)


def parts_of_charges(
    holdings: pd.DataFrame, names: pd.DataFrame, losses: MarketLosses, capital: Capital, parameters: CapitalParameters
) -> dict[str, Floats]:
    """By market module, each holding's part of the computed charge: (holdings,), which adds up to that charge.

    `holdings` and `names` are as `holding_charges` and `name_charges` give them.
    """

    charges = market_charges(losses, losses.net or losses, parameters)

    def if_charged(module: str, column: str) -> Floats:
        is_charged = charges.get(module, 0.0) > 0
        return np.asarray(holdings[column], dtype=np.float64) if is_charged else np.zeros(len(holdings))

    slopes = equity_slopes(losses, parameters)
    equity = slopes["type-1"] * holdings["equity_type_1"] + slopes["type-2"] * holdings["equity_type_2"]
    return {
        "interest": if_charged("interest", "interest_up" if capital.up_binds else "interest_down"),
        "spread": if_charged("spread", "spread"),
        "equity": np.asarray(equity),
        "property": if_charged("property", "property"),
        "currency": _currency_parts(holdings, losses),
        "concentration": _concentration_parts(holdings, names),
    }


def _currency_parts(holdings: pd.DataFrame, losses: MarketLosses) -> Floats:
    parts = np.zeros(len(holdings))
    for code, (if_it_rises, if_it_falls) in losses.currency.items():
        rise_binds = np.greater(*(losses.net or losses).currency[code])
        if (if_it_rises if rise_binds else if_it_falls) > 0:
            move = "rise" if rise_binds else "fall"
            parts += holdings[f"currency_{move}_{code}"].to_numpy()
    return parts


def _concentration_parts(holdings: pd.DataFrame, names: pd.DataFrame) -> Floats:
    """A holding adds to its own name's excess, and lowers every name's by raising the assets. Steps are held."""
    total = float(np.linalg.norm(names["charge"])) if len(names) else 0.0
    if not total:
        return np.zeros(len(holdings))
    name_slopes = names["factor"] * names["charge"] / total
    through_name = name_slopes.reindex(holdings["name"], fill_value=0.0).to_numpy()
    through_assets = (name_slopes * names["threshold"]).sum() * holdings["in_assets"].to_numpy()
    return np.asarray(holdings["value"].to_numpy() * (through_name - through_assets))
