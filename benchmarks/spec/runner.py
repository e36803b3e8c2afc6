"""Running mddsat on the tests of a libminizinc checkout, and the tally."""

import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

import minizinc
from rich.console import Console
from rich.progress import track

from benchmarks.checking import GecodeChecker
from benchmarks.errors import BenchmarkError
from benchmarks.markdown import table
from benchmarks.solvers import register_mddsat
from benchmarks.spec.cases import read_cases
from benchmarks.spec.judging import Finding, Outcome, judge_reply
from benchmarks.stream import ask

FAILURES = (Outcome.WRONG, Outcome.CRASH)

_LEAST_CHECK_SECONDS = 20


def run_spec(
    driver: minizinc.Driver, checkout: Path, *, limit: float, patterns: Sequence[str]
) -> dict[str, Finding]:
    """The finding for each test whose name matches a pattern; for all, if none is given."""
    tests = checkout.resolve() / "tests"
    if not (tests / "spec").is_dir():
        raise BenchmarkError(f"{checkout}: no tests/spec here; name a checkout of libminizinc")
    cases = [
        case
        for case in read_cases(tests / "spec")
        if not patterns or any(fnmatchcase(case.name, pattern) for pattern in patterns)
    ]
    if not cases:
        raise BenchmarkError(f"{tests / 'spec'}: no test matches")
    # Paths in the tests' options are relative to tests/.
    gecode = GecodeChecker(driver, seconds=max(limit, _LEAST_CHECK_SECONDS), folder=tests)
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    findings = {}
    with tempfile.TemporaryDirectory(prefix="mddsat-spec-") as scratch:
        command = [str(driver.executable), "--solver", str(register_mddsat(Path(scratch)))]
        command += ["--allow-multiple-assignments", "--output-output-item"]
        for case in track(cases, "tests/spec", console=console, transient=True):
            if case.skip:
                findings[case.name] = Finding(Outcome.SKIPPED, case.skip)
                continue
            flags = ["-a"] if case.all_solutions else []
            reply = ask([*command, *flags, *case.arguments], seconds=limit, folder=tests)
            finding = findings[case.name] = judge_reply(case, reply, gecode)
            if finding.outcome in FAILURES:
                console.print(_describe(case.name, finding), style="bold red")
    return findings


def tally(findings: Mapping[str, Finding], *, list_all: bool = False) -> str:
    """A Markdown table of the outcomes, then the tests that were neither right nor skipped."""
    rows = []
    for outcome in Outcome:
        reasons = Counter(
            finding.reason if outcome in (Outcome.RIGHT, Outcome.SKIPPED) else ""
            for finding in findings.values()
            if finding.outcome == outcome
        )
        for reason, count in reasons.most_common() or [("", 0)]:
            rows.append([outcome, reason, str(count)])
    listed = [
        f"- {_describe(name, finding)}"
        for name, finding in findings.items()
        if list_all or finding.outcome not in (Outcome.RIGHT, Outcome.SKIPPED)
    ]
    rows.append(["total", "", str(len(findings))])
    counts = table(["Outcome", "Reason", "Tests"], rows, text_columns=2)
    return "\n".join([counts, "", *listed]).rstrip()


def _describe(name: str, finding: Finding) -> str:
    return f"{finding.outcome}: {name}" + (f": {finding.reason}" if finding.reason else "")
