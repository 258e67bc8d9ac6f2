"""Findings as warnings, and messages in the words of Python."""

import inspect
import re
import warnings
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

import pandas as pd
from threadpoolctl import threadpool_limits

from curvecast._secrets import hide_in_text
from curvecast.errors import CurvecastError
from curvecast.findings import Finding, findings_table
from curvecast.notebook._keywords import check_keywords

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")

_OPTION = re.compile(r"(?<![\w/-])--([a-z]+(?:-[a-z]+)*)")
_MOST_LINES = 10


class FindingWarning(UserWarning):
    """What a verb assumed, or found suspect in the data. Its result keeps the same findings, and the lesser notes."""


def in_python_words(message: str) -> str:
    """A message with keywords in place of the command line's options: `as_of` for `--as-of`."""

    def keyword(option: re.Match[str]) -> str:
        name = "rates" if option[1] == "input" else option[1].replace("-", "_")
        return f"`{name}`"

    return hide_in_text(_OPTION.sub(keyword, message))


def is_prominent(findings: pd.DataFrame) -> pd.Series:
    """For each row of a table of findings, whether it is shown unasked: warnings and assumptions are."""
    return (findings["severity"] != "note") | (findings["check"] == "assumed")


def finding_lines(findings: pd.DataFrame) -> list[str]:
    """A line for each row of a table of findings."""
    return [in_python_words(f"{row.severity}: {row.place}: {row.message}") for row in findings.itertuples()]


def warn_of(findings: pd.DataFrame, kept_in: str, seen: Iterable[Finding] = ()) -> None:
    """One warning for the prominent findings, apart from those `seen` already. `kept_in` says where all of them are."""
    shown_before = set(finding_lines(findings_table(seen)))
    lines = [line for line in finding_lines(findings[is_prominent(findings)]) if line not in shown_before]
    if not lines:
        return
    if len(lines) > _MOST_LINES:
        lines = [*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES} more, in the result's {kept_in}"]
    warnings.warn("\n".join(["", *lines]), FindingWarning, stacklevel=_level_of_caller())


def _level_of_caller() -> int:
    """The `stacklevel` that makes a warning point at the user's own line."""
    level = 0
    frame = inspect.currentframe()
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        level += 1
        frame = frame.f_back
    return level


def verb(*options: str) -> Callable[[Callable[_Parameters, _Result]], Callable[_Parameters, _Result]]:
    """Mark a top-level function, whose `**options` may hold these keywords and no others.

    A failure that curvecast can explain comes without the library's own traceback. As in a command, the matrices
    are computed on one thread, since more could change the last digit.
    """

    def decorate(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
        parameters = inspect.signature(function).parameters.values()
        known = [*(item.name for item in parameters if item.kind != item.VAR_KEYWORD), *options]

        @wraps(function)
        def checked(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
            try:
                check_keywords(function.__name__, keywords, known)
                with threadpool_limits(1):
                    return function(*arguments, **keywords)
            except CurvecastError as failure:
                raise type(failure)(in_python_words(str(failure))) from None

        vars(checked)["options"] = options  # for the manual's page of functions
        return checked

    return decorate
