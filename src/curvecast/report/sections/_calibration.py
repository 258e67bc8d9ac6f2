"""How far the forecasters' intervals were widened, and on what evidence."""

from curvecast.report.render._blocks import Section, Tables, fixed, percent, span, table

_EXPLANATION = (
    "These models' own intervals leave out the error of the model itself. So each made its earlier forecasts again, "
    "from what was known then, and its scenarios are stretched from the point forecast until 95% of those outcomes "
    "would have been inside its 95% interval, and today's interval holds as many of those errors. They are never "
    "narrowed. The stretch is an estimate, and differs from scenario to scenario: the more so, the fewer the "
    "independent outcomes."
)


def calibration_section(tables: Tables) -> Section:
    title = "Calibration of the forecasters"
    if "model_calibration" not in tables:
        return Section(title)
    by_step = tables["model_calibration"]
    rows = by_step[by_step["step"] == by_step.groupby(["model", "horizon"])["step"].transform("max")]
    summary = table(
        "Earlier intervals, and the stretch that they call for",
        rows,
        model=("Model", str),
        horizon=("Horizon", span),
        series=("Series", str),
        earlier_forecasts=("Earlier forecasts", fixed(0)),
        independent_outcomes=("Independent outcomes", fixed(1)),
        share_outside_95=("Outside the 95% interval", percent(0)),
        stretch=("Stretch", fixed(2)),
    )
    warnings = [
        f"{row['model']} has no earlier forecast of {row['series']} over {span(row['horizon'])} whose outcome is "
        "known, so its interval there is untested. Give it a longer history."
        for row in rows[rows["earlier_forecasts"] == 0].to_dict("records")
    ]
    return Section(title, [_EXPLANATION, summary, *warnings])
