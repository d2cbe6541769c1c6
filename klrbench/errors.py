"""Errors that a user can cure, which the command line prints without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause and, where there is one, the cure."""


class UndefinedUtilityError(InputError):
    """A written utility has no finite value for an alternative on offer."""


class DataUnavailableError(InputError):
    """A survey's files cannot be found or downloaded."""


class DownloadError(DataUnavailableError):
    """They could not be found, and their download failed."""


class WriteError(InputError, OSError):
    """A file could not be written, as on a full disk. What stood there before is whole."""


class NewerFormatError(InputError):
    """A stored file is from a later release."""


class UnknownOptionError(InputError):
    """An override names an option that this configuration does not have."""

    key = ""


class IgnoredOptionWarning(UserWarning):
    """A setting has no effect. The command line puts these in the record's `notices`."""


def unknown(what: str, value: object, choices: Iterable[object]) -> InputError:
    """The error for a mistyped name, with the valid ones."""
    names = [str(choice) for choice in choices]
    close = difflib.get_close_matches(str(value), names, n=1)
    close = close or [name for name in names if str(value) and str(value).lower() in name.lower()]
    hint = f" Did you mean {close[0]!r}?" if close else ""
    listed = ", ".join(names[:60]) + (", ..." if len(names) > 60 else "")
    return InputError(f"Unknown {what} {value!r}.{hint} Choose from: {listed}.")
