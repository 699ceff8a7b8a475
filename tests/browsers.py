"""Finds the browser for the page's tests. As a script, it fails if there is none."""

import os
import shutil
import sys

ADVICE = (
    "The web page's tests need Chromium or Chrome, and none was found. Install one "
    "(Debian: sudo apt-get install chromium; macOS: brew install --cask google-chrome), "
    "or set CHROMIUM to the path of its program."
)
_PROGRAMS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)


def find_browser():
    """The path of its program, or None."""
    chosen = os.environ.get("CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else _PROGRAMS)), None)


if __name__ == "__main__":
    sys.exit(find_browser() is None)
