"""Settings for a proxy of the firm's own model of its liabilities."""

from typing import Self

from pydantic import Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._curve import Share
from curvecast.schemas._holdings import Paths, is_monthly


class ProxySettings(Settings):
    """The points that `curvecast proxy design` wrote, and what the firm's model gave at them."""

    design: Paths | None = Field(
        None,
        description=(
            "The file that `curvecast proxy design` wrote. Of several, a run takes the latest up to its valuation date."
        ),
    )
    results: Paths | None = Field(
        None, description="The file with the best estimate that the firm's model gave at each point."
    )
    cash_flows: Paths | None = Field(
        None,
        description=(
            "The file with the book's expected payments by year, for the risk margin and the plan. By default "
            "they are implied from the proxy."
        ),
    )
    factors: Listed[str] | None = Field(
        None,
        description=(
            "The risk factors that a new design moves beside the curves, such as `shares DAX` or `lapse ratio`."
        ),
    )
    tolerance: Share = Field(
        0.05,
        gt=0,
        le=1,
        description=(
            "The typical error in the tail, as a share of the SCR, above which the run warns that the proxy is poor."
        ),
    )
    valid_months: int = Field(
        3, ge=0, le=120, description="The age in months above which the run warns that the proxy is outdated."
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if bool(self.design) != bool(self.results) or (self.cash_flows and not self.design):
            raise ValueError("it needs both `design` and `results`. `curvecast proxy design` writes the first")
        if any(map(is_monthly, (self.design, self.results, self.cash_flows))):
            raise ValueError("a design holds its own date, so {as_of} is not needed. Name a folder, or list the files")
        return self
