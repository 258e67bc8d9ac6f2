"""The sections of a report, a file for each. They lay out what `curvecast.results` gives."""
