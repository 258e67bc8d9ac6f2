"""The failures that curvecast explains to its user, without a traceback."""

__all__ = ["CurvecastError", "InputError", "LateDataError", "ModelError", "UnavailableError"]


class CurvecastError(Exception):
    """A failure whose message names the place, the cause and the remedy. Exit status 1."""


class InputError(CurvecastError, ValueError):
    """A file or a setting is at fault. Exit status 2."""


class LateDataError(InputError):
    """A file is not there, or ends too early. A scheduled run waits for it."""


class ModelError(CurvecastError):
    """One model cannot be fitted to one history, or its forecast is unusable. The others go on."""


class UnavailableError(CurvecastError):
    """A provider, server or cluster does not answer. Trying again later may help."""
