"""Time commands that take turns on the whole machine, so that a drift in its speed slows them alike."""

import contextlib
import os
import signal
import subprocess
import time
from collections.abc import Sequence
from typing import Any


def _signal(child: subprocess.Popen[bytes], number: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(child.pid, number)


def in_turns(children: Sequence[subprocess.Popen[bytes]], turns: Sequence[float]) -> list[dict[str, Any]]:
    """Each child has just started, in a process group of its own, and runs for its seconds at a time."""
    seconds = [0.0] * len(children)
    try:
        for child in children:
            _signal(child, signal.SIGSTOP)
        while running := [k for k, child in enumerate(children) if child.returncode is None]:
            for k in running:
                start = time.perf_counter()
                _signal(children[k], signal.SIGCONT)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    children[k].wait(turns[k])
                _signal(children[k], signal.SIGSTOP)
                seconds[k] += time.perf_counter() - start
    finally:
        for child in children:
            _signal(child, signal.SIGKILL)
    return [
        {"seconds": round(spent, 1), "passed": child.returncode == 0}
        for spent, child in zip(seconds, children, strict=True)
    ]
