"""The server's addresses. Only /api/plan is for programs; those under /page may change."""

import asyncio
import json
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse, JSONResponse, Response, StreamingResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from outlive.config import one_household
from outlive.core.errors import OutliveError
from outlive.household.schema.household import Household
from outlive.household.schema.written import yaml_text
from outlive.inputs.documents import Document, document_of
from outlive.inputs.validation import validated
from outlive.pages.render import SHARED, render
from outlive.web import values
from outlive.web.comparison import Pair, comparison
from outlive.web.fields import household_form
from outlive.web.guard import OwnPagesOnly, body_of, json_of, refuse_paths
from outlive.web.queue import GLANCE, Queue
from outlive.web.worker import LAST_EVENTS, Event, fault

HERE = Path(__file__).parent
EXAMPLE = {
    "name": "My plan",
    "people": [{"age": "65", "sex": "female", "social_security": {"pia": "2,200/month"}}],
    "savings": "700,000",
    "spending": "56,000",
}


def _household(content: dict[str, Any], source: str) -> tuple[Household, int]:
    refuse_paths(content)
    return one_household(Document(Path(source), content))


async def _events(request: Request, household: Household, seed: int) -> AsyncGenerator[Event]:
    """A plan's own, and its progress. It is stopped if the client leaves."""
    with request.app.state.queue.planning(household, seed) as job:
        tried = -1
        while not await request.is_disconnected():
            if job.events:
                yield (event := job.events.popleft())
                if LAST_EVENTS & set(event):
                    return
            elif job.tried != tried:
                yield {"tried": (tried := job.tried)}
            else:
                await asyncio.sleep(GLANCE)


def _refusal(event: Event) -> Response:
    return JSONResponse({key: value for key, value in event.items() if key != "status"}, event["status"])


async def _answer_an_error(_: Request, error: Exception) -> Response:
    if isinstance(error, OutliveError):
        return _refusal(fault(error))
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    return Response(status_code=400)  # the client has left


async def index() -> Response:
    return HTMLResponse(render(HERE / "templates" / "app.html", form=household_form(), example=EXAMPLE))


async def page_script() -> Response:
    return Response((SHARED / "page.js").read_bytes(), media_type="text/javascript")


async def api_plan(request: Request) -> Response:
    async with aclosing(_events(request, *_household(await json_of(request), "the request"))) as events:
        async for event in events:
            if "error" in event:
                return _refusal(event)
            if "files" in event:
                return Response(event["files"]["plan.json"], media_type="application/json")
    raise ClientDisconnect


async def page_plan(request: Request) -> Response:
    """The events, one to a line."""
    content = values.content_of(await json_of(request))
    content.pop("results", None)  # it is kept only to be saved again
    household, seed = _household(content, "the form")

    async def lines() -> AsyncIterator[str]:
        async with aclosing(_events(request, household, seed)) as events:
            async for event in events:
                yield json.dumps(event) + "\n"

    return StreamingResponse(lines(), media_type="application/x-ndjson")


async def page_compare(request: Request) -> Response:
    pair = validated(Pair, await json_of(request), [])
    return HTMLResponse(comparison(pair))  # not on a thread: Matplotlib draws one figure at a time


async def page_save(request: Request) -> Response:
    return Response(yaml_text(values.content_of(await json_of(request))), media_type="application/yaml")


async def page_load(request: Request, name: str = "the file") -> Response:
    return JSONResponse(values.forms_of(document_of(await body_of(request), Path(name))))


def create_app(queue: Queue) -> OwnPagesOnly:
    # FastAPI's own documentation pages would load scripts from elsewhere, and its redirects are of no use.
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.queue = queue
    for kind in (OutliveError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, _answer_an_error)
    app.get("/")(index)
    app.get("/page.js")(page_script)
    app.post("/api/plan")(api_plan)
    app.post("/page/plan")(page_plan)
    app.post("/page/compare")(page_compare)
    app.post("/page/save")(page_save)
    app.post("/page/load")(page_load)
    app.mount("/static", StaticFiles(directory=HERE / "static"))
    return OwnPagesOnly(app)
