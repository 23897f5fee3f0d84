"""Bytes to text: the one place that opens a user's file and settles its encoding."""

import codecs
import re
from pathlib import Path

from outlive.core.errors import InputError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it")
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path") from None
    if len(content) > limit:
        raise InputError(
            f"{path} is larger than the limit of {limit / 1e6:g} MB. Cut it down to what is needed"
        )
    if not content.strip():
        raise InputError(f"{path} is empty. Save or export it again")
    return content


def decode(content: bytes, path: Path, encoding: str | None, remarks: list[str]) -> str:
    """The text, with '\\n' line ends. Only names, never numbers, depend on a guessed code page."""
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None)
    head = content[:400]
    if not marked and not encoding and head.count(0) > len(head) // 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    chosen = marked or encoding
    try:
        text = content.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"{path}: '{encoding}' is not an encoding. Try utf-8, cp1252 or shift_jis") from None
    except UnicodeError:
        if chosen:
            raise InputError(f"{path} is not valid {chosen} text. Save it again as UTF-8") from None
        text = content.decode("cp1252", errors="replace")
        remarks.append(
            f"{path} is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8"
        )
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it again as UTF-8 text")
    return re.sub(r"\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")
