"""A process that has imported the libraries, and forks for each job of a local run.

Most jobs take less time than those imports. Each fork imports outlive afresh, so it runs the code that its
stamp will name.
"""

import contextlib
import gc
import importlib
import json
import os
import signal
import socket
import socketserver
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

import psutil

from outlive.core.locations import PACKAGE
from outlive.core.machine import limit_threads
from outlive.pipeline import STARTED, WARM, job_environment

#: What jobs import of each library, beyond the library itself.
PARTS = {
    "numpy": ["numpy.random", "numpy.ma"],
    "pydantic": ["pydantic.main", "pydantic.functional_validators", "pydantic.fields", "pydantic.types"],
    "pyarrow": ["pyarrow.parquet"],
    "scipy": ["scipy.linalg", "scipy.optimize"],
    "pandas": [],
    "matplotlib": ["matplotlib.figure", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"],
    "numba": [],
    "psutil": [],
}
ALWAYS = ("pydantic", "psutil")  #: these shape no result, so no job spec names them


def _note_of(client: int) -> Path:
    """The file in which a fork leaves its process id."""
    return Path(os.environ[WARM]).with_name(str(client))


def forks_of(clients: list[psutil.Process]) -> list[psutil.Process]:
    """The forks that work for any of these processes."""
    forks = []
    for client in clients:
        with contextlib.suppress(KeyError, OSError, ValueError, psutil.Error):  # it has none just now
            forks.append(psutil.Process(int(_note_of(client.pid).read_text())))
    return forks


class Job(socketserver.StreamRequestHandler):
    """Runs in the fork."""

    def handle(self) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _, streams, _, _ = socket.recv_fds(self.request, 1, 2)
        request = json.loads(self.rfile.readline())
        for number, stream in enumerate(streams, 1):
            os.dup2(stream, number)
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["environment"])
        with contextlib.suppress(OSError):
            _note_of(request["client"]).write_text(str(os.getpid()))
        for name in [name for name in sys.modules if name.partition(".")[0] == PACKAGE.name]:
            del sys.modules[name]
        threading.Thread(target=self._end_with_the_client, daemon=True).start()
        self.request.sendall(STARTED)
        code = importlib.import_module("outlive.pipeline.runner").run_job(request["spec"], request["log"], 1)
        self.request.sendall(bytes([code]))

    def _end_with_the_client(self) -> None:
        with contextlib.suppress(OSError):
            self.request.recv(1)
        os._exit(1)


class Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
    max_children = 10_000  # Snakemake decides how many run at once
    parent = os.getppid()

    def service_actions(self) -> None:
        super().service_actions()
        if os.getppid() != self.parent:
            sys.exit()


def _load(libraries: list[str]) -> None:
    limit_threads(1)
    for library in libraries:
        for module in (library, *PARTS[library]):
            importlib.import_module(module)
    if "numba" in libraries:
        sys.modules["numba"].njit(lambda: 0)()  # it sets itself up on first use
    gc.freeze()  # so that a fork need not copy the pages that a collection would touch


@contextlib.contextmanager
def warm_process(libraries: set[str]) -> Iterator[None]:
    """Within the block, jobs hand themselves over. If it cannot start or it ends, they run by themselves."""
    with tempfile.TemporaryDirectory(prefix="outlive-") as folder, contextlib.ExitStack() as stack:
        address = str(Path(folder, "jobs"))
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address)
            listener.listen(socket.SOMAXCONN)
            process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    __name__,
                    *(name for name in PARTS if name in {*libraries, *ALWAYS}),
                ],
                env=os.environ | job_environment(),
                stdin=listener.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            os.environ[WARM] = address
            stack.callback(os.environ.pop, WARM)
            stack.callback(process.wait)
            stack.callback(process.kill)
        yield


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    server = Server("", Job, bind_and_activate=False)
    server.socket = socket.socket(fileno=0)
    _load(sys.argv[1:])
    server.serve_forever()
