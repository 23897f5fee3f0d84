"""The plans that are waiting, and the worker processes that make them."""

import multiprocessing
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from queue import LifoQueue

from outlive.household.schema.household import Household
from outlive.web.worker import LAST_EVENTS, Event, failure, serve_plans

WORKERS = 2  #: so that a new plan starts at once, while the one that it replaces stops
MOST_PLANS = 16  #: waiting or running
GLANCE = 0.03  #: seconds between looks at a plan's state


@dataclass
class Job:
    household: Household
    seed: int
    events: deque[Event] = field(default_factory=deque)
    tried: int | None = None  #: how many plans; None while it waits for a worker
    unwanted: bool = False


class Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # the one way that every system has
        self.stop, self.tried = context.RawValue("b"), context.RawValue("l")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=serve_plans, args=(theirs, self.stop, self.tried), daemon=True)
        self.process.start()
        theirs.close()

    def run(self, job: Job) -> None:
        """Raises EOFError or OSError if the process ends."""
        self.stop.value = self.tried.value = 0
        self.connection.send((job.household, job.seed))
        while True:
            self.stop.value, job.tried = job.unwanted, self.tried.value
            if self.connection.poll(GLANCE):
                job.events.append(event := self.connection.recv())
                if LAST_EVENTS & set(event):
                    return

    def end(self) -> None:
        self.process.kill()
        self.process.join()


class Queue:
    def __init__(self) -> None:
        self._closed, self._room = False, threading.BoundedSemaphore(MOST_PLANS)
        self._threads = ThreadPoolExecutor(WORKERS)
        self._workers = [Worker() for _ in range(WORKERS)]
        self._idle: LifoQueue[int] = LifoQueue()
        for k in range(WORKERS):
            self._idle.put(k)

    def _run(self, job: Job) -> None:
        k = self._idle.get()
        try:
            if not self._workers[k].process.is_alive() and not self._closed:
                self._workers[k] = Worker()
            self._workers[k].run(job)
        except (EOFError, OSError):
            self._workers[k].end()
            job.events.append(failure("outlive was stopped" if self._closed else "its process ended"))
        finally:
            self._idle.put(k)

    @contextmanager
    def planning(self, household: Household, seed: int) -> Iterator[Job]:
        """Leaving the block stops the work."""
        job = Job(household, seed)
        if not self._room.acquire(blocking=False):
            job.events.append(
                {"error": f"{MOST_PLANS} plans are waiting already. Try again soon", "status": 503}
            )
            yield job
            return
        future = self._threads.submit(self._run, job)
        future.add_done_callback(lambda _: self._room.release())
        try:
            yield job
        finally:
            job.unwanted = True
            future.cancel()

    def close(self) -> None:
        """Every plan that is left ends with an error."""
        self._closed = True
        for worker in self._workers:
            worker.process.kill()
