"""Run one job in this process."""

import contextlib
import gc
import logging
import os
import pkgutil
import sys
from pathlib import Path

from outlive.core.code import code_digest
from outlive.core.errors import OutliveError, StorageError
from outlive.core.locations import PACKAGE
from outlive.core.machine import limit_threads
from outlive.pipeline import QUIET
from outlive.pipeline.job_spec import JobSpec
from outlive.store.identity import file_digest, stamp_path, write_stamp

log = logging.getLogger("outlive")


def run(spec: JobSpec, threads: int) -> None:
    """Do the work, and stamp it with what it was really made from."""
    stamp_path(spec.outputs).unlink(missing_ok=True)
    identity = spec.identity(file_digest, code_digest(spec.code))
    kind = pkgutil.resolve_name(spec.job)
    kind.model_validate(spec.settings).run(kind.Inputs(**spec.inputs), spec.outputs, threads)

    if identity != spec.identity(file_digest, code_digest(spec.code)):
        raise StorageError("its inputs or its code changed while it ran. Run again")
    ours = [module for name, module in sys.modules.items() if name.startswith("outlive.")]
    loaded = {Path(str(module.__file__)).resolve() for module in ours}
    if unseen := loaded - {PACKAGE / name for name in spec.code}:
        raise RuntimeError(f"{spec.job} ran {min(unseen)}, which its identity lacks. Name it in `loads`")
    write_stamp(identity, spec.outputs)


def _start_logging(file: str, label: str) -> None:
    logging.raiseExceptions = False  # a full disk must not bury its own message
    log.setLevel(logging.DEBUG)
    with contextlib.suppress(OSError):
        log.addHandler(logging.FileHandler(file, "w", encoding="utf-8"))
    terminal = logging.StreamHandler()
    terminal.setFormatter(logging.Formatter("[%(label)s] %(message)s", defaults={"label": label}))
    terminal.setLevel(logging.INFO)
    if QUIET not in os.environ or not log.handlers:
        log.addHandler(terminal)


def run_job(text: str, file: str, threads: int) -> int:
    """From its job spec, with a log in that file. Gives the exit code."""
    gc.set_threshold(100_000)  # imports make many objects and next to no garbage
    spec = JobSpec.model_validate_json(text)
    limit_threads(threads)
    _start_logging(file, spec.label)
    try:
        run(spec, threads)
        return 0
    except KeyboardInterrupt:
        return 130
    except (OutliveError, OSError) as error:
        log.error("error: %s: %s", spec.label, error)
    except MemoryError:
        log.error("error: %s: out of memory. Use fewer scenarios, or set kernel.landmarks", spec.label)
    except Exception:
        log.exception("error: %s: a fault in outlive itself. Please report it, with %s", spec.label, file)
    for path in spec.outputs:  # Snakemake is told to keep what it finds, to spare the rest of a group
        path.unlink(missing_ok=True)
    return 1
