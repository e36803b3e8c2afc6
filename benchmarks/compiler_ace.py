"""Counts of the XCSP3 files in a checkout of xcsp3team/ACE, against those that its tests state."""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from benchmarks.markdown import table
from benchmarks.process import execute
from knowledge_compiler.reading import read

_PUBLISHED = re.compile(r'^\s*add\("/csp/([^"]+)",(?:.*,)?\s*(\d+)\);', re.MULTILINE)
_MEMORY_MB = 4000


def published_counts(checkout: Path) -> dict[str, int]:
    """By the name of the file, without its suffixes."""
    tests = checkout / "src/test/java/problems/TestAllSolutions.java"
    return {name: int(n) for name, n in _PUBLISHED.findall(tests.read_text(encoding="utf-8"))}


def outcome(path: Path, published: int | None, limit: float) -> str:
    if published is None:
        read([path], None, lambda _: None)
        return "read; no count is published"
    command = [sys.executable, "-m", "mddsat", "count", str(path), "--omit-unconstrained"]
    execution = execute(command, deadline=limit, memory_mb=_MEMORY_MB)
    if execution.exit_code is None:
        return "read; not counted within the limit"
    if execution.exit_code != 0:
        return f"failed: {execution.complaint}"
    count = int(execution.stdout)
    return "the published count" if count == published else f"{count}, and not {published}"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compiler_ace", description=__doc__)
    parser.add_argument("checkout", type=Path, help="of xcsp3team/ACE, from when it had its tests")
    parser.add_argument("--limit", type=float, default=300, help="seconds for a count")
    options = parser.parse_args(arguments)
    try:
        counts = published_counts(options.checkout)
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}")
    tally: Counter[str] = Counter()
    for path in sorted(options.checkout.glob("src/*/resources/c[so]p/*.xml.lzma")):
        name = path.name.removesuffix(".xml.lzma")
        result = outcome(path, counts.get(name), options.limit)
        print(name, result, sep="\t", file=sys.stderr, flush=True)
        tally[result] += 1
    print(table(["Outcome", "Files"], [[result, str(n)] for result, n in tally.most_common()]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
