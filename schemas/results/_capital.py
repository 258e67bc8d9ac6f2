"""The capital requirement: its modules, their way back to the holdings, and what the rules do to it."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare
from curvecast.schemas.results._shared_columns import REGIME

_SIDE = Column("side", units.TEXT, "The side of the balance sheet: asset or liability.")
_VALUE = Column("value", units.MONEY, "The value, in the home currency.")
_FACTOR = units.SHARE.with_digits(2)
_PARTS = [
    Column(
        "interest_charge",
        units.MONEY,
        "The loss under the interest-rate shock that decides the charge. A gain is negative.",
    ),
    Column("spread_charge", units.MONEY, "This row's part of the computed spread charge."),
    Column(
        "equity_charge",
        units.MONEY,
        "This row's part of the computed equity charge, after diversification between the two types of shares.",
    ),
    Column("property_charge", units.MONEY, "This row's part of the computed property charge."),
    Column(
        "currency_charge",
        units.MONEY,
        "The loss when each foreign currency moves in the direction that decides its charge.",
    ),
    Column(
        "concentration_charge",
        units.MONEY,
        "This row's part of the computed concentration charge. It is negative for a holding that only raises "
        "the issuers' thresholds.",
    ),
    Column(
        "contribution",
        units.MONEY,
        "What the row adds to the SCR at the margin. Charges that were typed in are not allocated.",
    ),
]
_POSITION = [
    Column("own_funds", units.MONEY, "Assets less liabilities less the risk margin."),
    Column("requirement", units.MONEY, "The solvency capital requirement."),
    Column("solvency_ratio", units.SOLVENCY_RATIO, "Own funds over the requirement; infinite without one."),
]

CAPITAL = declare(
    ResultTable(
        "capital",
        "The standard formula, module by module. The SCR is bscr + operational + absorption.",
        keys=[
            REGIME,
            Column(
                "module",
                units.TEXT,
                "The module: interest, spread, equity, property, currency, concentration, market, default, life, "
                "bscr, operational, absorption, scr or mcr. Where they are given, there are also health, non_life, "
                "other_risks (which then holds default and life), and the two parts of absorption, by_provisions and "
                "deferred_tax.",
            ),
        ],
        values=[
            Column("charge", units.MONEY, "The charge that counts; 0 if it is missing. Absorption is negative."),
            Column(
                "source",
                units.TEXT,
                "Where the charge comes from: computed from the inputs, given in the configuration, or missing.",
            ),
            Column(
                "computed",
                units.MONEY,
                "The charge that the holdings and volumes give. It is shown even where a typed charge is used instead.",
            ),
            Column(
                "net",
                units.MONEY,
                "The charge when future bonuses react to the shock, for the modules up to bscr. It is there if a book "
                "can tell the two apart, and the other columns are then gross.",
                is_optional=True,
            ),
        ],
    )
)

CAPITAL_LIFE = declare(
    ResultTable(
        "capital_life",
        "The books' losses under the life shocks, from which the life module is computed, under the rules in force.",
        keys=[
            Column("shock", units.TEXT, "The shock: mortality, longevity, expense, lapse_up, lapse_down or mass_lapse.")
        ],
        values=[
            Column("loss", units.MONEY, "The rise in the best estimate."),
            Column(
                "charge",
                units.MONEY,
                "The charge before diversification. Of the three lapse shocks, only the largest counts.",
            ),
        ],
    )
)

CAPITAL_BY_MODULE = declare(
    ResultTable(
        "capital_by_module",
        "What each module adds to the SCR at the margin.",
        keys=[
            REGIME,
            Column(
                "module", units.TEXT, "The module, named as in `capital`. Modules that are made of others have no row."
            ),
        ],
        values=[
            Column("charge", units.MONEY, "The charge before diversification."),
            Column("slope", units.RATIO, "What one more unit of the charge adds to the SCR."),
            Column("contribution", units.MONEY, "The module's part of the SCR. The parts add up to the SCR."),
        ],
    )
)

CAPITAL_BY_CLASS = declare(
    ResultTable(
        "capital_by_class",
        "The market charges by class of holding.",
        keys=[REGIME, _SIDE, Column("class", units.TEXT, "The class that it is charged as, or else its kind.")],
        values=[_VALUE, *_PARTS],
    )
)

CAPITAL_BY_RATING = declare(
    ResultTable(
        "capital_by_rating",
        "The market charges of the holdings in the spread module, by rating.",
        keys=[REGIME, Column("rating", units.TEXT, "The credit quality step, as a rating without notches.")],
        values=[_VALUE, Column("duration", units.YEARS, "The spread duration, weighted by value."), *_PARTS],
    )
)

CAPITAL_BY_HOLDING = declare(
    ResultTable(
        "capital_by_holding",
        "The market charges of each position under the rules in force, in the portfolio's order, and each book.",
        keys=[],
        values=[
            Column("id", units.TEXT, "The position's name."),
            _SIDE,
            Column("kind", units.TEXT, "The kind of position."),
            Column("class", units.TEXT, "The class that it is charged as; empty if it has none."),
            Column("rating", units.NUMBER, "The credit quality step; empty if it is unrated."),
            Column("issuer", units.TEXT, "The name that concentration risk groups it by."),
            Column("currency", units.TEXT, "The currency that it is in."),
            _VALUE,
            Column("duration", units.YEARS, "The spread duration; empty outside the spread module."),
            Column("spread_factor", _FACTOR, "The share of its value that the spread module charges."),
            *_PARTS,
        ],
    )
)

CONCENTRATIONS = declare(
    ResultTable(
        "concentrations",
        "The names that bear a concentration charge under the rules in force, the largest first.",
        keys=[
            Column("issuer", units.TEXT, "The issuer, or the position's id."),
            Column(
                "kind_of_name",
                units.TEXT,
                "The kind of exposure, which decides the threshold and factor: ordinary, covered, property or "
                "other-government.",
            ),
        ],
        values=[
            Column("exposure", units.MONEY, "The value of all the holdings of that issuer."),
            Column("step", units.NUMBER, "The mean credit quality step of those holdings, rounded up."),
            Column("threshold", units.SHARE, "The share of the assets that bears no charge."),
            Column("excess", units.MONEY, "The exposure beyond the threshold."),
            Column("factor", units.SHARE, "The share of the excess that is charged."),
            Column(
                "charge",
                units.MONEY,
                "The issuer's charge. The module's charge is the square root of the sum of their squares.",
            ),
        ],
    )
)

VOLATILITY_ADJUSTMENT = declare(
    ResultTable(
        "volatility_adjustment",
        "Solvency with the volatility adjustment, and without it in any currency.",
        keys=[REGIME, Column("case", units.TEXT, "Whether the figures are with or without the volatility adjustment.")],
        values=[
            Column("va", units.RATE_CHANGE, "The volatility adjustment of the home currency."),
            *_POSITION,
            Column("minimum", units.MONEY, "The minimum capital requirement; empty if it is missing."),
        ],
    )
)

RULES_CHANGE = declare(
    ResultTable(
        "rules_change",
        "The steps from the Smith-Wilson rules to those of 2027, on today's market. Each step includes the "
        "changes of the steps before it.",
        keys=[
            Column(
                "cause",
                units.TEXT,
                "The rule that changes in this step: curve, risk margin, interest shocks, correlations, symmetric "
                "adjustment or other factors. The first row is start.",
            )
        ],
        values=[
            *_POSITION,
            Column("own_funds_change", units.CHANGE_IN_MONEY, "The change in own funds from the row before."),
            Column("requirement_change", units.CHANGE_IN_MONEY, "The change in the requirement from the row before."),
            Column(
                "solvency_ratio_change",
                units.RETURN,
                "The change in the ratio from the row before, where 0.01 is one percentage point.",
            ),
        ],
    )
)

CAPITAL_PARAMETERS = declare(
    ResultTable(
        "capital_parameters",
        "The standard formula's factors and correlations. Those of the curves are in `parameters`.",
        keys=[
            REGIME,
            Column("parameter", units.TEXT, "The parameter's name, by which `solvency.parameters` can override it."),
        ],
        values=[
            Column(
                "value",
                units.TEXT,
                "The value as a decimal, or one decimal for each band of duration or each credit quality step.",
            ),
            Column(
                "firmness",
                units.TEXT,
                "How well the value is established: law, several sources, one source, not established, or given by "
                "you.",
            ),
            Column("source", units.TEXT, "Where the value comes from."),
        ],
    )
)
