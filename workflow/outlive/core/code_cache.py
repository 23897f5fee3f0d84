"""The files in which compiled kernels are kept between runs.

Numba's own cache notices a change only in the file that defines a kernel, although the machine code also
holds the functions, named tuples and constants that the kernel imports. It also trusts its files. So each
kernel gets a folder whose name is a hash of every definition that it can reach, and each file starts with a
checksum.
"""

import contextlib
import hashlib
import os
import pickle
import shutil
import sys
import time
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.serialize import dumps

from outlive.core.definitions import reached
from outlive.core.locations import cache_folder

VERSIONS_KEPT = 3  #: A kernel keeps this many folders, so that two installations can share the cache.
DAYS_KEPT = 30  #: Any folder that has not been used for this long is removed.
CHECKSUM_BYTES = hashlib.sha256().digest_size


def kernel_folder(kernel: str) -> Path:
    """Return the folder for the kernel of this full name, as its code and the libraries are now."""
    code = sorted(reached([kernel], for_compiler=True).items())
    dependency_hash = hashlib.sha256(repr((code, sys.version, numba.__version__, np.__version__)).encode())
    return cache_folder() / f"{kernel}-{dependency_hash.hexdigest()[:16]}"


def remove_old_folders(current: Path) -> None:
    """Remove the folders beside the current one that later code has replaced, or that nothing uses."""
    kernel, versions = current.name.rpartition("-")[0], 0
    for folder in sorted(current.parent.iterdir(), key=lambda path: path.stat().st_mtime, reverse=True):
        same_kernel = folder.name.rpartition("-")[0] == kernel
        versions += same_kernel
        unused = time.time() - folder.stat().st_mtime > DAYS_KEPT * 24 * 3600
        if folder != current and (unused or (same_kernel and versions > VERSIONS_KEPT)):
            shutil.rmtree(folder, ignore_errors=True)


@dataclass(frozen=True)
class KernelFiles:
    """One kernel's machine code, with a file for each signature and processor, which make up Numba's `key`.

    This takes the place of Numba's `IndexDataCacheFile`. A file that cannot be read or written only costs a
    compilation.
    """

    folder: Path
    kernel: str

    def _path(self, key: object) -> Path:
        return self.folder / f"{self.kernel}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.kernel"

    def load(self, key: object) -> Any:
        """Return what was saved, or None if it is missing or damaged. Numba then compiles and saves anew."""
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(pickled).digest():
            return None
        with contextlib.suppress(OSError):
            os.utime(self.folder)  # This marks the folder as in use.
        return pickle.loads(pickled)

    def save(self, key: object, machine_code: Any) -> None:
        """Write the file under a private name first, since other processes may be reading or writing it."""
        pickled, draft = dumps(machine_code), self.folder / f"{uuid.uuid4().hex}.draft"
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)
            remove_old_folders(self.folder)
