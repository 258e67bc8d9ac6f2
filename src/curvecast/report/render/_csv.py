"""CSV in which users' text stays text."""

import pandas as pd


def csv_text(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    texts = table.select_dtypes(exclude=["number", "datetime", "bool"])
    risky = {
        name: changed
        for name, column in texts.items()
        if (changed := {text: _inert(text) for text in column.unique() if _inert(text) is not text})
    }
    safe = table.assign(**{name: table[name].astype(object).replace(changed) for name, changed in risky.items()})
    return str(safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n"))


def _inert(text: object) -> object:
    return f"'{text}" if isinstance(text, str) and text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
