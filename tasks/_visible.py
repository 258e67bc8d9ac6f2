"""Prefect tasks as a person sees them: under a title, and ending with a line on what they found."""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import task_run

from curvecast.tasks._log import log_outcome

_Function = TypeVar("_Function", bound=Callable[..., Any])
_progress = logging.getLogger("curvecast.progress")


def visible_task(title: str, name: str | None = None, **options: Any) -> Callable[[_Function], _Function]:
    """A task whose runs carry this title, which may name a parameter as `{model.name}`.

    By default the task's own name is the function's, with hyphens. `options` go to Prefect.
    """

    def decorate(function: _Function) -> _Function:
        task_name = name or function.__name__.replace("_", "-")

        @wraps(function)
        def announced(*args: Any, **kwargs: Any) -> Any:
            heading = title.format(**task_run.parameters)
            _progress.info(heading)
            outcome = function(*args, **kwargs)
            log_outcome(task_name, heading, outcome)
            return outcome

        as_task = task(name=task_name, task_run_name=title, cache_policy=NO_CACHE, persist_result=False, **options)
        return cast(_Function, as_task(announced))

    return decorate
