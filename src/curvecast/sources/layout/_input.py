"""All the tables of an input's files, and what only they together show."""

from collections.abc import Sequence
from typing import NamedTuple

from curvecast._garbage import collector_paused
from curvecast.sources.formats import SourceFile, unpack
from curvecast.sources.layout._bid_ask import with_mids
from curvecast.sources.layout._column import Column, Reading
from curvecast.sources.layout._eiopa import without_companions
from curvecast.sources.layout._indices import check_joins, keep_apart
from curvecast.sources.layout._named_dates import with_dates_from_names
from curvecast.sources.layout._remembered import remembered_tables


class InputTables(NamedTuple):
    """The tables of all the files, each a list of its series."""

    tables: list[list[Column]]
    daily_places: list[str]  # of the tables that are dated by their names


def input_tables(files: Sequence[SourceFile], reading: Reading) -> InputTables:
    """Unpack and read the files. Bids and asks become mids, indices are kept apart, and daily files get their dates."""
    members = without_companions([member for file in files for member in unpack(file)], reading)
    with collector_paused():
        tables = [table for member in members for table in remembered_tables(member, reading)]
    tables = keep_apart(with_mids(tables, reading), reading)
    check_joins(tables, reading)
    return InputTables(*with_dates_from_names(tables, reading))
