"""The errors that reach the user as one line."""


class PorestreamError(Exception):
    """Bad data or a failed write. The message names the file, the cause and the remedy."""


class UsageError(PorestreamError):
    """A setting that cannot work, whatever the data."""
