"""The one way in which checking fails."""


class RejectedError(Exception):
    """The certificate does not prove its claim. The message names the cause. Exit code 1."""
