"""The proxy of the firm's own model, and how far it can be trusted."""

from functools import partial

import pandas as pd

from curvecast.report.render._blocks import Block, Section, Table
from curvecast.report.render._charts import chart
from curvecast.report.render._formats import Money, capitalised, day, written
from curvecast.report.render._panel import Panel
from curvecast.report.render._tables import Shown, table
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView, units, where
from curvecast.schemas.results import PROXY, PROXY_COVERAGE, PROXY_POINTS, PROXY_TERMS, PROXY_VALIDATION, ProxyGroup

_TITLE = "Proxy of the firm's model"
_GROUPS = {
    ProxyGroup.TAIL: "Unseen, near the capital quantile",
    ProxyGroup.OTHER_UNSEEN: "Unseen, elsewhere",
    ProxyGroup.SHOCKS: "Fitted: the standard formula's shocks",
    ProxyGroup.FITTED: "Fitted: the rest",
}
_PAYMENTS = {"given": "the firm's expected payments", "implied": "payments that its sensitivity to rates implies"}
_FIXED_BONUSES = {
    "all": "Results with bonuses fixed give the gross charges, and so the loss absorption.",
    "shocks": "Results with bonuses fixed at the shocks give the gross charges, and so the loss absorption.",
    "none": "There are no results with bonuses fixed, so its charges are already net of what bonuses absorb.",
}


def proxy_section(results: RunView) -> Section:
    if not results.has(PROXY):
        return Section(_TITLE)
    money = money_of(results)
    about = results.table(PROXY).rows.iloc[0]
    validation = results.table(PROXY_VALIDATION).rows
    of_errors = Money.fitting(validation["largest_error"].max(), money.currency)
    blocks: list[Block] = [
        _verdict(results, about, money, of_errors),
        _validation_table(validation, of_errors),
        chart("The proxy against the firm's model", partial(_draw, results.table(PROXY_POINTS).rows, money), panels=2),
    ]
    if results.has(PROXY_COVERAGE):
        blocks.append(_coverage_table(results.table(PROXY_COVERAGE).rows))
    blocks += [
        f"The proxy values the policies of {day(about['date'])}. In later months it is read off at that month's "
        "market, with nothing written, paid or aged since. Over the plan the book runs off by "
        f"{_PAYMENTS[about['payments']]}, and the rest of its value follows the proxy and shrinks with them; that "
        f"ageing is not validated by the firm's model. {_FIXED_BONUSES[about['fixed_bonuses']]}",
        table(
            f"The polynomial's {about['terms']} terms in {about['factors']} factors, beside its zero bonds",
            results.table(PROXY_TERMS).rows,
            PROXY_TERMS,
            {"term": "Term", "coefficient": f"Coefficient, {money.unit}"},
            money=money,
            folded=True,
        ),
    ]
    return Section(_TITLE, blocks)


def _verdict(results: RunView, about: pd.Series, money: Money, of_errors: Money) -> str:
    tail = results.table(PROXY_VALIDATION).at(ProxyGroup.TAIL)
    verdict = (
        f"A best estimate of {money.words(about['best_estimate'])} comes from a proxy, fitted to what the firm's own "
        f"model gave on {day(about['date'])}. On {tail['points']} points near the capital quantile that the fit did "
        f"not see, it typically misses by {of_errors.words(tail['typical_error'])}."
    )
    if pd.isna(tail["share_of_capital"]):
        return verdict
    return (
        f"{verdict} That is {written(tail['share_of_capital'], units.SHARE)} of the SCR, where "
        f"{written(about['tolerance'], units.SHARE)} is tolerated."
    )


def _validation_table(validation: pd.DataFrame, money: Money) -> Table:
    headings: dict[str, str | Shown] = {
        "group": Shown("Points", _GROUPS.__getitem__),
        "points": "Count",
        "mean_error": "Mean error",
        "typical_error": "Root mean square",
        "largest_error": "Largest",
        "standard_error": "Firm's standard error",
        "share_of_capital": "Share of the SCR",
    }
    if validation["standard_error"].isna().all():
        del headings["standard_error"]
    caption = f"The proxy's best estimate less the firm's, in {money.unit}"
    return table(caption, validation, PROXY_VALIDATION, headings, money=money)


def _coverage_table(coverage: pd.DataFrame) -> Table:
    headings: dict[str, str | Shown] = {
        "scenarios": Shown("Scenarios", capitalised),
        "count": "Count",
        "outside": "Outside",
        "share_outside": "Share",
        "factor": "Mostly in",
    }
    caption = "Scenarios outside the design, where the proxy goes on in a straight line"
    return table(caption, coverage, PROXY_COVERAGE, headings)


def _draw(points: pd.DataFrame, money: Money, values: Panel, errors: Panel) -> None:
    for group in reversed(ProxyGroup):
        rows = where(points, group=group)
        colour = "#c3c8d0" if group == ProxyGroup.FITTED else None
        firms = rows["best_estimate"] * money.scale
        values.dots(firms, rows["proxy"] * money.scale, _GROUPS[group], colour=colour)
        errors.dots(firms, rows["error"] * money.scale, _GROUPS[group], colour=colour)
    values.set(xlabel=f"The firm's best estimate, {money.unit}", ylabel="The proxy's")
    errors.set(xlabel=f"The firm's best estimate, {money.unit}", ylabel="Error")
