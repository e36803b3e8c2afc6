"""The ways to say each part of a roster in MiniZinc. All ways under one name mean the same.

The variables define `on(p, d, s)` and `works(p, d)`. A phrase that reads `shift(p, d)` gets that
from the variables too, or from an array of its own. `#` stands for a name that is not yet taken.
"""

from typing import NamedTuple


class Phrase(NamedTuple):
    items: str = ""
    cost: str = ""


def _rule(text: str) -> Phrase:
    return Phrase(f"constraint {text};")


def _cost(text: str) -> Phrase:
    return Phrase(cost=text)


_BY_SHIFT = """
predicate on(int: p, int: d, int: s) = shift(p, d) = s;
predicate works(int: p, int: d) = shift(p, d) != 0;"""
_ANY_SHIFT = "predicate works(int: p, int: d) = exists(s in S)(on(p, d, s));"
_ONE_AT_MOST = "constraint forall(p in P, d in D)(sum(s in S)(on(p, d, s)) <= 1);"
DERIVED_SHIFT = """
array[P, D] of var 0..nS: kind = array2d(P, D, [sum(s in S)(s * on(p, d, s)) | p in P, d in D]);
function var int: shift(int: p, int: d) = kind[p, d];"""

VARIABLES = {
    "integers": f"""array[P, D] of var 0..nS: x;
        function var int: shift(int: p, int: d) = x[p, d];{_BY_SHIFT}""",
    "by day": f"""array[D, P] of var 0..nS: x;
        function var int: shift(int: p, int: d) = x[d, p];{_BY_SHIFT}""",
    "enum": """enum Kind = anon_enum(nS + 1); array[P, D] of var Kind: x;
        predicate on(int: p, int: d, int: s) = x[p, d] = to_enum(Kind, s + 1);
        predicate works(int: p, int: d) = x[p, d] in {to_enum(Kind, s + 1) | s in S};
        function var int: shift(int: p, int: d) = x[p, d] - 1;""",
    "options": """array[P, D] of var opt S: x;
        predicate on(int: p, int: d, int: s) = occurs(x[p, d]) /\\ deopt(x[p, d]) = s;
        predicate works(int: p, int: d) = occurs(x[p, d]);""",
    "exactly one": """array[D, 0..nS, P] of var bool: x;
        constraint forall(p in P, d in D)(sum(s in 0..nS)(x[d, s, p]) = 1);
        predicate on(int: p, int: d, int: s) = x[d, s, p];
        predicate works(int: p, int: d) = not x[d, 0, p];""",
    "at most one": f"""array[P, D, S] of var bool: x;
        predicate on(int: p, int: d, int: s) = x[p, d, s];
        {_ANY_SHIFT} {_ONE_AT_MOST}""",
    "0/1": f"""array[S, P, D] of var 0..1: x;
        predicate on(int: p, int: d, int: s) = x[s, p, d] = 1;
        predicate works(int: p, int: d) = sum(s in S)(x[s, p, d]) >= 1; {_ONE_AT_MOST}""",
    "sets": f"""array[D, S] of var set of P: x;
        constraint forall(d in D)(all_disjoint([x[d, s] | s in S]));
        predicate on(int: p, int: d, int: s) = p in x[d, s]; {_ANY_SHIFT}""",
    "tasks": f"""array[D, S, 1..max(need)] of var 0..nP: x;
        constraint forall(d in D, s in S, k in 1..max(need))((x[d, s, k] = 0) = (k > need[d, s]));
        constraint forall(d in D)(all_different([x[d, s, k] | s in S, k in 1..need[d, s]]));
        predicate on(int: p, int: d, int: s) = exists(k in 1..need[d, s])(x[d, s, k] = p);
        {_ANY_SHIFT}""",
}

SUCCESSION = {
    "implication": _rule(
        "forall(p in P, d in 2..nD, s, t in S where t < s)(on(p, d - 1, s) -> not on(p, d, t))"
    ),
    "sum": _rule(
        "forall(d in 2..nD, p in P, s in 2..nS)"
        "(on(p, d - 1, s) + sum(t in 1..s - 1)(on(p, d, t)) <= 1)"
    ),
    "comparison": _rule(
        "forall(p in P, d in 2..nD)(works(p, d) -> shift(p, d) >= shift(p, d - 1))"
    ),
    "table": Phrase(
        "array[int] of int: # = [[a, b][k] | a, b in 0..nS where b = 0 \\/ b >= a, k in 1..2];"
        "constraint forall(p in P, d in 2..nD)"
        "(table([shift(p, d - 1), shift(p, d)], array2d(1..length(#) div 2, 1..2, #)));"
    ),
    "regular": _rule(
        "forall(p in P)(regular([shift(p, d) + 1 | d in D], nS + 1, nS + 1, array2d(1..nS + 1,"
        " 1..nS + 1, [if b = 0 \\/ b >= a then b + 1 else 0 endif | a, b in 0..nS]), 1, 1..nS + 1))"
    ),
}

_WINDOWS = "forall(p in P, d in 1..nD - streak)"
_COUNTER = "array[P, 0..nD] of var 0..streak: #; constraint forall(p in P)(#[p, 0] = 0 /\\"
STREAK = {
    "sum": _rule(f"{_WINDOWS}(sum(k in 0..streak)(works(p, d + k)) <= streak)"),
    "exists": _rule(f"{_WINDOWS}(exists(k in 0..streak)(not works(p, d + k)))"),
    "not forall": _rule(f"{_WINDOWS}(not forall(k in 0..streak)(works(p, d + k)))"),
    "counter by if": Phrase(
        f"{_COUNTER} forall(d in D)(#[p, d] = if works(p, d) then #[p, d - 1] + 1 else 0 endif));"
    ),
    "counter by product": Phrase(
        f"{_COUNTER} forall(d in D)(#[p, d] = (#[p, d - 1] + 1) * works(p, d)));"
    ),
    "prefix sums": Phrase(
        "array[P, 0..nD] of var 0..nD: #;"
        "constraint forall(p in P)(#[p, 0] = 0 /\\"
        " forall(d in D)(#[p, d] = #[p, d - 1] + works(p, d)));"
        f"constraint {_WINDOWS}(#[p, d + streak] - #[p, d - 1] <= streak);"
    ),
    "sliding sum": _rule(
        "forall(p in P)(sliding_sum(0, streak, streak + 1, [works(p, d) | d in D]))"
    ),
    "regular": _rule(
        "forall(p in P)(regular([works(p, d) + 1 | d in D], streak + 1, 2, array2d(1..streak + 1,"
        " 1..2, [[1, (q + 1) mod (streak + 2)][k] | q in 1..streak + 1, k in 1..2]),"
        " 1, 1..streak + 1))"
    ),
}

REST = {
    "pattern": _rule(
        "forall(p in P, d in 2..nD - 1)"
        "(not (works(p, d - 1) /\\ not works(p, d) /\\ works(p, d + 1)))"
    ),
    "sum": _rule(
        "forall(p in P, d in 2..nD - 1)(works(p, d - 1) - works(p, d) + works(p, d + 1) <= 1)"
    ),
    "block starts": Phrase(
        "array[P, 2..nD] of var bool: #;"
        "constraint forall(p in P, d in 2..nD)(#[p, d] = (works(p, d - 1) /\\ not works(p, d)));"
        "constraint forall(p in P, d in 2..nD - 1)(#[p, d] -> not works(p, d + 1));"
    ),
}

TOTALS = {
    "sums": _rule(
        "forall(p in P)(sum(d in D)(works(p, d)) >= fewest /\\ sum(d in D)(works(p, d)) <= most"
        " /\\ sum(d in D)(on(p, d, nS)) <= nights)"
    ),
    "named": Phrase(
        "array[P] of var fewest..most: # = [sum(d in D, s in S)(on(p, d, s)) | p in P];"
        "constraint forall(p in P)(count(d in D)(on(p, d, nS)) <= nights);"
    ),
    "days off": _rule(
        "forall(p in P)(sum(d in D)(not works(p, d)) in nD - most..nD - fewest"
        " /\\ count([shift(p, d) | d in D], nS) <= nights)"
    ),
    "cardinality": _rule(
        "forall(p in P)(global_cardinality([shift(p, d) | d in D], [0, nS],"
        " [nD - most, 0], [nD - fewest, nights]))"
    ),
}

_STAFF = "sum(p in P)(on(p, d, s))"
COVER = {
    "at least": {
        "sum": _rule(f"forall(d in D, s in S)({_STAFF} >= need[d, s])"),
        "count": _rule("forall(s in S, d in D)(count([shift(p, d) | p in P], s) >= need[d, s])"),
        "cardinality": _rule(
            "forall(d in D)(global_cardinality([shift(p, d) | p in P], [s | s in S],"
            " row(need, d), [nP | s in S]))"
        ),
    },
    "exact": {
        "sum": _rule(f"forall(d in D, s in S)({_STAFF} = need[d, s])"),
        "cardinality": _rule(
            "forall(d in D)(global_cardinality([shift(p, d) | p in P], [s | s in S], row(need, d)))"
        ),
    },
    "soft": {
        "max": _cost(f"sum(d in D, s in S)(max(0, need[d, s] - {_STAFF}))"),
        "if": _cost(
            f"sum(d in D, s in S)(if {_STAFF} < need[d, s] then need[d, s] - {_STAFF} else 0 endif)"
        ),
        "slack": Phrase(
            "array[D, S] of var 0..nP: #;"
            f"constraint forall(d in D, s in S)({_STAFF} + #[d, s] >= need[d, s]);",
            "sum(#)",
        ),
    },
}

_DAY_COUNTER = (
    "nD + 1, nS + 1, array2d(1..nD + 1, 1..nS + 1,"
    " [min(q + 1, nD + 1) | q in 1..nD + 1, s in 0..nS]), 1, {nD + 1}"
)
PRICES = {
    "products": _cost("sum(p in P, d in D, s in S)(price[p, d, s] * on(p, d, s))"),
    "lookups": _cost("sum(p in P, d in D)(([0] ++ [price[p, d, s] | s in S])[shift(p, d) + 1])"),
    "if": _cost("sum(d in D, s in S, p in P)(if on(p, d, s) then price[p, d, s] else 0 endif)"),
    "cost_regular": Phrase(
        "array[P] of var 0..nD * max(price): #;"
        f"constraint forall(p in P)(cost_regular([shift(p, d) + 1 | d in D], {_DAY_COUNTER},"
        " array2d(1..nD + 1, 1..nS + 1, [if s > 0 /\\ q <= nD then price[p, q, s] else 0 endif"
        " | q in 1..nD + 1, s in 0..nS]), #[p]));",
        "sum(#)",
    ),
}

_WEEKS, _WEEK = "p in P, w in 1..nD div 7", "sum(d in 7 * w - 6..7 * w)(works(p, d))"
OVERTIME = {
    "max": _cost(f"sum({_WEEKS})(max(0, {_WEEK} - week))"),
    "if": _cost(f"sum({_WEEKS})(if {_WEEK} > week then {_WEEK} - week else 0 endif)"),
    "lookup": _cost(f"sum({_WEEKS})([max(0, n - week) | n in 0..7][{_WEEK} + 1])"),
    "slack": Phrase(
        "array[P, 1..nD div 7] of var 0..7: #;"
        f"constraint forall({_WEEKS})({_WEEK} <= week + #[p, w]);",
        "sum(#)",
    ),
}

_INNER = "p in P, d in 2..nD - 1"
LONE_DAYS = {
    "pattern": _cost(f"sum({_INNER})(works(p, d) /\\ not works(p, d - 1) /\\ not works(p, d + 1))"),
    "max": _cost(f"sum({_INNER})(max(0, works(p, d) - works(p, d - 1) - works(p, d + 1)))"),
    "flags": Phrase(
        f"array[P, 2..nD - 1] of var bool: #; constraint forall({_INNER})"
        "(works(p, d) -> works(p, d - 1) \\/ works(p, d + 1) \\/ #[p, d]);",
        "sum(#)",
    ),
    # The states: anything else, a day off, and a working day after one.
    "cost_regular": Phrase(
        "array[P] of var 0..nD: #;"
        "constraint forall(p in P)(cost_regular([works(p, d) + 1 | d in D],"
        " 3, 2, [|2, 1|2, 3|2, 1|], 1, 1..3, [|0, 0|0, 0|1, 0|], #[p]));",
        "sum(#)",
    ),
}

SPLIT_WEEKENDS = {
    "xor": _cost(f"sum({_WEEKS})(works(p, 7 * w - 1) != works(p, 7 * w))"),
    "abs": _cost(f"sum({_WEEKS})(abs(works(p, 7 * w - 1) - works(p, 7 * w)))"),
    "sum": _cost(f"sum({_WEEKS})(works(p, 7 * w - 1) + works(p, 7 * w) = 1)"),
}

_EXCESS = "sum(d in D)(works(p, d)) - (fewest + most) div 2"
DEVIATION = {
    "product": _cost(f"sum(p in P)(let {{var int: e = {_EXCESS}}} in e * e)"),
    "power": _cost(f"sum(p in P)(pow({_EXCESS}, 2))"),
    "lookup": _cost(f"sum(p in P)([e * e | e in 0..nD][abs({_EXCESS}) + 1])"),
}

REDUNDANT = {
    "none": Phrase(),
    "all days": _rule("sum(p in P, d in D)(works(p, d)) <= nP * most"),
    "one shift": _rule(
        "forall(p in P, d in D, s, t in S where s < t)(not on(p, d, s) \\/ not on(p, d, t))"
    ),
}

SYMMETRY = {
    "none": Phrase(),
    "lex": _rule(
        "forall(p in 2..nP)(lex_lesseq([shift(p - 1, d) | d in D], [shift(p, d) | d in D]))"
    ),
    "lex on flags": _rule(
        "forall(p in 2..nP)"
        "(lex_lesseq([on(p - 1, d, s) | d in D, s in S], [on(p, d, s) | d in D, s in S]))"
    ),
    "loads": _rule("forall(p in 2..nP)(sum(d in D)(works(p - 1, d)) <= sum(d in D)(works(p, d)))"),
}
