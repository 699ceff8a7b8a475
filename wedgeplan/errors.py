"""The failure of a search. Bad input is `InputError`."""


class SolveError(RuntimeError):
    """A search ended without any plan."""
