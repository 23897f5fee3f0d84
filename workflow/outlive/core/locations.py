"""Where the shipped files and the cache are."""

import atexit
import functools
import os
import shutil
import tempfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
#: The folder with the Snakefile and data/: inside an installed wheel, or the top of a checkout.
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
DATA = ROOT / "data"


@functools.cache
def cache_folder() -> Path:
    """Return a folder for compiled code that outlive can write to, and that no other user controls."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    user = os.getuid() if hasattr(os, "getuid") else 0  # Windows gives every file the owner 0
    usual = [Path(parent, "outlive") for parent in (os.environ.get("NUMBA_CACHE_DIR"), home) if parent]
    for folder in (*usual, Path(tempfile.gettempdir()) / f"outlive-{user}"):
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.stat().st_uid == user and os.access(folder, os.W_OK):
                return folder
        except OSError:
            continue
    folder = Path(tempfile.mkdtemp(prefix="outlive-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
