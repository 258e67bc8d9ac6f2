"""What a run was made from, and what it noticed."""

from curvecast.schemas.results import units
from curvecast.schemas.results._declaration import Column, ResultTable, declare
from curvecast.schemas.results._shared_columns import MODEL

RUN = declare(
    ResultTable(
        "run",
        "What the run is about: its name, date, rules in force, headline model and assumptions.",
        keys=[Column("item", units.TEXT, "The fact's name. `regime` names the rules in force.")],
        values=[Column("value", units.TEXT, "The fact's value, as text.")],
    )
)

MODELS = declare(
    ResultTable(
        "models",
        "The models that were run.",
        keys=[MODEL],
        values=[
            Column("description", units.TEXT, "The model's method, in one line."),
            Column("settings", units.TEXT, "The model's settings as JSON, with secrets hidden."),
        ],
    )
)

INPUTS = declare(
    ResultTable(
        "inputs",
        "The files that were read. Files in different folders may share a name.",
        keys=[],
        values=[
            Column("role", units.TEXT, "What the file was read as, such as market or portfolio."),
            Column("file", units.TEXT, "The file's name, without its folder."),
            Column("sha256", units.TEXT, "The hash of its content, under which it is archived."),
        ],
    )
)

FINDINGS = declare(
    ResultTable(
        "findings",
        "What the run noticed, assumed or changed, the most severe first.",
        keys=[],
        values=[
            Column("severity", units.TEXT, "How serious the finding is: error, warning or note."),
            Column("check", units.TEXT, "The kind of finding."),
            Column("place", units.TEXT, "The file, series, model or setting concerned."),
            Column("message", units.TEXT, "The finding, and what to do about it."),
        ],
    )
)
