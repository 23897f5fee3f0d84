"""Run one job: python -m outlive.pipeline LOG THREADS, with its job spec on standard input."""

import gc
import sys

from outlive.pipeline.handover import hand_over


def main() -> int:
    text, file, threads = sys.stdin.buffer.read().decode(), sys.argv[1], int(sys.argv[2])
    if threads == 1 and (code := hand_over(text, file)) is not None:
        return code
    from outlive.pipeline.runner import run_job

    code = run_job(text, file, threads)
    gc.freeze()  # or the exit would search all that Numba has loaded for garbage
    return code


if __name__ == "__main__":
    sys.exit(main())
