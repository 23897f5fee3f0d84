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
from outlive.pipeline.ticket import Ticket
from outlive.store.identity import file_digest, stamp_path, write_stamp

log = logging.getLogger("outlive")


def run(ticket: Ticket, threads: int) -> None:
    """Do the work, and stamp it with what it was really made from."""
    stamp_path(ticket.outputs).unlink(missing_ok=True)
    identity = ticket.identity(file_digest, code_digest(ticket.code))
    kind = pkgutil.resolve_name(ticket.job)
    kind.model_validate(ticket.settings).run(kind.Inputs(**ticket.inputs), ticket.outputs, threads)

    if identity != ticket.identity(file_digest, code_digest(ticket.code)):
        raise StorageError("its inputs or its code changed while it ran. Run again")
    ours = [module for name, module in sys.modules.items() if name.startswith("outlive.")]
    loaded = {Path(str(module.__file__)).resolve() for module in ours}
    if unseen := loaded - {PACKAGE / name for name in ticket.code}:
        raise RuntimeError(f"{ticket.job} ran {min(unseen)}, which its identity lacks. Name it in `loads`")
    write_stamp(identity, ticket.outputs)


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
    """From its ticket, with a log in that file. Gives the exit code."""
    gc.set_threshold(100_000)  # imports make many objects and next to no garbage
    ticket = Ticket.model_validate_json(text)
    limit_threads(threads)
    _start_logging(file, ticket.label)
    try:
        run(ticket, threads)
        return 0
    except KeyboardInterrupt:
        return 130
    except (OutliveError, OSError) as error:
        log.error("error: %s: %s", ticket.label, error)
    except MemoryError:
        log.error("error: %s: out of memory. Use fewer scenarios, or set kernel.landmarks", ticket.label)
    except Exception:
        log.exception("error: %s: a fault in outlive itself. Please report it, with %s", ticket.label, file)
    for path in ticket.outputs:  # Snakemake is told to keep what it finds, to spare the rest of a group
        path.unlink(missing_ok=True)
    return 1
