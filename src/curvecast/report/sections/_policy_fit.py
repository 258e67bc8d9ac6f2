"""The least-squares fit of the policies, and how far it can be trusted."""

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._formats import Money, capitalised, written
from curvecast.report.render._tables import Shown, table
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView, units
from curvecast.schemas.results import NESTED_SIMULATION, POLICY_FIT

_TITLE = "Policies in many scenarios"
_METHOD = (
    "Today's figures and the stresses value the policies in full. Value at risk, the plan's simulated paths, the "
    "backtest of own funds and the search for reverse stresses need too many valuations for that. They use a formula "
    "that is fitted to the policies' values in some 2,000 markets (least-squares Monte Carlo), and is exact today."
)
_OUTSIDE = (
    "Outside the design of those markets the formula is not used further: the policies are projected at forward rates, "
    "with the time value of options that they have at the design's edge. The plan's errors are those of the whole "
    "book, of which only a part may be left by then."
)
_ERRORS: dict[str, str | Shown] = {
    "scenarios": Shown("Scenarios", capitalised),
    "count": "Count",
    "share_outside": "Outside the design",
    "valued": "Valued in full",
    "mean_error": "Mean error",
    "typical_error": "Root mean square",
    "largest_error": "Largest",
    "share_of_capital": "Share of the SCR",
    "tolerance": "Tolerated",
}


def policy_fit_section(results: RunView) -> Section:
    money = money_of(results)
    blocks: list[Block] = []
    if results.has(NESTED_SIMULATION):
        blocks.append(_nested_verdict(results, money))
    if results.has(POLICY_FIT):
        in_unit = f", in {money.unit}" if money.unit else ""
        caption = f"The fitted best estimate less the full one, in markets that the fit did not see{in_unit}"
        blocks += [table(caption, results.table(POLICY_FIT).rows, POLICY_FIT, _ERRORS, money=money), _OUTSIDE]
    return Section(_TITLE, [_METHOD, *blocks] if blocks else [])


def _nested_verdict(results: RunView, money: Money) -> str:
    row = results.table(NESTED_SIMULATION).rows.iloc[0]
    return (
        f"A nested simulation checks it, by valuing the policies on {row['inner_paths']:,} paths in each of "
        f"{row['scenarios']:,} one-year scenarios. The {written(row['level'], units.CONFIDENCE_LEVEL)} value at risk "
        f"of own funds is then {money.words(row['nested'])}, and with the formula {money.words(row['fitted'])}: a "
        f"difference of {written(row['difference'], units.RETURN)}, where {written(row['tolerance'], units.SHARE)} is "
        "tolerated. Both can differ from the headline figure, which may rest on more scenarios."
    )
