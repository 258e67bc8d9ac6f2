"""The stress catalogue: built, revalued and ranked."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.curves import build_curves, curve_nodes
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.history import History
from curvecast.models import Forecaster, checked_mean, create_model
from curvecast.orsa._inputs import Inputs, load_inputs, load_market
from curvecast.orsa._results import Results, labelled
from curvecast.orsa._unvalued import REMEDY, unvalued_findings
from curvecast.orsa._valuation import Valuation, value_inputs
from curvecast.schemas import RunConfig, format_rate, format_tenor
from curvecast.stress import basel_shocks, decompose, episode_change, likeliest_move, worst_episodes
from curvecast.valuation import Position, Shifts, moves

_FINE_TENORS = np.array([1 / 12, 0.25, 0.5, 0.75, 1, 1.5, *range(2, 11), 12, 15, 20, 25, 30, 50], dtype=np.float64)


class _Catalogue:
    """Each builder gives scenarios down; across, tenors of every curve or the names of the history's series."""

    def __init__(self, inputs: Inputs, history: History, valuation: Valuation) -> None:
        self.inputs, self.valuation, self.settings = inputs, valuation, inputs.config.stress
        self.history = history.until(history.dates[-1])
        self.tables: dict[str, list[pd.DataFrame]] = {}
        self.findings: list[Finding] = []

    def builders(self) -> dict[str, Callable[[], pd.DataFrame]]:
        known: dict[str, Callable[[], pd.DataFrame]] = {
            "ica": partial(self.components, "ica"),
            "pca": partial(self.components, "pca"),
            "historical": self.historical,
            "basel": self.basel,
        }
        return {str(method): known[method] for method in self.settings.methods} | {
            "episode": self.episodes,
            "own": self.own,
            "conditional": self.conditional,
            "reverse": self.reverse,
        }

    @property
    def monthly(self) -> History:
        if not self.history.supports("m"):
            raise ModelError("it needs month ends, and the data is less frequent.")
        return self.history.sampled("m")

    def moves(self, scenarios: pd.DataFrame) -> tuple[Shifts, dict[str, Floats]]:
        if list(scenarios.columns) == self.history.names:
            return moves(self.history, self.history.to_levels(self.history.states[-1] + scenarios.to_numpy()))
        prices = dict.fromkeys(self.valuation.sheet.exposure.equities, np.ones(len(scenarios)))
        return {
            self.history.discount_curve: (scenarios.columns.to_numpy(dtype=np.float64), scenarios.to_numpy())
        }, prices

    @cached_property
    def today(self) -> Position:
        return self.valuation.solvency.today(self.valuation.regime)

    def after(self, scenarios: pd.DataFrame) -> Position:
        return self.valuation.solvency.after(self.valuation.regime, *self.moves(scenarios))

    def loss(self, changes: Floats) -> Floats:
        """Of own funds after the risk margin, as the stresses are ranked."""
        return self.today.own_funds - self.after(pd.DataFrame(changes, columns=self.history.names)).own_funds

    def components(self, method: str) -> pd.DataFrame:
        found = decompose(
            self.monthly.spliced().select(self.history.columns_of(self.history.discount_curve)),
            method,
            self.settings.months,
        )
        self.tables.setdefault("component_dependence", []).append(
            pd.DataFrame([{"method": method, **found.dependence()}])
        )
        return found.scenarios()

    def historical(self) -> pd.DataFrame:
        def counted_loss(changes: Floats) -> Floats:
            losses = self.loss(changes)
            self.findings += unvalued_findings("historical", int(np.isnan(losses).sum()), len(losses), "past episodes")
            return losses

        return worst_episodes(self.monthly, counted_loss, self.settings.months, self.settings.worst)

    @property
    def quoted_tenors(self) -> Floats:
        """Where a shock acts: between these, each curve's method interpolates."""
        basis = self.valuation.bases[self.valuation.regime]
        return np.unique(np.concatenate([basis.quotes.tenors, *map(curve_nodes, basis.curves.values())]))

    def basel(self) -> pd.DataFrame:
        tenors = np.union1d(_FINE_TENORS, self.quoted_tenors)
        zeros = self.valuation.bases[self.valuation.regime].market.zero(tenors)
        try:
            return _basel(self.inputs.config, self.inputs.market.currency, tenors, zeros, self.findings)
        except InputError as failure:
            raise ModelError(str(failure)) from None

    def episodes(self) -> pd.DataFrame:
        rows = {}
        for name, episode in self.settings.episodes.items():
            try:
                rows[name] = episode_change(self.history, episode.start, episode.end)
            except InputError as failure:
                self.findings.append(Finding("warning", "no stress", f"stress.episodes.{name}", str(failure)))
        return pd.DataFrame(list(rows.values()), list(rows), self.history.names)

    def own(self) -> pd.DataFrame:
        """Linear between the given tenors, and flat outside."""
        tenors = sorted({tenor for shock in self.settings.shocks.values() for tenor in shock})
        rows = [
            np.interp(tenors, sorted(shock), [shock[tenor] for tenor in sorted(shock)])
            for shock in self.settings.shocks.values()
        ]
        for name, row in zip(self.settings.shocks, rows, strict=True):
            self._check_quoted(name, np.array(tenors), row)
        return pd.DataFrame(rows, list(self.settings.shocks), tenors)

    def _check_quoted(self, name: str, tenors: Floats, shock: Floats) -> None:
        """Warn of a shock whose shape lies between the quotes, since moving the quotes cannot give it."""
        quoted = self.quoted_tenors
        applied = np.interp(tenors, quoted, np.interp(quoted, tenors, shock))
        lost = np.where((tenors > quoted[0]) & (tenors < quoted[-1]), np.abs(applied - shock), 0.0)
        if lost.max() > 0.1 * np.abs(shock).max():
            worst = lost.argmax()
            message = (
                f"a stress moves the quotes, and {format_tenor(tenors[worst])} is not quoted: it moves by about "
                f"{1e4 * applied[worst]:.0f} bp, not {1e4 * shock[worst]:.0f}. Give the shock at quoted tenors."
            )
            self.findings.append(Finding("warning", "assumed", f"stress.shocks.{name}", message))

    def conditional(self) -> pd.DataFrame:
        rows, own = [], self.inputs.config.model_settings.get("dns-rvfl", {})
        for condition in self.settings.conditional.values():
            model = create_model(
                "dns-rvfl", **own | {"hold": condition.hold, "hold_path": format_rate(condition.change)}
            )
            change = (
                checked_mean(Forecaster(model).at(self.monthly), self.settings.months)[-1] - self.history.values[-1]
            )
            rows.append(np.where(~self.history.is_rate, 0.0, change))
        return pd.DataFrame(rows, list(self.settings.conditional), self.history.names)

    def reverse(self) -> pd.DataFrame:
        def surplus(ratio: float, changes: Floats) -> Floats:
            position = self.after(pd.DataFrame(changes, columns=self.history.names))
            return position.own_funds - ratio * position.requirement

        margins = {
            f"loss of {amount:,.0f}": partial(lambda amount, changes: amount - self.loss(changes), amount)
            for amount in self.settings.reverse_losses
        }
        margins |= {f"solvency ratio of {ratio:.0%}": partial(surplus, ratio) for ratio in self.settings.reverse_ratios}
        states, months, rows = self.monthly.spliced().states, self.settings.months, {}
        if len(states) < 2 * months:
            raise ModelError(f"{len(states)} month ends are too few to judge what is plausible over {months}.")
        past = (states[months:] - states[:-months]) * self.history.is_rate
        for name, margin in margins.items():
            try:
                if margin(0 * past[:1])[0] <= 0:
                    raise ModelError("that level is reached already.")
                rows[name], distance = likeliest_move(past, margin)
            except (ModelError, InputError) as failure:
                self.findings.append(Finding("note", "no stress", f"reverse stress to a {name}", str(failure)))
                continue
            self.tables.setdefault("reverse_stresses", []).append(
                pd.DataFrame(
                    [{"scenario": name, "standard_deviations": distance, "exceeded_share": (margin(past) <= 0).mean()}]
                )
            )
        return pd.DataFrame(list(rows.values()), list(rows), self.history.names)

    def shock_table(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        """Of the curve that discounts."""
        tenors, changes = self.moves(scenarios)[0][self.history.discount_curve]
        return _long(pd.DataFrame(changes, scenarios.index, tenors))


def _long(shocks: pd.DataFrame) -> pd.DataFrame:
    return shocks.rename_axis(index="scenario", columns="tenor").stack().rename("shock").reset_index()


def _basel(
    config: RunConfig, currency: str | None, tenors: Floats, zeros: Floats, findings: list[Finding]
) -> pd.DataFrame:
    plain = basel_shocks(currency or "EUR", tenors)
    floored = basel_shocks(currency or "EUR", tenors, zeros) if config.stress.basel_floor else plain
    if bound := int((floored != plain).any(axis=1).sum()):
        findings.append(
            Finding("note", "assumed", "stress.basel_floor", f"the EU's floor softens {bound} of Basel's shocks.")
        )
    return floored


def stress_results(inputs: Inputs, history: History, valuation: Valuation) -> Results:
    """A method that cannot be applied becomes a finding, and the others go on."""
    if not valuation.bases:
        return Results()
    catalogue, ranked, shocks = _Catalogue(inputs, history, valuation), [], []
    for method, build in catalogue.builders().items():
        try:
            scenarios = build()
        except ModelError as failure:
            catalogue.findings.append(Finding("warning", "no stress", method, str(failure)))
            continue
        if len(scenarios):
            after = catalogue.after(scenarios)
            for name in scenarios.index[np.isnan(after.ratio)]:
                message = f"the regulatory curve cannot be extrapolated after it, so it has no figures. {REMEDY}"
                catalogue.findings.append(Finding("warning", "extrapolation", f"{method} stress {name}", message))
            values = {
                "loss": catalogue.today.own_funds - after.own_funds,
                "own_funds": after.own_funds,
                "requirement": after.requirement,
                "solvency_ratio": after.ratio,
            }
            ranked.append(pd.DataFrame({"method": method, "scenario": scenarios.index, **values}))
            shocks.append(labelled(catalogue.shock_table(scenarios), method=method))
    tables = {name: pd.concat(parts) for name, parts in catalogue.tables.items()}
    if ranked:
        order = pd.concat(ranked).sort_values("loss", ascending=False, kind="stable")
        tables |= {"stresses": labelled(order, rank=np.arange(1, len(order) + 1)), "stress_shocks": pd.concat(shocks)}
    return Results(tables, tuple(catalogue.findings))


def stress_shocks(
    config: RunConfig, method: str, tenors: Sequence[float] = ()
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """One method's `scenario, tenor, shock`, at the quoted tenors unless others are given."""
    if method == "basel":  # it needs one date's curve, and no history
        market = load_market(config)
        built = build_curves(market, config.curve, config.as_of)
        grid, findings = (
            np.array(tenors or next(iter(built.quotes.values())).tenors),
            [*market.findings, *built.findings],
        )
        if not market.currency:
            findings.append(
                Finding("warning", "assumed", "market.currency", "the euro's sizes apply. Set it with --currency.")
            )
        return _long(
            _basel(config, market.currency, grid, next(iter(built.curves.values())).zero(grid), findings)
        ), tuple(findings)
    inputs = load_inputs(config)
    history, noted = inputs.history
    if not history.curves:
        raise InputError(f"{inputs.market.files[0].name}: it holds no curve to stress. Give rates with known tenors.")
    catalogue = _Catalogue(inputs, history, value_inputs(inputs))
    builders = catalogue.builders()
    if method not in builders:
        raise InputError(f"--method {method} is unknown. Choose from {', '.join(builders)}.")
    try:
        scenarios = builders[method]()
    except ModelError as failure:
        raise InputError(f"{inputs.market.files[0].name}, {method}: {failure}") from None
    if scenarios.empty:
        raise InputError(
            str(catalogue.findings[0])
            if catalogue.findings
            else f"--method {method}: no such stress is configured. Add one under `stress`."
        )
    table = catalogue.shock_table(scenarios)
    if tenors:
        table = _long(
            pd.DataFrame(
                {
                    name: np.interp(tenors, rows["tenor"], rows["shock"])
                    for name, rows in table.groupby("scenario", sort=False)
                },
                tenors,
            ).T
        )
    if method in ("historical", "reverse") and not config.portfolio:
        catalogue.findings.append(
            Finding(
                "warning", "assumed", "portfolio", "these are the worst moves for an example insurer. Give --portfolio."
            )
        )
    return table, (*inputs.findings, *noted, *catalogue.findings)
