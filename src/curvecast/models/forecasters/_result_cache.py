"""Results that are costly to repeat, kept under everything that they depend on."""

import hashlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from threading import Lock
from typing import Generic, TypeVar

from curvecast.history import History
from curvecast.models.core._interface import Model

_Result = TypeVar("_Result")


class ResultCache(Generic[_Result]):
    """The results used most lately in this process. Forgetting one costs time, and changes no figure."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._results: dict[Hashable, _Result] = {}
        self._lock = Lock()

    def recall(self, key: Hashable, compute: Callable[[], _Result]) -> _Result:
        """What is kept under the key; otherwise it is computed, and kept."""
        with self._lock:
            if key in self._results:
                self._results[key] = self._results.pop(key)
                return self._results[key]
        result = compute()
        with self._lock:
            self._results[key] = result
            if len(self._results) > self._size:
                del self._results[next(iter(self._results))]
        return result

    def clear(self) -> None:
        with self._lock:
            self._results.clear()


def fit_keys(model: Model, history: History, lengths: Sequence[int]) -> Iterator[Hashable]:
    """For each of these rising lengths, a key of the model's settings and the history's first so many dates."""
    settings = (type(model), model.model_dump_json(), frozenset(model.model_fields_set))
    layout = (repr(history.series), tuple(history.curves), history.unit, history.first_quoted.tobytes())
    arrays = (history.dates, history.values, history.quoted, history.observed)
    digests = [hashlib.sha256() for _ in arrays]
    done = 0
    for length in lengths:
        for digest, array in zip(digests, arrays, strict=True):
            digest.update(array[done:length].tobytes())
        done = length
        yield settings, layout, *(digest.digest() for digest in digests)
