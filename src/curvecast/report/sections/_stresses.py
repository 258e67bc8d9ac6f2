"""Stresses, and the risk-neutral set."""

from typing import Any

from curvecast.report.render._blocks import (
    Block,
    Format,
    Money,
    Section,
    Tables,
    about,
    fixed,
    percent,
    ratio,
    table,
    where,
)
from curvecast.report.render._charts import chart

_SHOWN = 12
_DRAWN = 6


def stresses_section(tables: Tables) -> Section:
    if "stresses" not in tables:
        return Section("Stresses")
    money, ranked = Money.of(tables), tables["stresses"]
    shocks = tables["stress_shocks"].set_index(["method", "scenario"]).sort_index()
    columns: dict[str, tuple[str, Format]] = {
        "rank": ("Rank", str),
        "method": ("Method", str),
        "scenario": ("Scenario", str),
        "loss": ("Loss", money),
        "own_funds": ("Own funds", money),
        "solvency_ratio": ("Solvency ratio", ratio),
    }

    def draw(axes: Any) -> None:
        for row in ranked.drop_duplicates("method").head(_DRAWN).itertuples():
            shock = shocks.loc[[(row.method, row.scenario)]].sort_values("tenor")
            axes.plot(shock["tenor"], 1e4 * shock["shock"], label=f"{row.method}: {row.scenario}")
        axes.axhline(0, color="#6b7280", linewidth=0.8)
        axes.set(xlabel="Years", ylabel="bp")

    chosen = ranked[
        (ranked.groupby("method").cumcount() < 2) | ranked["method"].isin(("own", "episode", "conditional"))
    ]
    blocks: list[Block] = [
        "Each stress moves the quotes at once. The curves are then built anew under the rules in force, "
        "and the balance sheet and its charge are recomputed. "
        "A corner moves all three components to their 1% or 99% quantile together, and is far rarer than either.",
        table(f"The two worst of each method, and your own, {money.unit}", chosen.head(3 * _SHOWN), False, **columns),
        chart("The worst move of each method", draw, columns=3),
        table(f"All {len(ranked)} stresses, {money.unit}", ranked, True, **columns),
    ]
    if "reverse_stresses" in tables:
        blocks.append(
            table(
                "Reverse stresses: the most plausible move that gets there",
                tables["reverse_stresses"],
                scenario=("To a", str),
                standard_deviations=("Standard deviations", fixed(1)),
                exceeded_share=("Past changes that would have", percent(1)),
            )
        )
    if "component_dependence" in tables:
        caption = "Dependence left between the components; corners assume there is none"
        blocks.append(
            table(
                caption,
                tables["component_dependence"],
                method=("Method", str),
                squared_cross_cumulants=("Squared cross-cumulants", fixed(2)),
                largest_correlation_of_sizes=("Largest correlation of sizes", fixed(2)),
            )
        )
    return Section("Stresses", blocks)


def risk_neutral_section(tables: Tables) -> Section:
    if "martingale_tests" not in tables:
        return Section("Risk-neutral set")
    tests = tables["martingale_tests"]
    cash = where(tests, tenor=0)

    def draw(axes: Any) -> None:
        axes.fill_between(
            cash["year"],
            1 - 2 * cash["standard_error"],
            1 + 2 * cash["standard_error"],
            alpha=0.2,
            linewidth=0,
            label="Two standard errors",
        )
        axes.plot(cash["year"], cash["ratio"], label="Mean deflator over today's discount factor")
        axes.set(xlabel="Years")

    return Section(
        "Risk-neutral set",
        [
            f"{about(tables)['risk_neutral']}, are fitted to the regulatory curve. Of {len(tests)} martingale "
            "tests on cash and zero bonds, "
            f"the worst is {tests['standard_errors_off'].abs().max():.1f} standard errors from 1. The command "
            "curvecast risk-neutral exports the paths.",
            chart("Martingale test of the deflator", draw, height=2.4),
        ],
    )
