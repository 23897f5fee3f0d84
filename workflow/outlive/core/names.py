"""Users' names: how they are compared, corrected and turned into folders."""

import difflib
import re
import unicodedata
from collections.abc import Iterable


def plain(name: object) -> str:
    """A name as it is compared: without case, spacing or punctuation between words."""
    return " ".join(re.sub(r"[_\-–]", " ", unicodedata.normalize("NFKC", str(name))).casefold().split())


def suggestion(word: str, choices: Iterable[str]) -> str:
    """'Did you mean …?', or else the choices."""
    names = {plain(choice): choice for choice in choices}
    if close := difflib.get_close_matches(plain(word), names, n=1):
        return f"Did you mean '{names[close[0]]}'?"
    return "The choices are: " + ", ".join(list(names.values())[:40])


def folder_name(name: str) -> str:
    """One harmless path component for a user's name: letters, digits, '-' and '_' only."""
    return re.sub(r"[^\w-]+|^-", "_", unicodedata.normalize("NFC", name))[:60]
