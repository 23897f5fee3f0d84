"""outlive serve: plan in a browser."""

import os
import socket
import threading
import webbrowser
from argparse import Namespace
from types import FrameType

from outlive.core.errors import InputError
from outlive.core.machine import limit_threads

LOOPBACK, USUAL_PORT = "127.0.0.1", 8765


def _listen(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"--port {port}: a port is from 0 to 65535. Choose another, or leave it out")
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((LOOPBACK, 0))
        raise InputError(
            f"--port {port}: {os.strerror(error.errno or 0)}. Choose another, or leave it out"
        ) from None


def main(arguments: Namespace) -> int:
    listener = _listen(arguments.port)
    limit_threads(1)
    import uvicorn

    from outlive.web.app import create_app
    from outlive.web.queue import Queue

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            queue.close()  # or the server would wait for its plans
            super().handle_exit(sig, frame)

    queue, address = Queue(), f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
    settings = uvicorn.Config(
        create_app(queue), log_level="error", lifespan="off", ws="none", proxy_headers=False
    )
    print(f"outlive is at {address} until you press Ctrl-C", flush=True)
    if not arguments.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    Server(settings).run([listener])
    return 0
