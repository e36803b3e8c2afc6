"""The table of a contest, its score, and the answers that are in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from statistics import median

from benchmarks.challenge.scoring import Outcome, points, refutes
from benchmarks.markdown import table

_SPARE_MEGABYTES = 100


@dataclass(frozen=True)
class Match:
    name: str
    own: Outcome
    peer: Outcome
    official: Outcome | None = None
    has_diagrams: bool = False


def describe(outcome: Outcome | None) -> str:
    if outcome is None:
        return ""
    if outcome.error:
        return "error"
    found = "none" if not outcome.solved else "found" if outcome.cost is None else outcome.cost
    if not outcome.proved:
        return str(found) if outcome.solved else "-"
    return f"{found}, proved" + (f" in {outcome.seconds:.2f} s" if outcome.seconds else "")


def report(matches: Sequence[Match]) -> str:
    """A model on which Chuffed ends with an error is left out."""
    scored = [match for match in matches if not match.peer.error]
    header = ["Instance", "mddsat", "Chuffed", "Official", "Points", "MB", "Chuffed's MB"]
    rows = [
        [
            m.name,
            *map(describe, (m.own, m.peer, m.official)),
            f"{points(m.own, m.peer):.2f}",
            *("" if run.megabytes is None else f"{run.megabytes:.0f}" for run in (m.own, m.peer)),
        ]
        for m in scored
    ]
    lines = [
        table(header, rows, text_columns=4),
        "",
        f"Score: {_score(scored)}",
        f"With `regular` or `table`: {_score([m for m in scored if m.has_diagrams])}",
        f"Proofs: {sum(m.own.proved for m in scored)}, "
        f"against Chuffed's {sum(m.peer.proved for m in scored)}",
        *_memory(scored),
    ]
    for title, names in (
        ("Only Chuffed has a solution", [m.name for m in scored if m.peer.solved > m.own.solved]),
        ("Left out", [match.name for match in matches if match.peer.error]),
    ):
        lines += [f"{title}: {', '.join(names)}"] if names else []
    return "\n".join(lines)


def _score(matches: Sequence[Match]) -> str:
    own = sum(points(match.own, match.peer) for match in matches)
    total = own + sum(points(match.peer, match.own) for match in matches)
    share = 100 * own / (total or 1)
    return f"{share:.1f} % ({own:.2f} of {total:.0f} points, {len(matches)} models)"


def _memory(matches: Sequence[Match]) -> Iterator[str]:
    """Of the models on which both solvers were started and measured."""
    peaks = {
        m.name: (m.own.megabytes, m.peer.megabytes)
        for m in matches
        if m.own.megabytes is not None and m.peer.megabytes is not None
    }
    if not peaks:
        return
    own, peer = zip(*peaks.values(), strict=True)
    yield (
        f"Peak memory: median {median(own):.0f} MB and most {max(own):.0f} MB, "
        f"against Chuffed's {median(peer):.0f} MB and {max(peer):.0f} MB"
    )
    over = [name for name, (ours, theirs) in peaks.items() if ours > theirs + _SPARE_MEGABYTES]
    names = f": {', '.join(over)}" if over else ""
    yield f"Over Chuffed's plus {_SPARE_MEGABYTES} MB: {len(over)} of {len(peaks)} models{names}"


def doubts(matches: Sequence[Match]) -> Iterator[str]:
    """Each error of mddsat, and each proof that a solution of someone else's contradicts."""
    for match in matches:
        if match.own.error and not match.peer.error:
            yield f"{match.name}: mddsat failed: {match.own.error}"
        claims = {"mddsat": match.own, "Chuffed": match.peer, "the Challenge": match.official}
        for (finder, found), (prover, proved) in permutations(claims.items(), 2):
            if found and proved and "mddsat" in (finder, prover) and refutes(found, proved):
                yield (
                    f"{match.name}: WRONG: {prover} has {describe(proved)}, "
                    f"but {finder} has {describe(found)}"
                )
