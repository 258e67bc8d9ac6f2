"""A monthly run goes back into Prefect's schedule, where it needs no process and outlives `serve`.

It stays the same flow run: it keeps the scheduled time that decides its month, and the server counts its attempts.
"""

from datetime import UTC, datetime, timedelta
from typing import NoReturn
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.objects import State
from prefect.exceptions import Pause
from prefect.runtime import flow_run
from prefect.states import Scheduled

from curvecast.errors import CurvecastError
from curvecast.schemas import ScheduleSettings

MONTHLY_FLOW = "orsa-monthly"


def wait_in_schedule(schedule: ScheduleSettings, reason: CurvecastError) -> NoReturn:
    """End this attempt and schedule the next. After the last retry, fail with the `reason` for waiting."""
    attempt = flow_run.run_count
    if attempt > schedule.retries:
        raise type(reason)(f"The data had not come by attempt {attempt}, the last. {reason}") from None
    due = datetime.now(UTC) + timedelta(minutes=schedule.retry_minutes)
    message = f"Retry {attempt} of {schedule.retries} is due at {due:%Y-%m-%d %H:%M} UTC. {reason}"
    with get_client(sync_client=True) as client:
        waiting: State[None] = Scheduled(scheduled_time=due, name="AwaitingData", message=message)
        # The server refuses this for a run that is being cancelled.
        answer = client.set_flow_run_state(UUID(flow_run.id), waiting)
    raise Pause(message, state=answer.state)  # Prefect's way to leave a process without ending its run
