"""Spreadsheets of orders and vehicles, as CSV or as workbooks."""

from shared.errors import InputError
from shared.formats.reading import Reading
from shared.formats.text import Text
from shared.model import Problem


def is_workbook(data: bytes) -> bool:
    """Whether these bytes are for `read`, and not to be decoded as text."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def recognises(text: Text) -> bool:
    """Whether a text that no other format took is a table."""
    return any(mark in line for _, line in text.head(5) for mark in ",;")


def read(data: bytes, source: str, reading: Reading) -> Problem:
    """The problem, not yet validated. Of the general options, it has applied `vehicles`."""
    raise InputError(f"{source}: spreadsheets are not supported")
