"""Solve a MiniZinc, FlatZinc or XCSP model; print the result, or write a page, sheet or data."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from mddsat.commands import CommandError, _compiling

_SUFFIXES = (".html", ".csv", ".json", ".dzn")
_USAGE = 2
_STANDARD_FLAGS = (
    ("-t", "MS", "stop the search after MS milliseconds, and keep the best solution"),
    ("-p", "K", "search on K threads (0: one for each core)"),
    ("-r", "SEED", "seed the random choices"),
    ("-f", "", "allow the search annotations to be ignored"),
    ("-a", "", "print all solutions, or every improving one; a file gets the last"),
    ("-i", "", "print every improving solution"),
    ("-n", "K", "print K solutions of a model without an objective"),
    ("-s", "", "print statistics"),
    ("-v", "", "log progress on standard error"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    from fzn_backend.flags import extra_flags

    add = parser.add_argument
    add("model", type=Path, metavar="MODEL", help="a .mzn, .fzn or .xml file")
    add("data", nargs="*", default=[], metavar="DATA", help=".dzn or .json files")
    writes = f"also write the result to a {', '.join(_SUFFIXES)} file; may be repeated"
    add(
        "-o", dest="outputs", action="append", default=[], type=_output, metavar="FILE", help=writes
    )
    meaning = "if there is no solution, only this may give way: a constraint's name or line"
    add(
        "--may-break",
        action="append",
        default=[],
        metavar="NAME",
        help=f"{meaning}; may be repeated",
    )
    operands = {"bool": "", "string": "TEXT"}
    extras = [
        (name, operands.get(kind, kind.removeprefix("opt:").replace(":", "|")), purpose)
        for name, purpose, kind, _ in extra_flags()
    ]
    group = parser.add_argument_group("the solver's flags")
    for name, operand, purpose in (*_STANDARD_FLAGS, *extras):
        count = None if operand else 0
        group.add_argument(name, action=_PassOn, nargs=count, metavar=operand or None, help=purpose)
    parser.set_defaults(flags=[])


class _PassOn(argparse.Action):
    """Collects a flag for the solver, whose own parser judges it."""

    def __call__(
        self, _: argparse.ArgumentParser, parsed: argparse.Namespace, value: object, *__: object
    ) -> None:
        name = self.option_strings[0]
        parsed.flags = [*parsed.flags, name if self.nargs == 0 else f"{name}={value}"]


def _output(text: str) -> Path:
    if Path(text).suffix.lower() not in _SUFFIXES:
        raise argparse.ArgumentTypeError(f"`{text}` must end in one of {', '.join(_SUFFIXES)}")
    return Path(text)


def run(arguments: argparse.Namespace) -> int:
    from fzn_backend.errors import UsageError
    from fzn_backend.flags import parse_arguments

    paths = [arguments.model, *map(Path, arguments.data)]
    try:
        parse_arguments([*arguments.flags, "--", str(arguments.model)])
        if arguments.may_break:
            from mddsat._solve.no_solution.choices import check_choices

            check_choices(arguments.may_break, paths)
    except UsageError as error:
        print(f"mddsat solve: error: {error}", file=sys.stderr)
        return _USAGE
    return solve_and_show(paths, arguments.flags, arguments.outputs, arguments.may_break)


def solve_and_show(
    paths: Sequence[Path],
    flags: Sequence[str],
    outputs: Sequence[Path],
    may_break: Sequence[str] = (),
) -> int:
    import shutil

    from decision_diagrams.text_files import FileError
    from knowledge_compiler.mddg_file import write_atomically
    from mddsat._solve import data_files, page, pipeline, sheet, terminal

    for output in outputs:
        _compiling.check_output(output, paths)
    try:
        result = pipeline.solve(paths, flags, may_break)
    except pipeline.SolveError as error:
        raise CommandError(str(error)) from None

    # The files come first, so a closed pipe loses none, and one that fails loses no other form.
    writers = (page.page, sheet.sheet, data_files.json_text, data_files.dzn)
    faults = []
    for output in outputs:
        content = writers[_SUFFIXES.index(output.suffix.lower())](result)
        try:
            write_atomically(output, content.encode(errors="replace"))
        except FileError as error:
            faults.append(str(error))
    print(
        terminal.text(result, shutil.get_terminal_size().columns if sys.stdout.isatty() else None)
    )
    faults += [pipeline.NO_SOLUTION] * bool(result.concession)
    if faults:
        raise CommandError("\n".join(faults))
    return 0
