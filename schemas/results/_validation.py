"""A result table held to its declaration. pandera is slow to import, so it is loaded only here, on first use."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from curvecast.errors import CurvecastError
from curvecast.schemas.results._declaration import ResultTable

if TYPE_CHECKING:
    from pandera.pandas import DataFrameSchema


def pandera_schema(declared: ResultTable, present: Iterable[str] = ()) -> "DataFrameSchema":
    """The schema of a declared table. `present` names a table's columns, for those whose names come from the data."""
    from pandera.pandas import Check, Column, DataFrameSchema

    schema_columns = {}
    for name in dict.fromkeys([*declared.columns, *present]):
        if column := declared.column(name):
            schema_columns[name] = Column(
                checks=Check(column.holds, error=f"each cell's type is {column.unit.cell_type}", ignore_na=False),
                nullable=name not in declared.key_names,
                required=not column.is_optional,
                description=column.meaning,
            )
    return DataFrameSchema(
        schema_columns,
        unique=declared.key_names or None,
        unique_column_names=True,
        strict=True,
        name=declared.name,
        description=declared.meaning,
    )


def validate_table(declared: ResultTable, table: pd.DataFrame) -> None:
    """Raise unless the table has just the declared columns, of the declared types, and keys that tell rows apart."""
    from pandera.errors import SchemaErrors

    try:
        pandera_schema(declared, table.columns).validate(table, inplace=True, lazy=True)
    except SchemaErrors as failure:
        first_line = str(failure.schema_errors[0]).splitlines()[0]
        cause = first_line.partition(" {")[0].rstrip(":. ")  # pandera goes on to print the whole schema
        raise CurvecastError(
            f"The table {declared.name} is not as it is declared: {cause}. This is a fault in curvecast, not in your "
            "inputs. Please report it, with the configuration."
        ) from failure
