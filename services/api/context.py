"""What the routes of one application share."""

import threading
from dataclasses import dataclass
from typing import TypeVar

from flask import current_app
from werkzeug.exceptions import NotFound

from services.store.sql import SqlStore
from shared.settings import Settings

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """`stop` is set when the server shuts down."""

    store: SqlStore
    settings: Settings
    stop: threading.Event


def context() -> Context:
    """That of the application which is serving this request."""
    return current_app.extensions["wedgeplan"]


def found(job: T | None) -> T:
    """What the store said of a job, unless it has no such job."""
    if not job:
        raise NotFound("there is no job with this id: it may have been deleted")
    return job
