"""What the capital requirement assumes where the portfolio or the configuration is silent."""

from collections.abc import Iterator, Mapping

from curvecast.findings import Finding
from curvecast.instruments import with_all_columns
from curvecast.orsa.stages._treatment_findings import counted, treatment_findings
from curvecast.regulation.standard_formula._capital import COMPUTED, GIVEN
from curvecast.regulation.standard_formula._provisions import Provisions
from curvecast.regulation.standard_formula._published import Firmness
from curvecast.regulation.standard_formula._spread import spread_row
from curvecast.results import FindingCheck
from curvecast.schemas import RegulationSettings, format_rate
from curvecast.valuation._contributions import CapitalTrace

_TOLERATED_EXCESS = 0.05  # of typed provisions over the best estimate, which moves from month to month


def capital_findings(
    traces: Mapping[str, CapitalTrace], in_force: str, regulation: RegulationSettings
) -> Iterator[Finding]:
    """Each default and each doubtful parameter that has a part in a charge that counts. `traces` are by regime."""
    today = traces[in_force]
    yield from _unclassified(today)
    yield from treatment_findings(today)
    yield from _symmetric_adjustment(traces, in_force, regulation)
    yield from _unused_spread_factors(today)
    yield from _typed_over_computed(today)
    yield from _volumes(today)
    used = _parameters_by_grade(today)
    for trace in traces.values():
        yield from _not_established(trace, used)


def _is_computed(trace: CapitalTrace, module: str) -> bool:
    return trace.capital.sources[module] == COMPUTED


def _unclassified(trace: CapitalTrace) -> Iterator[Finding]:
    portfolio = with_all_columns(trace.assessment.sheet.portfolio)
    holdings = trace.holdings.head(len(portfolio))
    is_assumed = holdings["class"] != portfolio["class"].to_numpy()
    if _is_computed(trace, "equity"):
        shares = holdings[is_assumed & (holdings["class"] == "type-2") & (holdings["kind"] != "fund")]
        if len(shares):
            message = (
                f"no class of shares is given for {counted(shares)}, so the charge is that of type 2. Give the class "
                "type-1 to shares that are listed in the EEA or the OECD."
            )
            yield Finding("warning", "assumed", "portfolio, class", message)
    if not (_is_computed(trace, "spread") or _is_computed(trace, "concentration")):
        return
    is_debt = holdings["spread_factor"].notna() & ~holdings["id"].isin(trace.formula.parameters.spread_factors)
    if len(debts := holdings[is_debt & is_assumed]):
        message = f"no class of debt is given for {counted(debts)}, so the charge is that of corporate debt."
        yield Finding("warning", "assumed", "portfolio, class", message)
    if len(debts := holdings[is_debt & holdings["rating"].isna() & (holdings["class"] != "eea-government")]):
        message = f"no rating is given for {counted(debts)}, so the charge is that of unrated debt."
        yield Finding("note", "assumed", "portfolio, rating", message)


def _symmetric_adjustment(
    traces: Mapping[str, CapitalTrace], in_force: str, regulation: RegulationSettings
) -> Iterator[Finding]:
    today = traces[in_force]
    parameters = today.formula.parameters
    holdings = today.holdings
    classes = holdings.loc[(holdings["equity_type_1"] != 0) | (holdings["equity_type_2"] != 0), "class"].unique()
    matters = any(parameters.equity_fall(name, 1.0) != parameters.equity_fall(name, 0.0) for name in classes)
    if not (matters and _is_computed(today, "equity")) or regulation.equity_index_ratio is not None:
        return
    place = "regulation.symmetric_adjustment"
    limit = parameters.symmetric_adjustment_limit
    widest = max(trace.formula.parameters.symmetric_adjustment_limit for trace in traces.values())
    if regulation.symmetric_adjustment is None:
        message = (
            f"the symmetric adjustment of the equity charge is not given, so it is 0. It can be {format_rate(limit)} "
            "either way: set EIOPA's figure for the month."
        )
        yield Finding("warning", "assumed", place, message)
    elif abs(regulation.symmetric_adjustment) == limit < widest:
        message = (
            f"the symmetric adjustment is at its limit, and is taken as the same under the 2027 rules, which allow "
            f"{format_rate(widest)}. Give regulation.equity_index_ratio in its place."
        )
        yield Finding("warning", "assumed", place, message)


def _unused_spread_factors(trace: CapitalTrace) -> Iterator[Finding]:
    typed = trace.formula.parameters.spread_factors
    charged = set(trace.holdings.dropna(subset="spread_factor")["id"]) if typed else set()
    if unused := [name for name in typed if name not in charged]:
        message = (
            f"the spread factor of {', '.join(unused)} is not used: no holding with that id is in the spread module. "
            "Check the id, and give the holding a class or a rating."
        )
        yield Finding("warning", "not used", "solvency.spread_factors", message)


def _typed_over_computed(trace: CapitalTrace) -> Iterator[Finding]:
    capital = trace.capital
    for module, computed in capital.computed.items():
        if capital.sources[module] == GIVEN and computed > 0 and capital.charges[module]:
            message = (
                f"the typed {float(capital.charges[module]):,.0f} counts in place of the computed "
                f"{float(computed):,.0f}, and does not move in stresses. Remove it to use the computed one."
            )
            yield Finding("note", "typed charge", f"solvency.{'minimum' if module == 'mcr' else module}", message)


def _volumes(trace: CapitalTrace) -> Iterator[Finding]:
    settings = trace.formula.settings
    typed = settings.volumes
    if typed is None:
        return
    volumes = trace.assessment.volumes(trace.market)
    best_estimate = float(volumes.best_estimate)
    named = best_estimate - float(Provisions.of(typed, volumes).other_life)
    if named > (1 + _TOLERATED_EXCESS) * max(best_estimate, 0.0):
        message = (
            f"the provisions by kind add up to {named:,.0f}, but the best estimate is {best_estimate:,.0f}. "
            "Check their unit and their date."
        )
        yield Finding("warning", "implausible", "solvency.volumes", message)
    if not _is_computed(trace, "mcr"):
        return
    if not settings.minimum_floor:
        message = "the MCR has no absolute floor. For life it is EUR 4 million: set it in the portfolio's unit."
        yield Finding("note", "assumed", "solvency.minimum_floor", message)
    if (typed.non_life or typed.non_life_premiums) and not typed.non_life_minimum:
        message = "the linear MCR holds nothing for non-life business, so the MCR may be too low. Set that part."
        yield Finding("warning", "assumed", "solvency.volumes.non_life_minimum", message)


def _not_established(trace: CapitalTrace, used: list[str]) -> Iterator[Finding]:
    entries = trace.formula.parameters.entries
    doubtful = [name for name in used if entries[name].firmness == Firmness.NOT_ESTABLISHED]
    for source in dict.fromkeys(entries[name].source for name in doubtful):
        names = [name for name in doubtful if entries[name].source == source]
        factors = " and ".join(dict.fromkeys(map(_in_words, names)))
        message = (
            f"under the {trace.market.rulebook.title}, {factors} are not established, and are {source}. "
            "Check them with the legal text, and set them."
        )
        yield Finding("warning", FindingCheck.NOT_ESTABLISHED.value, "solvency.parameters", message)
        message = f"the parameters to set for {factors} are {', '.join(names)}."
        yield Finding("note", FindingCheck.NOT_ESTABLISHED.value, "solvency.parameters", message)


def _in_words(parameter: str) -> str:
    """For a board, which reads the warnings: `spread.covered.0.slopes` is "the spread factors of covered bonds"."""
    module, holding_class, *_ = parameter.split(".")
    return f"the {module} factors of {holding_class} bonds"


def _parameters_by_grade(trace: CapitalTrace) -> list[str]:
    """The parameters that only some classes and ratings use, as far as this portfolio's charges rest on them."""
    used = set()
    if _is_computed(trace, "spread"):
        debts = trace.holdings.dropna(subset="spread_factor")
        from_table = debts[~debts["id"].isin(trace.formula.parameters.spread_factors)]
        for holding_class, step in from_table[["class", "rating"]].drop_duplicates().itertuples(index=False):
            if row := spread_row(holding_class, step):
                used |= {f"{row}.intercepts", f"{row}.slopes"}
    charged_names = trace.names[trace.names["charge"] > 0]
    if _is_computed(trace, "concentration") and (charged_names["kind_of_name"] == "other-government").any():
        used.add("concentration.other-government.factors")
    return sorted(used)
