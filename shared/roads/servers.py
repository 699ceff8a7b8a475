"""Which OSRM server answers for which profile, as the operator wrote it."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

# The key of the server for the profiles that have none of their own.
ANY_PROFILE = ""

_NAMED = re.compile(r"([A-Za-z0-9_-]+)\s*=\s*(.*)", re.DOTALL)
_HOST = re.compile(r"([A-Za-z0-9_-]{1,63}\.)*[A-Za-z0-9_-]{1,63}\.?|[0-9A-Fa-f:.]+")
_WANTED = "takes a URL such as http://osrm:5000, or entries such as bike=http://osrm:5001"


@dataclass(frozen=True)
class Server:
    """All of a request's URL but the service and the places. Any of it may be a secret."""

    origin: str = field(repr=False)
    prefix: str = field(repr=False)
    # The path's profile, which `osrm-routed` ignores and a proxy may route by.
    profile: str
    query: str = field(repr=False)
    # `user:password`
    login: str | None = field(repr=False)


def parse_servers(text: str) -> dict[str, Server]:
    """`URL` and `profile=URL`, separated by commas. A ValueError never quotes them."""
    servers: dict[str, Server] = {}
    for entry in filter(None, map(str.strip, text.split(","))):
        name, url = match.groups() if (match := _NAMED.fullmatch(entry)) else (ANY_PROFILE, entry)
        server = _parse(url, name or "driving")
        if servers.setdefault(name, server) is not server:
            raise ValueError(f"has two servers for {name or 'all profiles'}: write profile=URL")
    if not servers:
        raise ValueError(_WANTED)
    return servers


def _parse(url: str, profile: str) -> Server:
    try:
        parts = urlsplit(url)
        sound = parts.scheme in ("http", "https") and parts.port != 0
    except ValueError:
        raise ValueError(_WANTED) from None
    if not (sound and _HOST.fullmatch(parts.hostname or "") and re.fullmatch('[!"$-~]+', url)):
        raise ValueError(_WANTED)
    if "@" in parts.path + parts.query:
        raise ValueError("has an @ after its host: percent-encode the password and the query")
    login = None
    if parts.username is not None:
        login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
    origin = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
    return Server(origin, parts.path.rstrip("/"), profile, parts.query, login)
