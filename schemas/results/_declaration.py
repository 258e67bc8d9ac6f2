"""How a result table is declared, and the declarations by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from curvecast.schemas.results.units import CellType, Unit


@dataclass(frozen=True)
class UnitByRow:
    """The unit of a column that holds several kinds of number. Another column says which kind each row holds."""

    column: str
    units: Mapping[str, Unit]  # by that column's value
    otherwise: Unit
    by_kind: Mapping[str, Unit] = field(default_factory=dict)  # these win, in a table that has the column `kind`

    @property
    def cell_type(self) -> CellType:
        return self.otherwise.cell_type

    @property
    def words(self) -> str:
        """For the data dictionary."""
        values_by_words: dict[str, list[str]] = {}
        for value, unit in self.units.items():
            values_by_words.setdefault(unit.words, []).append(value or "empty")
        cases = [
            f"{words} where {self.column} is {' or '.join(values)}"
            for words, values in values_by_words.items()
            if words != self.otherwise.words
        ]
        kinds = [f"{unit.words} where kind is {kind}" for kind, unit in self.by_kind.items()]
        return "; ".join([*kinds, *cases, f"otherwise {self.otherwise.words}"])

    def of_rows(self, rows: pd.DataFrame) -> list[Unit]:
        """A unit for each row."""
        units = [self.units.get(value, self.otherwise) for value in rows[self.column]]
        if "kind" not in rows:
            return units
        return [self.by_kind.get(kind, unit) for kind, unit in zip(rows["kind"], units, strict=True)]


@dataclass(frozen=True)
class Column:
    """A column of a result table. Only a key must be filled: elsewhere an empty cell means that there is no figure."""

    name: str
    unit: Unit | UnitByRow
    meaning: str
    is_optional: bool = False  # some runs have no such column

    @property
    def possible_units(self) -> list[Unit]:
        """Its one unit, or all that its rows may have."""
        if isinstance(self.unit, UnitByRow):
            return [*self.unit.units.values(), *self.unit.by_kind.values(), self.unit.otherwise]
        return [self.unit]

    def holds(self, cells: pd.Series) -> bool:
        """Whether the cells are of this column's type. A column without rows is of any."""
        if cells.empty:
            return True
        match self.unit.cell_type:
            case CellType.TEXT:
                return pd.api.types.infer_dtype(cells) in ("string", "categorical")
            case CellType.DATE:
                return bool(pd.api.types.is_datetime64_any_dtype(cells))
            case CellType.WHOLE:
                return bool(pd.api.types.is_integer_dtype(cells))
            case CellType.REAL:
                return bool(pd.api.types.is_any_real_numeric_dtype(cells))


@dataclass(frozen=True, repr=False)
class ResultTable:
    """A table of results: what it holds, the keys that tell its rows apart, and each column's unit and meaning.

    Once given to `declare`, this validates the table, formats it in the report and the workbook, and describes it
    in the data dictionary.
    """

    name: str
    meaning: str
    keys: Sequence[Column]  # no two rows agree in all of them; none, where rows may repeat
    values: Sequence[Column]
    # Describes columns whose names come from the data, such as one for each series.
    other_columns: Column | None = field(default=None, kw_only=True)
    # The title of a section of the report that shows the table as it is. Without one, only a section's code shows it.
    section: str | None = field(default=None, kw_only=True)
    is_in_workbook: bool = field(default=True, kw_only=True)

    def __repr__(self) -> str:
        return f"ResultTable({self.name!r})"

    @property
    def key_names(self) -> list[str]:
        return [key.name for key in self.keys]

    @property
    def columns(self) -> dict[str, Column]:
        """The keys and the values, by name."""
        return {column.name: column for column in (*self.keys, *self.values)}

    def column(self, name: str) -> Column | None:
        """The declaration that covers a column of that name, if any does."""
        if name in self.columns:
            return self.columns[name]
        return replace(self.other_columns, name=name) if self.other_columns else None

    def describes(self, table: pd.DataFrame) -> bool:
        """Whether the table has the keys, and only declared columns of the declared types.

        A table of an earlier release lacks columns, and passes. One that a user's model gave the same name does not.
        """
        if not set(self.key_names) <= set(table.columns):
            return False
        for name, cells in table.items():
            column = self.column(name)
            if column is None or not column.holds(cells):
                return False
            if isinstance(column.unit, UnitByRow) and column.unit.column not in table:
                return False
        return True


_DECLARED: dict[str, ResultTable] = {}


def declare(table: ResultTable) -> ResultTable:
    """Make a table known by its name, and return it. Call it at the top of the module that computes the table."""
    if _DECLARED.setdefault(table.name, table) != table:
        raise ValueError(f"The table {table.name} is declared twice, and differently. Give one of them another name.")
    return table


def declared_tables() -> dict[str, ResultTable]:
    """Every table that an imported module has declared, by name."""
    return dict(_DECLARED)


def declaration_of(name: str, table: pd.DataFrame) -> ResultTable | None:
    """The declaration that describes this table. There is none for a table of a user's own model."""
    declared = _DECLARED.get(name)
    return declared if declared and declared.describes(table) else None
