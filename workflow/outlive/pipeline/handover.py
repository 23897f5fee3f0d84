"""Give a job to the run's warm process, if there is one. This must import next to nothing."""

import json
import os
import socket

from outlive.pipeline import STARTED, WARM


def hand_over(spec: str, log: str) -> int | None:
    """The job's exit code, or None if it was not started."""
    if WARM not in os.environ:
        return None
    place = {"folder": os.getcwd(), "environment": dict(os.environ)}  # noqa: PTH109
    request = {"spec": spec, "log": log, "client": os.getpid(), **place}
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[WARM])
            socket.send_fds(connection, [b"."], [1, 2])
            connection.sendall(json.dumps(request).encode() + b"\n")
            if connection.recv(1) != STARTED:
                return None
        except OSError:
            return None
        try:
            code = connection.recv(1)
        except KeyboardInterrupt:
            return 130
    if not code:
        label = json.loads(spec)["label"]
        with open(log, "a", encoding="utf-8") as file:  # noqa: PTH123
            print(f"error: {label}: it was killed, perhaps for lack of memory", file=file)
    return code[0] if code else 1
