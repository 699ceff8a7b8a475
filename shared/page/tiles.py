"""The address of a base map's tiles."""

import re

_URL = re.compile(
    r"(https?://[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*(?::([0-9]{1,5}))?)[/?][!-~]*", re.ASCII
)
_EXAMPLE = "https://tiles.example.org/{z}/{x}/{y}.png"


def tile_origin(url: str) -> str:
    """The one origin that the page may load pictures from. Raises ValueError for a bad URL."""
    match = _URL.fullmatch(url)
    if not match or not 1 <= int(match[2] or 80) <= 65535:
        raise ValueError(f"must be an http or https URL on one host, such as {_EXAMPLE}")
    if set(re.findall(r"\{[^}]*\}", url)) != {"{z}", "{x}", "{y}"}:
        raise ValueError(f"must have {{z}}, {{x}}, {{y}} and no other blank, as in {_EXAMPLE}")
    return match[1]
