"""The time that `outlive serve` takes to an estimate and to a headline, and how it bears many requests."""

import http.client
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

import psutil

from benchmarks.plans import EXAMPLES
from outlive.core.locations import ROOT

GROWTH = 1.15  #: Memory may grow by this factor from the first round of load to the last.


class Server(NamedTuple):
    process: psutil.Process
    port: int

    @contextmanager
    def request(
        self, path: str, body: Any, headers: dict[str, str] | None = None
    ) -> Iterator[http.client.HTTPResponse]:
        """A POST, or with no body a GET. Leaving the block hangs up."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=900)) as connection:
            sent = json.dumps(body) if isinstance(body, dict) else body
            connection.request("GET" if body is None else "POST", path, sent, headers or {})
            with connection.getresponse() as response:
                yield response

    def ask(self, path: str, body: Any, headers: dict[str, str] | None = None) -> tuple[int, Any]:
        with self.request(path, body, headers) as response:
            text = response.read().decode()
            return response.status, json.loads(text) if text[:1] in ("{", "[") else text

    def event(self, name: str, values: dict[str, Any], like: str = "") -> dict[str, Any]:
        """Send the form, and hang up at the first event with that key. `like` is a headline's `choice`."""
        with self.request(f"/page/plan?like={like}", values) as response:
            for event in map(json.loads, response):
                if name in event:
                    return event
        raise RuntimeError(f"the plan ended without '{name}'")

    def until(self, name: str, values: dict[str, Any], like: str = "") -> float:
        """Return the seconds from sending the form to that event."""
        start = time.perf_counter()
        self.event(name, values, like)
        return time.perf_counter() - start

    def example(self, name: str) -> dict[str, Any]:
        return self.ask("/page/load", (ROOT / "examples" / f"{name}.yaml").read_bytes())[1]["households"][0]

    def megabytes(self) -> int:
        return round(sum(one.memory_info().rss for one in [self.process, *self.process.children()]) / 1e6)


@contextmanager
def running(folder: object) -> Iterator[Server]:
    command = [sys.executable, "-m", "outlive", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=str(folder), stdout=subprocess.PIPE, text=True) as process:
        try:
            port = re.search(r":(\d+)/", process.stdout.readline())[1]
            yield Server(psutil.Process(process.pid), int(port))
        finally:
            process.terminate()


def under_load(server: Server, values: dict[str, Any], edits: int, clients: int) -> dict[str, Any]:
    """Edits a twentieth of a second apart, each of which drops the last; then clients who all wait."""
    for k in range(edits):
        with server.request("/page/plan", values | {"savings": str(800_000 + 1000 * k)}):
            time.sleep(0.05)
    after_edits = server.until("headline", values)
    with ThreadPoolExecutor(clients) as pool:
        waits = pool.map(lambda _: server.until("files", values), range(clients))
        start = time.perf_counter()
        answered = server.ask("/", None)[0] == 200
        page, longest = time.perf_counter() - start, max(waits)
    return {
        "headline_after_edits": round(after_edits, 2),
        "page_seconds": round(page, 2),
        "seconds": round(longest, 1),
        "peak_mb": server.megabytes(),
        "passed": answered,
    }


def estimate_time(server: Server, name: str) -> float:
    """Return the median of nine moves of the slider for stocks, each made as the last one's search begins."""
    values = server.example(name)
    like = server.event("headline", values)["choice"]
    return statistics.median(
        server.until("estimate", values | {"max_stocks": f"{cap}%"}, like) for cap in range(20, 65, 5)
    )


def serving() -> Iterator[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder, running(folder) as server:
        for name in ("single", "taxes"):
            server.until("files", server.example(name) | {"paths": "100"})
        for name in EXAMPLES:
            seconds = server.until("headline", server.example(name))
            yield {"what": f"headline of {name}", "seconds": round(seconds, 2)}
            yield {"what": f"estimate of {name}", "seconds": round(estimate_time(server, name), 3)}
        rounds: list[dict[str, Any]] = []
        for _ in range(3):
            rounds.append(row := under_load(server, server.example("single"), 50, 10))
            level = row["peak_mb"] <= GROWTH * rounds[0]["peak_mb"]
            yield {"what": "50 edits, then 10 clients"} | row | {"passed": row["passed"] and level}
