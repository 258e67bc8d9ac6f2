"""Stresses, and what they do to solvency."""

from dataclasses import replace

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, UnitByRow, declare
from curvecast.schemas.results._keys import MoveKind

_METHOD = Column(
    "method",
    units.TEXT,
    "How the stress was built: ica, pca, historical, basel, episode, own, combined, conditional or reverse.",
)
_SCENARIO = Column("scenario", units.TEXT, "The stress's name.")

STRESSES = declare(
    ResultTable(
        "stresses",
        "Solvency after each stress, the worst first. One whose curve cannot be extrapolated has no figures.",
        keys=[_METHOD, _SCENARIO],
        values=[
            Column("rank", units.ORDINAL, "The stress's rank by loss, where 1 loses most."),
            Column("loss", units.MONEY, "The fall in own funds."),
            Column("own_funds", units.MONEY, "Own funds after the move."),
            Column("requirement", units.MONEY, "The capital requirement after the move."),
            Column("solvency_ratio", units.SOLVENCY_RATIO, "The solvency ratio after the move."),
        ],
    )
)

STRESS_SHOCKS = declare(
    ResultTable(
        "stress_shocks",
        "Each stress's move of the curve that discounts.",
        keys=[_METHOD, _SCENARIO, Column("tenor", units.TENOR, "The rate's tenor.")],
        values=[Column("shock", units.RATE_CHANGE, "The change in the continuous zero rate.")],
    )
)

_RELATIVE_CHANGE = replace(units.RETURN, is_signed=True)
_MOVE_BY_RATIOS = (MoveKind.PRICE.value, MoveKind.EXCHANGE_RATE.value, MoveKind.LAPSES.value)
_DIFFERENCE = replace(units.RATE_CHANGE, is_signed=True, digits=0)

STRESS_MOVES = declare(
    ResultTable(
        "stress_moves",
        "Everything that each stress moves. Of rates it lists each currency's curve that discounts, at five tenors.",
        keys=[
            _METHOD,
            _SCENARIO,
            Column(
                "kind",
                units.TEXT,
                "The kind of thing that moves: rate, spread, price, exchange rate, lapses, or a regulatory parameter.",
            ),
            Column("factor", units.TEXT, "What moves: a rate, a series, the holdings of a grade or kind, a parameter."),
        ],
        values=[
            Column(
                "change",
                UnitByRow("kind", dict.fromkeys(_MOVE_BY_RATIOS, _RELATIVE_CHANGE), otherwise=_DIFFERENCE),
                "The change from today. A change of all the holdings of a grade or kind comes on top of the change in "
                "the series that they follow.",
            ),
            Column("level", units.RATE.with_digits(2), "A regulatory parameter's level after the stress."),
        ],
    )
)

STRESS_LOSSES = declare(
    ResultTable(
        "stress_losses",
        "The loss by risk, for the stresses that can move several. A stress's rows add up to its loss.",
        keys=[_METHOD, _SCENARIO, Column("risk", units.TEXT, "A risk, or what they lose together beyond their sum.")],
        values=[Column("loss", units.MONEY, "The fall in own funds if this risk alone moved as in the stress.")],
    )
)

STRESS_CAPITAL = declare(
    ResultTable(
        "stress_capital",
        "The requirement by module after each stress, under the rules in force. A missing module has no row.",
        keys=[_METHOD, _SCENARIO, Column("module", units.TEXT, "The module, named as in `capital`.")],
        values=[
            Column("charge", units.MONEY, "The module's charge on the stressed balance sheet."),
            Column("change", units.CHANGE_IN_MONEY, "The module's charge after the stress, less today's."),
        ],
    )
)

RATIO_SENSITIVITIES = declare(
    ResultTable(
        "ratio_sensitivities",
        "Solvency when one thing moves at a time, under the rules in force. What is not held has no row.",
        keys=[Column("sensitivity", units.TEXT, "What moves, and by how much. The row today has no move.")],
        values=[
            Column("place", units.ORDINAL, "The row's place in the list, where 0 is today."),
            Column("own_funds", units.MONEY, "Own funds after the move."),
            Column("requirement", units.MONEY, "The capital requirement after the move."),
            Column("solvency_ratio", units.SOLVENCY_RATIO, "The solvency ratio after the move."),
            Column("own_funds_change", units.CHANGE_IN_MONEY, "Own funds less today's."),
            Column("ratio_change", replace(units.SOLVENCY_RATIO, is_signed=True), "The ratio less today's."),
        ],
    )
)

_PARALLEL_MOVE = Column("move", _DIFFERENCE, "The change in every curve's continuous zero rates, at the quotes.")

RATE_PROFILE = declare(
    ResultTable(
        "rate_profile",
        "The balance sheet after parallel moves of rates. One whose curve cannot be extrapolated has no own funds.",
        keys=[_PARALLEL_MOVE],
        values=[
            Column("assets", units.MONEY, "The value of the assets after the move."),
            Column("best_estimate", units.MONEY, "The best estimate of all the liabilities after the move."),
            Column("risk_margin", units.MONEY, "The risk margin after the move."),
            Column("own_funds", units.MONEY, "Own funds after the move."),
            Column("own_funds_change", units.CHANGE_IN_MONEY, "Own funds less today's."),
            Column(
                "own_funds_if_fixed",
                units.MONEY,
                "Own funds if the expected payments of the books that react to the market stayed as they are today.",
                is_optional=True,
            ),
            Column(
                "reaction",
                units.CHANGE_IN_MONEY,
                "Own funds less `own_funds_if_fixed`: what the books' reaction to rates gains or costs.",
                is_optional=True,
            ),
        ],
    )
)

RATE_PROFILE_BOOKS = declare(
    ResultTable(
        "rate_profile_books",
        "Each book of liabilities that react to the market, after parallel moves of rates.",
        keys=[Column("book", units.TEXT, "The book's name."), _PARALLEL_MOVE],
        values=[
            Column("best_estimate", units.MONEY, "Its best estimate after the move."),
            Column(
                "if_fixed",
                units.MONEY,
                "The best estimate if the payments did not react: today's, plus the change in the value of today's "
                "expected payments.",
            ),
        ],
    )
)

REVERSE_STRESSES = declare(
    ResultTable(
        "reverse_stresses",
        "How plausible the likeliest move is that reaches a given loss or solvency ratio.",
        keys=[Column("scenario", units.TEXT, "The loss or the ratio that is reached.")],
        values=[
            Column(
                "standard_deviations",
                units.STATISTIC.with_digits(1),
                "The move's size, in standard deviations of past changes.",
            ),
            Column(
                "exceeded_share", units.SHARE, "The share of past changes that would have reached that loss or ratio."
            ),
        ],
    )
)

UNMOVED_RISKS = declare(
    ResultTable(
        "unmoved_risks",
        "The risks that are held and have no history, so that no episode or reverse stress moves them.",
        keys=[Column("risk", units.TEXT, "The risk.")],
        values=[
            Column("positions", units.COUNT, "The number of positions that bear the risk."),
            Column("value", units.MONEY, "The value of those positions: assets less liabilities."),
        ],
    )
)

COMPONENT_DEPENDENCE = declare(
    ResultTable(
        "component_dependence",
        "The dependence left between the components of a stress method. Independent ones give 0.",
        keys=[Column("method", units.TEXT, "The stress method: ica or pca.")],
        values=[
            Column("squared_cross_cumulants", units.STATISTIC, "The sum of the squared fourth-order cross-cumulants."),
            Column(
                "largest_correlation_of_sizes",
                units.STATISTIC,
                "The largest correlation between two components' absolute deviations.",
            ),
        ],
    )
)
