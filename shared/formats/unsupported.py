"""Names the files that people may take for a problem, and that no reader takes."""

import re

from shared.errors import InputError
from shared.formats.text import Text, quote


def refusal(text: Text, supported: str) -> InputError:
    """Why this file is not read."""
    if not (head := text.head(2)):
        return text.error(None, "the file has only comments")
    line, first = head[0]
    widths = [len(row[:200].split()) for _, row in head]
    if first[0] in "{[":
        is_plan = '"routes"' in text.content and '"vehicles"' not in text.content
        cause = (
            "this is a plan, not a problem" if is_plan else "VROOM JSON problems are not supported"
        )
    elif re.match(r"route\s*#?\s*\d", first, re.I):
        cause = "this is a plan, not a problem"
    elif first[0].isdigit() and widths == [3, 9]:
        cause = "Li & Lim files (pickup and delivery) are not supported"
    elif first[0].isdigit() and widths == [4, 2]:
        cause = "Cordeau files (several depots or days) are not supported"
    elif first.count(",") > 1 or first.count(";") > 1:
        cause = "spreadsheets (CSV) are not supported"
    else:
        cause = f"{quote(first)} starts no known format"
    return text.error(line, f"{cause}; give a {supported} file")
