"""The built-in model's policies: their value, the leakage test and the assumptions."""

from curvecast.report.render._blocks import Block, Section
from curvecast.report.render._tables import table
from curvecast.report.sections._wording import money_of
from curvecast.results import RunView
from curvecast.schemas.results import POLICIES, POLICY_ASSUMPTIONS, POLICY_PRODUCTS

_TITLE = "Policies"
_MOST_POINTS = 60
_VALUE = (
    "The policies are projected from model points, on risk-neutral paths. Their best estimate is what is guaranteed "
    "plus future bonuses. The time value is the part of it that a projection at today's forward rates would miss: "
    "what options and guarantees cost because markets move."
)
_LEAKAGE = (
    "The leakage test checks that the projection neither loses nor creates money. The assets and shareholders' "
    "injections must equal the best estimate, their dividends and the final reserve, within a few standard errors."
)
_VALUES = {
    "best_estimate": "Best estimate",
    "guaranteed": "Guaranteed",
    "discretionary": "Future bonuses",
    "time_value": "Time value",
    "standard_error": "Standard error",
}
_FLOWS = {
    "product": "Product",
    "assets": "Assets",
    "injections": "Injections",
    "best_estimate": "Best estimate",
    "dividends": "Dividends",
    "final_reserve": "Final reserve",
    "leakage": "Leakage",
    "leakage_error": "Standard error",
}


def policies_section(results: RunView) -> Section:
    if not results.has(POLICY_PRODUCTS):
        return Section(_TITLE)
    money = money_of(results)
    in_unit = f", in {money.unit}" if money.unit else ""
    products = results.table(POLICY_PRODUCTS).rows
    points = results.table(POLICIES).rows
    cut = (
        f" (the first {_MOST_POINTS} of {len(points):,}; all are in the workbook)" if len(points) > _MOST_POINTS else ""
    )
    by_product = {"product": "Product", "model_points": "Model points"} | _VALUES
    by_point = {"id": "Model point", "product": "Product"} | _VALUES
    assumed = {"assumption": "For", "value": "Assumed"}
    blocks: list[Block] = [
        _VALUE,
        table(f"The policies by product{in_unit}", products, POLICY_PRODUCTS, by_product, money=money),
        table("What they are projected on", results.table(POLICY_ASSUMPTIONS).rows, POLICY_ASSUMPTIONS, assumed),
        _LEAKAGE,
        table(f"Leakage test, as present values{in_unit}", products, POLICY_PRODUCTS, _FLOWS, money=money),
        table(
            f"Each model point{in_unit}{cut}", points.head(_MOST_POINTS), POLICIES, by_point, money=money, folded=True
        ),
    ]
    return Section(_TITLE, blocks)
