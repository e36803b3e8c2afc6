"""The line that `-v` prints now and then during a search."""

from collections.abc import Mapping


def progress_text(
    statistics: Mapping[str, int | float | str], found: int, best: float | None
) -> str:
    """What is known of conflicts, solutions, objective, bound and gap.

    >>> progress_text({"failures": 1200, "objectiveBound": 100}, 3, 120)
    '1,200 conflicts, 3 solutions, objective 120, bound 100, gap 16.7%'
    """
    parts = [_counted(int(statistics.get("failures", 0)), "conflict"), _counted(found, "solution")]
    bound = statistics.get("objectiveBound")
    return ", ".join(parts + objective_facts(best, None if isinstance(bound, str) else bound))


def objective_facts(best: float | None, bound: float | None) -> list[str]:
    """What is known of objective, bound and gap."""
    named = {"objective": best, "bound": bound}
    facts = [f"{name} {number}" for name, number in named.items() if number is not None]
    if best is not None and bound is not None:
        facts.append(f"gap {abs(best - bound) / (max(abs(best), abs(bound)) or 1):.1%}")
    return facts


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
