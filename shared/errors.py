"""The errors that are shown to users as they are."""


class InputError(ValueError):
    """Bad input. The message says where, what and how to mend it, and is fit to show as it is.

    `field` names the option or the part of the problem at fault, for callers that report it apart.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class TooLargeError(InputError):
    """Input that is sound, and past a limit of size."""


class RoutingError(RuntimeError):
    """The routing server failed. The message is fit to show, and has no part of its URL."""
