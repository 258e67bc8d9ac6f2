"""CSV in which users' text stays text."""

import pandas as pd


def csv_text(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    safe = table.copy(deep=False)
    for name, column in table.select_dtypes(exclude=["number", "datetime", "bool"]).items():
        if replacements := {text: _inert(text) for text in column.unique() if _inert(text) is not text}:
            safe[name] = column.astype(object).replace(replacements)
    return str(safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n"))


def _inert(text: object) -> object:
    return f"'{text}" if isinstance(text, str) and text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
