"""What a plausibility check reports. A severe failure is a question, and any other is a warning."""

from typing import NamedTuple

from outlive.core.errors import Key


class FailedCheck(NamedTuple):
    key: str  #: What `confirmed` must list to let it pass.
    text: str
    at: Key = ()  #: Where the figure is, if not at the `key`.
    severe: bool = True


def warning(key: str, text: str) -> FailedCheck:
    return FailedCheck(key, text, severe=False)
