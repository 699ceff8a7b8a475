"""docker-compose.yml, read as Compose would and moved onto this machine's loopback."""

import re
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
COMPOSE_FILE = ROOT / "docker-compose.yml"


def read_services(variables):
    """The services, with `${NAME:-default}` and `${NAME:?message}` filled in."""

    def fill(match):
        name, kind, rest = match.groups()
        if kind == "?" and name not in variables:
            raise KeyError(f"{name}: {rest}")
        return variables.get(name, rest)

    services = yaml.safe_load(COMPOSE_FILE.read_text())["services"]
    return _map_text(services, lambda text: re.sub(r"\$\{(\w+):([-?])([^}]*)}", fill, text))


def on_loopback(services, ports):
    """The services with every address made 127.0.0.1, and each port in `ports` replaced."""
    hosts = rf"(?<=@)({'|'.join(services)})(?=:)|^0\.0\.0\.0$"
    numbers = rf"\b({'|'.join(map(str, ports))})\b"

    def move(text):
        text = re.sub(hosts, "127.0.0.1", text)
        return re.sub(numbers, lambda match: str(ports[int(match[0])]), text)

    return _map_text(services, move)


def _map_text(value, change):
    if isinstance(value, dict):
        return {key: _map_text(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_map_text(item, change) for item in value]
    return change(value) if isinstance(value, str) else value
