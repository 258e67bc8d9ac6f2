"""Settings for served deployments. None of them changes a result."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from curvecast.schemas._base import Settings


class ScheduleSettings(Settings):
    """The monthly run values the last month end on or before its scheduled time."""

    cron: str = Field(
        "0 6 3 * *",
        pattern=r"^\S+( +\S+){4}$",
        description=(
            "When the monthly run starts, as a cron expression. The default is the 3rd of each month at 06:00."
        ),
    )
    timezone: str = Field("UTC", description="The time zone in which `cron` is read, such as Europe/Berlin.")
    retries: int = Field(
        6, ge=0, description="How many times the run is tried again while the month's data has not arrived."
    )
    retry_minutes: float = Field(240, ge=0, description="The number of minutes between those tries.")
    notify: str | None = Field(
        None, description="The Prefect block that is told of failures and breaches, such as `slack-webhook/risk`."
    )
    confine: bool = Field(
        False,
        description=(
            "Whether the deployments accept only the configuration that is served, and write only to its store."
        ),
    )
    notify_success: bool = Field(
        False, description="Whether every finished run also sends its headline figures and the report's location."
    )
    limit_minutes: float = Field(
        360,
        gt=0,
        le=43_200,
        description=(
            "The number of minutes after which a served run is failed. Waiting for data does not count, and a "
            "backfill has this long for each month."
        ),
    )

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(f"'{name}' is not a time zone. Write it like Europe/Berlin") from None
        return name
