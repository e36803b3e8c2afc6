"""Unbuffered writing, so that nothing is left to flush when the process exits."""

import os

STDOUT, STDERR = 1, 2
ERASE = "\r\x1b[K"

_is_terminal_shared = False


class OutputError(Exception):
    """Standard output cannot be written, for a reason other than that its reader has left."""


def share_terminal(is_shared: bool) -> None:
    """Say whether a live display holds the terminal's last line. A forked child inherits this."""
    global _is_terminal_shared
    _is_terminal_shared = is_shared


def line_start(descriptor: int) -> str:
    """What must precede a line, in the same write, so that it does not run into a live display."""
    return ERASE if _is_terminal_shared and os.isatty(descriptor) else ""


def write_output(text: str) -> None:
    try:
        _write(STDOUT, text)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(error.strerror) from None


def write_message(line: str) -> None:
    """A line on standard error, which is no reason to end a run if it is closed."""
    try:
        _write(STDERR, f"{line_start(STDERR)}{line}\n")
    except OSError:
        return


def _write(descriptor: int, text: str) -> None:
    data = memoryview(text.encode(errors="backslashreplace"))
    while data:
        try:
            data = data[os.write(descriptor, data) :]
        except BlockingIOError:  # the parent has made the shared pipe non-blocking
            import select

            select.select([], [descriptor], [])
