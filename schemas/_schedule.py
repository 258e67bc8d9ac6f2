"""Settings for served deployments. None of them changes a result."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from curvecast.schemas._base import Settings


class ScheduleSettings(Settings):
    """The monthly run values the last month end on or before its scheduled time."""

    cron: str = Field("0 6 3 * *", pattern=r"^\S+( +\S+){4}$", description="By default the 3rd, at 06:00.")
    timezone: str = "UTC"
    retries: int = Field(6, ge=0, description="While the month's data has not arrived.")
    retry_minutes: float = Field(240, ge=0)
    notify: str | None = Field(
        None, description="A Prefect block, such as slack-webhook/risk, for failures and breaches."
    )
    confine: bool = Field(False, description="Deployments take only the served configuration, and write to its store.")
    notify_success: bool = Field(False, description="Also send the headline figures and the report's location.")
    limit_minutes: float = Field(
        360, gt=0, le=43_200, description="A served run that takes longer is failed. A backfill has this per month."
    )

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(f"'{name}' is not a time zone. Write it like Europe/Berlin") from None
        return name
