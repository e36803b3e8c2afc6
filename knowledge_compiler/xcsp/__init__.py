"""Reading XCSP 2.1 and XCSP3."""

import sys
from collections.abc import Callable

from knowledge_compiler.network import Network
from knowledge_compiler.xcsp.document import parse_xml
from knowledge_compiler.xcsp.version2 import read_version2
from knowledge_compiler.xcsp.version3 import read_version3

# The deepest expression that is allowed, in the deepest element, takes more than Python's default.
_FRAMES = 5000


def parse_xcsp(text: str, warn: Callable[[int, str], object]) -> Network:
    """Raises `InputError` for anything that is malformed or not supported."""
    root = parse_xml(text)
    if root.tag != "instance":
        raise root.fault(f"an XCSP file is an <instance>, not a <{root.name}>.")
    is_version3 = root.attributes.get("format", "").upper().startswith("XCSP3") or not (
        root.all("presentation") or root.all("domains")
    )
    frames = sys.getrecursionlimit()
    sys.setrecursionlimit(frames + _FRAMES)
    try:
        return read_version3(root, warn) if is_version3 else read_version2(root, warn)
    finally:
        sys.setrecursionlimit(frames)
