"""A process that makes plans, one at a time, and reports on them in events.

An event is a dict. A plan's last one has `error`, `files` or `stopped`.
"""

import contextlib
import gc
import logging
import signal
from multiprocessing.connection import Connection
from typing import Any

from outlive.core.errors import OutliveError, SettingError
from outlive.core.machine import plan_threads
from outlive.household.plan import plan_household
from outlive.household.report.page import page
from outlive.household.result import Headline
from outlive.household.schema.household import Household
from outlive.web.comparison import summary

log = logging.getLogger(__name__)

Event = dict[str, Any]
LAST_EVENTS = {"error", "files", "stopped"}
WARM_UP = {"people": {"age": 105, "sex": "male"}, "savings": 90_000, "spending": 20_000, "paths": 100}


class StoppedError(Exception):
    """Nobody waits for this plan any more."""


def fault(error: OutliveError) -> Event:
    found: Event = {"error": str(error), "status": 422}
    if isinstance(error, SettingError):
        key = error.key[2:] if error.key[:1] == ("households",) else error.key
        found |= {"key": key, "reason": error.reason, "confirm": error.confirm}
    return found


def failure(what: str) -> Event:
    return {
        "error": f"The plan failed: {what}. That is no fault in your figures, which are kept",
        "status": 500,
    }


def serve_plans(connection: Connection, stop: Any, tried: Any) -> None:
    """Until the connection closes. `stop` and `tried` are shared values: a flag, and a count of plans."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends this process

    def tick() -> None:
        if stop.value:
            raise StoppedError
        tried.value += 1

    def announce(headline: Headline) -> None:
        connection.send({"headline": page(headline, "provisional.html")})

    def outcome(household: Household, seed: int) -> Event:
        try:
            plan, files = plan_household(household, seed, plan_threads(), announce, tick)
            return {"files": files, "summary": summary(plan).model_dump()}
        except StoppedError:
            return {"stopped": True}
        except OutliveError as error:
            return fault(error)
        except ConnectionError:
            raise
        except Exception as error:
            log.exception("A plan failed")
            return failure(f"it met a {type(error).__name__}")

    with contextlib.suppress(OutliveError):  # a real plan will report it
        plan_household(Household.model_validate(WARM_UP), 0, 1)  # loads the compiled code, or compiles it
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            connection.send(outcome(*connection.recv()))
            gc.collect()  # figures and searches refer to themselves
