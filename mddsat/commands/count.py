"""Print the exact number of solutions of a constraint network."""

import argparse

from mddsat.commands import _compiling, _questions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _compiling.add_compiler_arguments(parser)
    _questions.add_question_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    with _compiling.reporting_faults():
        mddg = _compiling.compiled(arguments, refuse_alike=True)
        with _questions.exact_numbers():
            _questions.print_count(_questions.chosen(mddg, arguments.choose), arguments)
    return 0
