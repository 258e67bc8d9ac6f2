"""Settings for the currencies that a portfolio holds beside the run's own."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from curvecast.schemas._base import Settings
from curvecast.schemas._curve import RegulationSettings, Share
from curvecast.schemas._units import Rate, Tenor

_REGULATORY_KEYS = {"ufr", "llp", "cra", "va", "llfr_weights"}


def _price_or_series(value: object) -> float | str:
    """A number, also one in quotation marks, is a price; any other text names a series."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("give the price of one unit, such as 0.85, or the name of a series")
    try:
        price = float(value)
    except ValueError:
        return str(value)
    if not 0 < price < float("inf"):
        raise ValueError(f"{value} is no price. Give what one unit costs in the run's currency, such as 0.85")
    return price


class CurrencySettings(Settings):
    """Another currency's exchange rate, its market curve, and overrides for its published Solvency II parameters."""

    rate: Annotated[float | str, BeforeValidator(_price_or_series)] = Field(
        description=(
            "The price of one unit in the run's currency, or the name of a series of exchange rates. It is required."
        )
    )
    curve: str | None = Field(None, description="The name of the currency's market curve. Shares and cash need none.")
    ufr: Rate | None = Field(None, ge=-0.2, le=0.2)
    llp: Tenor | None = None
    cra: Rate | None = Field(None, ge=-0.2, le=0.2)
    va: Rate = Field(0.0, ge=-0.2, le=0.2)
    llfr_weights: dict[Tenor, Annotated[Share, Field(ge=0)]] = Field({})

    def regulation(self, home: RegulationSettings) -> RegulationSettings:
        """Its own parameters, under the choices that the firm has made for every currency."""
        common = RegulationSettings(regime=home.regime, phase_in=home.phase_in, llfr_from=home.llfr_from)
        return common.model_copy(update={key: getattr(self, key) for key in _REGULATORY_KEYS})
