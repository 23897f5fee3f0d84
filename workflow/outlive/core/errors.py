"""The faults that end with one message and no traceback."""

Key = tuple[str | int, ...]  #: the way to a setting: names, and positions in lists


class OutliveError(Exception):
    """A fault that the user can mend. The message names the place and the fix."""


class InputError(OutliveError):
    """A file or a setting is wrong or ambiguous."""


class SettingError(InputError):
    """A setting is at fault, and a form can show the `reason` beside it."""

    def __init__(self, message: str, key: Key, reason: str, confirm: str | None = None) -> None:
        super().__init__(message)
        self.key, self.reason = key, reason
        self.confirm = confirm  #: if it is only a question: what `confirmed` must list to answer it

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return SettingError, (str(self), self.key, self.reason, self.confirm)


def key_name(key: Key) -> str:
    """As in income[2].amount, counting from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")


def error_at(key: Key, reason: str) -> SettingError:
    return SettingError(f"{key_name(key)}: {reason}", key, reason)


class Conflict(ValueError):
    """Raised in a section's validator, about one of the keys within it."""

    def __init__(self, key: Key, reason: str) -> None:
        super().__init__(reason)
        self.key = key


class PolicyError(OutliveError):
    """A policy does not keep to the interface: it cannot be found, fitted as it stands, or followed."""


class SolveError(OutliveError):
    """A solve failed, was refused, or returned an answer that did not pass the check."""


class StorageError(OutliveError):
    """A stored file is damaged or too new, or a result could not be written."""
