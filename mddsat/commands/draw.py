"""Draw the diagrams of a model, with its names for variables and values."""

import argparse
import re
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from mddsat.commands import CommandError, _compiling

if TYPE_CHECKING:
    from decision_diagrams.drawing.figures import Use


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    formats = "a MiniZinc model and its data, FlatZinc or XCSP"
    add("files", nargs="+", type=Path, metavar="FILE", help=formats)
    formats = "the picture to write: .svg, .png, .pdf or .dot"
    add("-o", "--output", required=True, type=Path, metavar="OUT.svg", help=formats)
    add("--merge", action="store_true", help="first merge the rules over each row into one diagram")
    add(
        "--only",
        action="append",
        metavar="NAME",
        help="only the constraints on this variable or array; * stands for any text",
    )
    add(
        "--max-edges",
        type=_compiling.natural,
        metavar="N",
        help="a diagram with more edges appears as its width per layer; default: what is legible",
    )


def run(arguments: argparse.Namespace) -> int:
    from decision_diagrams.drawing.figures import figures_of
    from decision_diagrams.drawing.sheet import MOST_FIGURES, format_of, picture
    from decision_diagrams.drawing.wording import counted
    from knowledge_compiler.mddg_file import write_atomically
    from mddsat._model_diagrams import diagram_uses

    files, output = arguments.files, arguments.output
    _compiling.check_output(output, files)
    with _compiling.reporting_faults():
        format_of(output)  # fails before the work rather than after it
        uses = diagram_uses(files, partial(_are_chosen, arguments.only), merged=arguments.merge)
        figures = figures_of(uses)
        title = ", ".join(path.name for path in files)
        write_atomically(output, picture(figures, output, title, arguments.max_edges))
    if len(figures) > MOST_FIGURES:
        share = f"the first {MOST_FIGURES} of {len(figures):,} diagrams"
        print(f"mddsat: warning: only {share} are drawn; choose with --only.", file=sys.stderr)
        figures = figures[:MOST_FIGURES]
    constraints = counted(sum(len(figure.words) for figure in figures), "constraint")
    print(f"Wrote {counted(len(figures), 'diagram')} of {constraints} to {output}")
    return 0


def _are_chosen(wanted: Sequence[str] | None, uses: Sequence["Use"]) -> list[bool]:
    if not wanted:
        return [True] * len(uses)
    names = dict.fromkeys(layer.name for use in uses for layer in use.layers if layer.name)
    chosen: set[str] = set()
    for name in wanted:
        if not (matches := set(filter(_pattern(name).match, names))):
            example = f"; the first reads `{next(iter(names))}`" if names else ""
            raise CommandError(f"no diagram reads a variable `{name}`{example}.")
        chosen |= matches
    return [any(layer.name in chosen for layer in use.layers) for use in uses]


def _pattern(name: str) -> re.Pattern[str]:
    """A layer may go on with indices, or with a condition on the variable."""
    words = (re.escape(word.strip()).replace(r"\*", ".*") for word in name.split(","))
    return re.compile("(not )?" + r",\s*".join(words) + r"($|[\[ ])")
