"""A history that remembers the files it was read from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from curvecast._numeric import Floats
from curvecast.findings import Finding, findings_table
from curvecast.history import History
from curvecast.schemas import RunConfig
from curvecast.sources import SourceFile

_SOURCE = "_source"
_CURVE_READING = {"name", "as_quoted", "projections"}


@dataclass(frozen=True, eq=False)
class Source:
    """What a history was read from, and how.

    A history holds zero rates. A valuation needs more: the regulatory curve is fitted to the quotes themselves, and
    EIOPA's workbook is no part of any history. So a verb that is handed a history goes back to these files.
    """

    files: Sequence[SourceFile]
    config: RunConfig  # its `as_of` is the last date that may be used, if one was given
    findings: tuple[Finding, ...]
    values: Floats  # (dates, series): a copy of the history's, which shows whether it has been written to

    def reading_settings(self) -> dict[str, Any]:
        """By key, the settings that make these files give the same history again."""
        market = self.config.market.model_dump(exclude_unset=True, exclude={"inputs", "downloads", "offline"})
        curve = self.config.curve.model_dump(exclude_unset=True, include=_CURVE_READING)
        exogenous = self.config.model_dump(exclude_unset=True, include={"exogenous", "exogenous_lag"})
        return _by_key("market", market) | _by_key("curve", curve) | exogenous

    def curve_settings(self) -> dict[str, Any]:
        """By key, the curve's other settings that were given. They shape one date's curve, and not the history."""
        return _by_key("curve", self.config.curve.model_dump(exclude_unset=True, exclude=_CURVE_READING))


def _by_key(group: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    return {f"{group}.{name}": value for name, value in settings.items()}


class ReadHistory(History):
    """The `History` that `read_rates` gives. It and its `until` stand for their files in every verb.

    Any other part or copy of it, as from `last` or `select`, is a history like any other.
    """

    @classmethod
    def of(cls, history: History, source: Source) -> "ReadHistory":
        read = cls(**{field.name: getattr(history, field.name) for field in fields(history) if field.init})
        # It is no field, so that `dataclasses.replace` does not hand it on to a history with other values.
        vars(read)[_SOURCE] = source
        return read

    @property
    def findings(self) -> pd.DataFrame:
        """What was assumed or noticed in reading: `severity, check, place, message`."""
        source = vars(self).get(_SOURCE)
        return findings_table(source.findings if source else ())

    def until(self, last: date | np.datetime64 | str) -> History:
        """What was known on a date. In a verb it gives the figures of the files with that date as `as_of`."""
        known = super().until(last)
        source = source_of(self)
        if source is None:
            return known
        asked = np.array(last, "datetime64[D]").item()
        config = source.config.model_copy(update={"as_of": min(asked, source.config.as_of or date.max)})
        return ReadHistory.of(known, replace(source, config=config, values=known.values.copy()))


def source_of(history: History) -> Source | None:
    """The files behind a history, if `read_rates` gave it and its values are still those that were read."""
    source: Source | None = vars(history).get(_SOURCE)
    if source is None or not np.array_equal(history.values, source.values, equal_nan=True):
        return None
    return source
