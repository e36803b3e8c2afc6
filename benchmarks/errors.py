"""The error that the command prints as one line."""


class BenchmarkError(Exception):
    """Bad input or a missing tool; the message names the place and the cause."""
