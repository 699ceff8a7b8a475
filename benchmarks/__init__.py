"""Commands that measure Wedgeplan. Not part of the installed package."""
