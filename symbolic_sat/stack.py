"""A stack that is deep enough for operations on diagrams, which recurse once for each variable."""

import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_MEGABYTE = 2**20
# Only the pages that are used take memory.
_BYTES_PER_VARIABLE = 1024


def stack_bytes(variable_count: int) -> int:
    return (8 + variable_count * _BYTES_PER_VARIABLE // _MEGABYTE) * _MEGABYTE


def on_deep_stack(variable_count: int, function: Callable[[], T]) -> T:
    """Threads that the function starts get such a stack too."""
    results: list[T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(function())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, daemon=True)
    usual = threading.stack_size(stack_bytes(variable_count))
    try:
        thread.start()
        thread.join()
    except RuntimeError as error:  # there is no room for the stack
        raise MemoryError from error
    finally:
        threading.stack_size(usual)
    if errors:
        raise errors[0]
    return results[0]
