"""Damage to a text, and the ways in which it may be saved."""

import bz2
import gzip
import lzma
import re

_PIECE = re.compile(r"\w+|::|\.\.|</?\w+|.", re.DOTALL)
_NUMBERS = [
    *map(str, (0, 1, 2, -1, 64, 129, 2**31 - 1, 2**31, 10**18, 2**62 - 1, 2**62, -(2**62))),
    *(str(2**63 - 1), str(2**63), str(-(2**63)), "9" * 5000, "0" * 30 + "1"),
]
_STRANGERS = [
    *"%\"\\'+-_.,;:*|&<>()[]{}=\t\n\r\f\x00\x1a\x85\xa0\u2028\ufeff\u0663\xb2\xe9 ",
    *("1.5", "1e400", "0x1F", "1_0", "infinity", "..", "[]", "%0", "%...", "0x3", "&#10;"),
]
_PACKERS = [
    lambda data: gzip.compress(data, mtime=0),
    lambda data: bz2.compress(data, 1),
    lambda data: lzma.compress(data, preset=0),
    lambda data: lzma.compress(data, lzma.FORMAT_ALONE, preset=0),
]


def mutated(text, rng):
    """Most changes keep the syntax, and so reach the stages behind it."""
    pieces = _PIECE.findall(text) or [""]
    numbers = [place for place, piece in enumerate(pieces) if piece.isdigit()]
    words = [place for place, piece in enumerate(pieces) if piece[:1].isalpha()]
    start, way = rng.randrange(len(pieces)), rng.random()
    if way < 0.35 and numbers:
        pieces[rng.choice(numbers)] = rng.choice(_NUMBERS)
    elif way < 0.5 and words:
        pieces[rng.choice(words)] = pieces[rng.choice(words)]
    elif way < 0.6:
        lines = text.split("\n")
        place = rng.randrange(len(lines))
        lines[place : place + 1] = rng.choices(lines, k=rng.randint(0, 2))
        return "\n".join(lines)
    elif way < 0.75:
        stop = start + rng.choice([1, 2, 3, 4, 8, len(pieces)])
        pieces[start:stop] = pieces[start:stop] * rng.choice([0, 0, 2])
    else:
        pieces[start : start + rng.randrange(2)] = [rng.choice(rng.choice([pieces, _STRANGERS]))]
    return "".join(pieces)


def saved(text, rng):
    text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    data = text.encode(rng.choice(["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]))
    return rng.choice(_PACKERS)(data) if rng.random() < 0.5 else data


def corrupted(data, rng):
    start = rng.randrange(len(data))
    return data[:start] + rng.randbytes(rng.randrange(3)) + data[start + rng.choice([1, 2, 999]) :]
