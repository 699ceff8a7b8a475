"""Times as people read them, on the clock that the problem's source used."""

import math
from datetime import datetime, timedelta

from shared.notes import Notes

_UNIX_EPOCH = datetime(1970, 1, 1)


def clock_time(notes: Notes, time: float) -> str:
    """`08:05:00`, after its date if there is one. Without a date, the hours run on past 24."""
    if notes.clock == "number" or not math.isfinite(time):
        return f"{time:.12g}"
    seconds = math.floor(time + 0.5)
    if notes.clock == "day" and not notes.date:
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    midnight = _UNIX_EPOCH if notes.clock == "unix" else datetime.fromisoformat(notes.date)
    try:
        return str(midnight + timedelta(seconds=seconds))
    except OverflowError:
        return str(seconds)


def show_time(notes: Notes, time: float) -> str:
    """A time for a sentence: without seconds that are zero, and a Unix time with its zone."""
    shown = clock_time(notes, time)
    if ":" not in shown:
        return shown
    return shown.removesuffix(":00") + (" UTC" if notes.clock == "unix" else "")
