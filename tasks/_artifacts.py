"""The tables that the Prefect UI shows beside a run."""

from collections.abc import Mapping

import pandas as pd
from prefect.artifacts import create_markdown_artifact

from curvecast.report import markdown_summaries
from curvecast.tasks._stages import stage


@stage("Show the results")
def show(tables: Mapping[str, pd.DataFrame]) -> None:
    for key, (description, markdown) in markdown_summaries(tables).items():
        create_markdown_artifact(markdown, key=key, description=description)
