"""The portfolio's files, and how one is read where its own headings do not say it."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from curvecast.schemas._base import Listed, Settings
from curvecast.schemas._units import Amount

AS_OF_PLACEHOLDER = "{as_of}"  # stands for the valuation date in the name of a portfolio file


def _single_as_text(value: object) -> object:
    if not isinstance(value, list | tuple):
        return value
    if not value or not all(isinstance(path, str) for path in value):
        raise ValueError("this list must hold a path in each entry. Put one with braces in quotation marks")
    return value[0] if len(value) == 1 else value


Paths = Annotated[str | tuple[str, ...], BeforeValidator(_single_as_text)]


def paths_in(paths: Paths | None) -> tuple[str, ...]:
    """The paths of a setting that takes one or several."""
    return (paths,) if paths and isinstance(paths, str) else tuple(paths or ())


def is_monthly(paths: Paths | None) -> bool:
    """Whether a portfolio has other files for each valuation date."""
    return any(AS_OF_PLACEHOLDER in path for path in paths_in(paths))


class HoldingsSettings(Settings):
    """The mapping of one portfolio file. Keys are a portfolio's columns, such as `amount`."""

    columns: dict[str, str] = Field(
        {}, description="The file's own heading for each of the template's columns, such as `{amount: Bestand}`."
    )
    defaults: dict[str, str] = Field(
        {}, description="The value to use for an empty cell or a missing column, such as `{side: liability}`."
    )
    values: dict[str, dict[str, str]] = Field(
        {}, description="Translations of the words in a column, such as `{kind: {RENTE: bond}}`."
    )
    units: dict[str, str] = Field(
        {},
        description="The unit of a column's numbers, in place of what its heading says, such as `{maturity: months}`.",
    )
    ignore: Listed[str] = Field((), description="The headings of columns that are not to be read.")
    sheets: Listed[str] = Field((), description="The sheets of a workbook to read. By default all are read.")
    scale: Amount | None = Field(
        None,
        description=(
            "A factor on amounts and market values: `1000` for thousands, `0.25` for a quarter share, or `-1` "
            "to turn the signs."
        ),
    )
    holding: Amount | None = Field(
        None,
        gt=0,
        description=(
            "The market value that you hold of a fund, in the currency of the file's market values. The "
            "fund's rows are scaled to it. It cannot be combined with `scale`."
        ),
    )

    @model_validator(mode="after")
    def _one_scale(self) -> Self:
        if self.scale == 0:
            raise ValueError("scale: 0 would leave nothing of the file. Give another, or remove the file")
        if self.scale is not None and self.holding is not None:
            raise ValueError("scale and holding both set the size of the rows. Keep one")
        return self
