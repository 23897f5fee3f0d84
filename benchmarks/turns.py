"""Time commands that take turns on the whole machine, so that a drift in its speed slows them alike."""

import contextlib
import os
import resource
import signal
import subprocess
import time
from collections.abc import Sequence
from typing import Any


def _signal(child: subprocess.Popen[bytes], number: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(child.pid, number)


def _ended(child: subprocess.Popen[bytes], deadline: float) -> resource.struct_rusage | None:
    """What it used, if it ends by then."""
    while time.perf_counter() < deadline:
        pid, status, usage = os.wait4(child.pid, os.WNOHANG)
        if pid:
            child.returncode = os.waitstatus_to_exitcode(status)
            return usage
        time.sleep(0.01)
    return None


def in_turns(children: Sequence[subprocess.Popen[bytes]], turns: Sequence[float]) -> list[dict[str, Any]]:
    """Each child has just started, in a process group of its own, and runs for its seconds at a time."""
    seconds, peaks = [0.0] * len(children), {}
    try:
        for child in children:
            _signal(child, signal.SIGSTOP)
        while running := [k for k in range(len(children)) if k not in peaks]:
            for k in running:
                start = time.perf_counter()
                _signal(children[k], signal.SIGCONT)
                if usage := _ended(children[k], start + turns[k]):
                    peaks[k] = round(usage.ru_maxrss / 1000)
                _signal(children[k], signal.SIGSTOP)
                seconds[k] += time.perf_counter() - start
    finally:
        for child in children:
            if child.returncode is None:
                _signal(child, signal.SIGKILL)
    return [
        {"seconds": round(seconds[k], 1), "peak_mb": peaks[k], "passed": child.returncode == 0}
        for k, child in enumerate(children)
    ]
