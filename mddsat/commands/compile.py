"""Compile a constraint network into a file that `query` answers from without search."""

import argparse
from pathlib import Path

from mddsat.commands import _compiling, _questions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _compiling.add_compiler_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, type=Path, metavar="OUT.mddg", help="the file to write")
    add("--json", action="store_true", help="print the sizes and the count as JSON")


def run(arguments: argparse.Namespace) -> int:
    _compiling.check_output(arguments.output, arguments.files)
    with _compiling.reporting_faults():
        mddg = _compiling.compiled(arguments)
        mddg.save(arguments.output)
        facts = {
            "variables": len(mddg.variables),
            "nodes": mddg.node_count,
            "arcs": mddg.arc_count,
            "count": mddg.count(),
        }
    with _questions.exact_numbers():
        summary = "{variables} variables, {nodes} nodes, {arcs} arcs, {count} solutions"
        print(_questions.as_json(facts) if arguments.json else summary.format_map(facts))
    return 0
