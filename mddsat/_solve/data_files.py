"""A result as data that MiniZinc reads back."""

import json
from typing import Any

from mddsat._solve.result import Result
from mddsat._solve.values import Member, Set, Span, Value


def dzn(result: Result) -> str:
    return f"% {result.status}\n" + "".join(f"{each.source}\n" for each in result.assignments)


def json_text(result: Result) -> str:
    """In MiniZinc's own form: an array as nested lists, and a member as `{"e": NAME}`."""
    members = []
    for name, axes, cells, *_ in result.assignments:
        nested = list(map(_plain, cells))
        for size in [len(axis) for axis in axes[:0:-1]] if cells else []:
            nested = [nested[start : start + size] for start in range(0, len(nested), size)]
        # MiniZinc 2.6 does not know JSON's \u escapes.
        pair = json.dumps({name: nested if axes else nested[0]}, ensure_ascii=False)
        members.append(f"  {pair[1:-1]}")
    return "{\n" + ",\n".join(members) + "\n}\n"


def _plain(value: Value) -> Any:
    match value:
        case Member("to_enum", (Member(enum), number)):
            return {"e": enum, "i": number}
        case Member(name, (argument,)):
            return {"c": name, "e": _plain(argument)}
        case Member(name):
            return {"e": name}
        case Span(low, high):
            return [_plain(low), _plain(high)]
        case Set(parts):
            return {"set": list(map(_plain, parts))}
    return value
