"""The families of stresses. Each builds its own, or raises `ModelError` with the reason why it cannot."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.errors import InputError, ModelError
from curvecast.findings import Finding
from curvecast.market import CurveMove
from curvecast.models import Forecaster, checked_mean, create_model
from curvecast.orsa._results import Results
from curvecast.orsa.stages._stress_combined import combined_stresses
from curvecast.orsa.stages._stress_long_end import lost_at_the_long_end
from curvecast.orsa.stages._stress_reverse import reverse_stresses
from curvecast.orsa.stages._stress_test import Stresses, StressTest, lost_between_quotes
from curvecast.orsa.stages._unvalued import unvalued_findings
from curvecast.results import StressMethod
from curvecast.schemas import StressSettings, format_rate
from curvecast.stress import basel_shocks, decompose, episode_change, worst_episodes

Family = Callable[[StressTest], Stresses]

_FINE_TENORS = np.array([1 / 12, 0.25, 0.5, 0.75, 1, 1.5, *range(2, 11), 12, 15, 20, 25, 30, 50], dtype=np.float64)


def families(settings: StressSettings) -> dict[str, Family]:
    """By method: those that are chosen under `stress.methods`, and then those that have settings of their own."""
    optional: dict[str, Family] = {
        StressMethod.ICA: partial(_components, method=StressMethod.ICA.value),
        StressMethod.PCA: partial(_components, method=StressMethod.PCA.value),
        StressMethod.HISTORICAL: _worst_in_history,
        StressMethod.BASEL: _basel,
    }
    return {
        **{str(method): optional[method] for method in settings.methods},
        StressMethod.EPISODE.value: _named_episodes,
        StressMethod.OWN.value: _typed_shocks,
        StressMethod.COMBINED.value: combined_stresses,
        StressMethod.CONDITIONAL.value: _conditional,
        StressMethod.REVERSE.value: reverse_stresses,
    }


def _components(test: StressTest, method: str) -> Stresses:
    """Tail moves of the discount curve's independent or principal components."""
    curve = test.monthly.spliced().select(test.history.columns_of(test.history.discount_curve))
    components = decompose(curve, method, test.settings.months)
    dependence = pd.DataFrame([{"method": method, **components.dependence()}])
    return Stresses.of_all_curves(components.scenarios(), Results({"component_dependence": dependence}))


def _worst_in_history(test: StressTest) -> Stresses:
    """The past episodes that would lose most today."""
    findings: list[Finding] = []

    def counted_loss(changes: Floats) -> Floats:
        losses = test.loss(changes)
        findings.extend(unvalued_findings("historical", int(np.isnan(losses).sum()), len(losses), "past episodes"))
        return losses

    episodes = worst_episodes(test.monthly, counted_loss, test.settings.months, test.settings.worst)
    changes = dict(zip(episodes.index, episodes.to_numpy(), strict=True))
    return test.stresses(changes, Results(findings=(*findings, *test.without_history)))


def _basel(test: StressTest) -> Stresses:
    """Each currency's curve takes the shocks of its own size."""
    market = test.valuation.sheet.market
    tenors = np.union1d(_FINE_TENORS, test.quoted_tenors)
    try:
        shocks, findings = floored_basel_shocks(
            test.settings, test.currency, tenors, market.discount_curve.zero(tenors)
        )
    except InputError as failure:
        raise ModelError(str(failure)) from None
    foreign_moves = {}
    for code, abroad in market.foreign.items():
        if not abroad.has_rates:
            continue
        try:
            own_shocks, _ = floored_basel_shocks(test.settings, code, tenors, abroad.discount_curve.zero(tenors))
        except InputError:
            message = f"there are no Basel shocks for {code}, so its curve takes those of {market.currency}."
            findings += (Finding("warning", "assumed", "basel", message),)
            continue
        foreign_moves[abroad.discount] = CurveMove(tenors, own_shocks.to_numpy())
    stresses = Stresses.of_all_curves(shocks, Results(findings=findings))
    return replace(stresses, batches=[replace(batch, curves=foreign_moves) for batch in stresses.batches])


def floored_basel_shocks(
    settings: StressSettings, currency: str | None, tenors: Floats, zeros: Floats
) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    """Basel's six shocks down and tenors across, softened by the EU's floor under today's `zeros` if that is on."""
    plain = basel_shocks(currency or "EUR", tenors)
    if not settings.basel_floor:
        return plain, ()
    floored = basel_shocks(currency or "EUR", tenors, zeros)
    softened = int((floored != plain).any(axis=1).sum())
    if not softened:
        return floored, ()
    message = f"the EU's floor softens {softened} of Basel's shocks."
    return floored, (Finding("note", "assumed", "stress.basel_floor", message),)


def _named_episodes(test: StressTest) -> Stresses:
    """The moves between the dates that the user gives."""
    changes = {}
    findings = []
    for name, episode in test.settings.episodes.items():
        try:
            changes[name] = episode_change(test.history, episode.start, episode.end)
        except InputError as failure:
            findings.append(Finding("warning", "no stress", f"stress.episodes.{name}", str(failure)))
    if changes:
        findings += test.without_history
    return test.stresses(changes, Results(findings=tuple(findings)))


def _typed_shocks(test: StressTest) -> Stresses:
    """The user's own shocks: linear between the given tenors, and flat outside."""
    tenors = np.array(sorted({tenor for shock in test.settings.shocks.values() for tenor in shock}))
    shocks = {name: _at_tenors(shock, tenors) for name, shock in test.settings.shocks.items()}
    findings = [
        finding
        for name, shock in shocks.items()
        for finding in lost_between_quotes(
            f"stress.shocks.{name}", CurveMove(tenors, shock[np.newaxis]), test.quoted_tenors
        )
    ]
    for name, by_tenor in test.settings.shocks.items():
        findings += lost_at_the_long_end(f"stress.shocks.{name}", by_tenor, test, test.reach.discounted_currencies)
    table = pd.DataFrame(list(shocks.values()), list(shocks), tenors)
    return Stresses.of_all_curves(table, Results(findings=tuple(findings)))


def _at_tenors(shock: Mapping[float, float], tenors: Floats) -> Floats:
    given = sorted(shock)
    return np.asarray(np.interp(tenors, given, [shock[tenor] for tenor in given]))


def _conditional(test: StressTest) -> Stresses:
    """What `dns-rvfl` expects of the rates if one factor or series is held to a given change."""
    configured = test.model_settings.get("dns-rvfl", {})
    changes = {}
    for name, condition in test.settings.conditional.items():
        held = {"hold": condition.hold, "hold_path": format_rate(condition.change)}
        fitted = Forecaster(create_model("dns-rvfl", **{**configured, **held})).at(test.monthly)
        expected = checked_mean(fitted, test.settings.months)[-1]
        changes[name] = np.where(test.history.is_rate, expected - test.history.values[-1], 0.0)
    return test.stresses(changes)
