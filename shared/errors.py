"""The error for input that a user can mend."""


class InputError(ValueError):
    """Bad input. The message says where, what and how to mend it, and is fit to show as it is.

    `field` names the option or the part of the problem at fault, for callers that report it apart.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field
