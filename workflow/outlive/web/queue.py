"""The plans that are waiting, and the worker processes that make them."""

import contextlib
import multiprocessing
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from queue import LifoQueue

from outlive.web.worker import LAST_EVENTS, Event, Shared, Task, failure, serve_plans

WORKERS = 2  #: With two, a new plan starts at once, while the one that it replaces stops.
MOST_PLANS = 16  #: This many may be waiting or running.
GLANCE = 0.03  #: These are the seconds between looks at a plan's progress.


@dataclass
class Job:
    task: Task
    wake: Callable[[], object]  #: This is called, from another thread, whenever there is a new event.
    events: deque[Event] = field(default_factory=deque)
    worker: "Worker | None" = None
    unwanted: bool = False

    def report(self, event: Event) -> None:
        self.events.append(event)
        if not self.unwanted:
            self.wake()


class Worker:
    def __init__(self, number: int) -> None:
        context = multiprocessing.get_context("spawn")  # This is the one way that every system has.
        self.shared = Shared(context.RawValue("b"), context.RawValue("l"), context.RawValue("b"))
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=serve_plans, args=(number, theirs, self.shared), daemon=True)
        self.process.start()
        theirs.close()

    def wait_until_ready(self) -> None:
        """If the process ends instead, its first job will find that out."""
        with contextlib.suppress(EOFError, OSError):
            self.connection.recv()

    def has_ended(self) -> bool:
        """An idle worker sends nothing, so a pipe that can be read was closed by a process that is dying."""
        return not self.process.is_alive() or self.connection.poll()

    def run(self, job: Job) -> None:
        """Raises EOFError or OSError if the process ends."""
        self.shared.stop.value = self.shared.tried.value = 0
        job.worker = self
        self.connection.send(job.task)
        while True:
            self.shared.stop.value = job.unwanted
            if self.connection.poll(GLANCE):
                job.report(event := self.connection.recv())
                if LAST_EVENTS & set(event):
                    return

    def end(self) -> None:
        self.process.kill()
        self.process.join()


class Queue:
    def __init__(self) -> None:
        self._closed, self._room = False, threading.BoundedSemaphore(MOST_PLANS)
        self._threads = ThreadPoolExecutor(WORKERS)
        self._workers = [Worker(k) for k in range(WORKERS)]
        self._idle: LifoQueue[int] = LifoQueue()
        for k in range(WORKERS):
            threading.Thread(target=self._enlist, args=(k,), daemon=True).start()

    def _enlist(self, k: int) -> None:
        self._workers[k].wait_until_ready()
        self._idle.put(k)

    def _run(self, job: Job) -> None:
        k = self._idle.get()
        try:
            if self._workers[k].has_ended() and not self._closed:
                self._workers[k].end()
                self._workers[k] = Worker(k)
                self._workers[k].wait_until_ready()
            if not job.unwanted:
                self._workers[k].run(job)
        except (EOFError, OSError):
            self._workers[k].end()
            job.report(failure("outlive was stopped" if self._closed else "its process ended"))
        finally:
            self._idle.put(k)

    def progress(self, job: Job) -> Event:
        """While the job waits for a worker, the count of plans `tried` is None."""
        workers = [job.worker] if job.worker else self._workers
        return {
            "tried": job.worker.shared.tried.value if job.worker else None,
            "compiling": any(one.shared.compiling.value for one in workers),
        }

    @contextlib.contextmanager
    def doing(self, task: Task, wake: Callable[[], object]) -> Iterator[Job]:
        """Leaving the block stops the work."""
        job = Job(task, wake)
        if not self._room.acquire(blocking=False):
            job.report({"error": f"{MOST_PLANS} plans are waiting already. Try again soon", "status": 503})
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
