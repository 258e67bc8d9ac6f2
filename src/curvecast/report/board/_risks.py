"""The largest risks, own funds against rates, and the worst stresses."""

from collections.abc import Iterator
from functools import partial

from curvecast.report.render._bars import bar_chart
from curvecast.report.render._blocks import Bar, Block, Note, Section
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import Money, capitalised, cut_short, horizon_words, written
from curvecast.report.render._tables import Headings, Shown, table
from curvecast.report.sections._rate_profile import draw_profile, profile_sentence
from curvecast.report.sections._ratio_wording import ratio_beside
from curvecast.report.sections._stress_wording import StressWording
from curvecast.report.sections._wording import money_of
from curvecast.results import SOLVENCY_LEVEL, Limits, RunView, StressMethod, units
from curvecast.schemas.results import CAPITAL_BY_MODULE, RATE_PROFILE, REVERSE_STRESSES, SHARE_RISK, STRESSES

_RISKS = "The largest risks"
_RATES = "Own funds against rates"
_STRESSES = "The worst stresses"
_MOST_RISKS = 8
_MOST_STRESSES = 5
_LONGEST_NAME = 60
_LONGEST_MOVES = 230
_TO_A_BREACH = "solvency ratio of 100%"  # its key in `stresses`
_RISK_NAMES = {  # the other modules' names do as they are
    "interest": "interest rates",
    "spread": "credit spreads",
    "equity": "shares",
    "currency": "currencies",
    "default": "counterparty default",
    "life": "life underwriting",
    "health": "health underwriting",
    "non_life": "non-life underwriting",
    "other_risks": "underwriting and default",
    "operational": "operational risk",
}


def risks_section(results: RunView) -> Section:
    if results.has(CAPITAL_BY_MODULE):
        return Section(_RISKS, _by_module(results), is_half=True)
    if results.has(SHARE_RISK) and results.risk.horizons(results.headline_model):
        return Section(_RISKS, _by_share(results), is_half=True)
    return Section(_RISKS, ["This run does not split its risk."], is_half=True)


def _by_module(results: RunView) -> list[Block]:
    money = money_of(results)
    modules = results.table(CAPITAL_BY_MODULE).where(regime=results.regime)
    risks = modules[modules["charge"] > 0].sort_values(["contribution", "module"], ascending=False)
    if risks.empty:
        return ["No risk is charged."]
    bars = [
        Bar(capitalised(_RISK_NAMES.get(row.module, row.module)), row.contribution, money.number(row.contribution))
        for row in risks.head(_MOST_RISKS).itertuples()
    ]
    requirement = results.solvency_in_force["requirement"]
    sentences = [f"The largest part of the requirement of {money.words(requirement)} is for {bars[0].label.lower()}."]
    for absorption in modules[(modules["module"] == "absorption") & (modules["charge"] < 0)].itertuples():
        sentences.append(_absorbed(absorption.charge, absorption.contribution, money))
    each = "each risk" if len(risks) <= _MOST_RISKS else f"each of the {_MOST_RISKS} largest of {len(risks)} risks"
    return [" ".join(sentences), bar_chart(f"What {each} adds after diversification, {money.unit}", bars)]


def _absorbed(in_all: float, beside_the_risks: float, money: Money) -> str:
    """The risks' parts may be net of some absorption already, and then only the rest comes off their sum."""
    whole = money.number(abs(in_all))
    rest = money.number(abs(beside_the_risks))
    if rest == whole:
        return f"Tax or lower bonuses absorb {whole}, which comes off the sum of the risks."
    if rest == money.number(0):
        return f"Tax or lower bonuses absorb {whole}, which the bars already allow for."
    return f"Tax or lower bonuses absorb {whole}: {rest} comes off the bars' sum, and they allow for the rest."


def _by_share(results: RunView) -> list[Block]:
    """Without interest rates there is no requirement, and the value at risk stands for it."""
    money = money_of(results)
    model = results.headline_model
    horizon = results.risk.headline_horizons(model)[0]
    shares = results.table(SHARE_RISK).where(model=model, horizon=horizon, level=SOLVENCY_LEVEL)
    largest = shares.nlargest(_MOST_RISKS, "value_at_risk")
    bars = [Bar(row.series, row.value_at_risk, money.number(row.value_at_risk)) for row in largest.itertuples()]
    caption = f"The 99.5% value at risk over {horizon_words(horizon)} of the riskiest shares, each on its own"
    return [bar_chart(f"{caption}, {money.unit}", bars)]


def rates_section(results: RunView) -> Section:
    if not results.has(RATE_PROFILE):
        return Section(_RATES)
    money = money_of(results)
    profile = results.rate_profile
    caption = f"Own funds if all rates move at once, {money.unit}"
    drawn = chart(caption, partial(draw_profile, profile, money))
    return Section(_RATES, [profile_sentence(profile, money), drawn], is_half=True)


def worst_stresses_section(results: RunView) -> Section:
    if not results.has(STRESSES) or results.stresses.with_a_computed_loss().rows.empty:
        return Section(_STRESSES, ["This run has no stress test."])
    money = money_of(results)
    stresses = results.stresses.with_a_computed_loss()
    loss = stresses.worst["loss"]
    wording = StressWording(results)
    rows = wording.described(stresses.worst_of_each_kind(_MOST_STRESSES))
    headings: Headings = {
        "name": Shown("The worst of each kind", partial(cut_short, most=_LONGEST_NAME)),
        "moves": Shown("What happens", _first_moves),
        "loss": "Loss",
        "solvency_ratio": Shown("Ratio", partial(ratio_beside, limits=Limits(results))),
    }
    worst = f"The worst of {len(stresses.rows)} stresses {'loses' if loss >= 0 else 'gains'} {money.words(abs(loss))}."
    note = "Each strikes at once, and the firm does not respond. A point is a percentage point."
    blocks: list[Block] = [
        " ".join([worst, *_way_to_a_breach(results, wording)]),
        table("", rows, STRESSES, headings, money=money),
        Note(f"{note} Losses are in {money.unit}." if money.unit else note),
    ]
    return Section(_STRESSES, blocks)


def _first_moves(moves: str) -> str:
    """As many whole phrases as there is room for."""
    if len(moves) <= _LONGEST_MOVES:
        return moves
    return f"{moves[:_LONGEST_MOVES].rsplit('; ', 1)[0]}; and more"


def _way_to_a_breach(results: RunView, wording: StressWording) -> Iterator[str]:
    """What the reverse stress to a ratio of 100% moves, if the run has found one."""
    for row in results.stresses.where(method=StressMethod.REVERSE, scenario=_TO_A_BREACH).itertuples():
        moves = _first_moves(wording.moves(row.method, row.scenario))
        share = results.table(REVERSE_STRESSES).at(row.scenario)["exceeded_share"]
        past = f"Of past moves, {written(share, units.SHARE)}" if share else "No past move"
        yield f"{past} would take the ratio to 100%. The likeliest way there, among risks with a history: {moves}."
