"""Every error is answered with problem details (RFC 9457)."""

import json
import logging
from collections.abc import Mapping
from http import HTTPStatus

from flask import Flask, Response, g, request
from marshmallow import Schema, fields
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from services.store.protocol import StoreUnavailableError
from services.store.schema import SchemaError
from shared.errors import InputError

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"


class FaultSchema(Schema):
    field = fields.String(required=True)
    detail = fields.String(required=True)


class ErrorSchema(Schema):
    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True, metadata={"description": "Fit to show to a person."})
    field = fields.String(metadata={"description": "The first field at fault, if one is."})
    errors = fields.List(fields.Nested(FaultSchema))


class InvalidFieldsError(Exception):
    """A sentence for each field that is at fault."""

    def __init__(self, faults: Mapping[str, str]) -> None:
        super().__init__("; ".join(faults.values()))
        self.faults = faults


def details(status: int, detail: str, faults: Mapping[str, str] | None = None) -> bytes:
    """The body of an error."""
    body: dict[str, object] = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail,
    }
    if faults:
        body["field"] = next(iter(faults))
        body["errors"] = [{"field": field, "detail": fault} for field, fault in faults.items()]
    return json.dumps(ErrorSchema().dump(body)).encode() + b"\n"


def answer_errors(app: Flask) -> None:
    """Install the handlers."""

    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> Response:
        detail = error.description or error.name
        if isinstance(error, MethodNotAllowed):
            detail = f"this path takes {', '.join(sorted(error.valid_methods or ()))}"
        elif isinstance(error, NotFound) and error is request.routing_exception:
            detail = "there is no such path: /docs lists them"
        return Response(
            details(error.code or 500, detail),
            error.code,
            error.get_headers(),
            content_type=MEDIA_TYPE,
        )

    @app.errorhandler(InvalidFieldsError)
    def invalid_fields(error: InvalidFieldsError) -> Response:
        return Response(details(422, str(error), error.faults), 422, content_type=MEDIA_TYPE)

    @app.errorhandler(InputError)
    def invalid_input(error: InputError) -> Response:
        return invalid_fields(InvalidFieldsError({error.field or "problem": str(error)}))

    @app.errorhandler(StoreUnavailableError)
    def unavailable(error: StoreUnavailableError) -> Response:
        # The driver's message names hosts and users, so it goes only to the log.
        g.cause = str(error)
        detail = g.cause if isinstance(error, SchemaError) else "the database is unavailable"
        return Response(details(503, detail), 503, {"Retry-After": "1"}, content_type=MEDIA_TYPE)

    @app.errorhandler(Exception)
    def crashed(error: Exception) -> Response:
        job = {name: value for name, value in (request.view_args or {}).items() if name == "job_id"}
        log.error("request failed", exc_info=error, extra=job)
        detail = "the server failed: its log has the cause"
        return Response(details(500, detail), 500, content_type=MEDIA_TYPE)
