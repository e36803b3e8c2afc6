"""The limit on what a few words of XCSP may stand for."""

from knowledge_compiler.xcsp.document import Malformed

_MOST_PARTS = 10_000_000


def require_few(count: int, parts: str) -> None:
    """To be called before the parts are made."""
    if count > _MOST_PARTS:
        raise Malformed(f"there would be more {parts} than the limit, {_MOST_PARTS:,}")
