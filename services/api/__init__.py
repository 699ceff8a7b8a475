"""The HTTP API."""

from services.api.server import serve_api

__all__ = ["serve_api"]
