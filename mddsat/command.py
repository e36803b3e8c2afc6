"""The `mddsat` command: it picks the subcommand, and has one line for each way to fail."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from mddsat import commands, registration

_FAILURE = 1
_SIGNALLED = 128  # as in the shell, the signal's number is added
_FIRST_STEPS = """\
first steps:
  mddsat demo                                     see a ward's roster solved
  mddsat solve model.mzn data.dzn -o roster.html  solve your own, and write a page
  mddsat COMMAND --help                           list a command's options"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand and return the exit code."""
    try:
        return _run(sys.argv[1:] if arguments is None else arguments)
    except BrokenPipeError:  # the reader has all that it wants, as after `| head`
        return _SIGNALLED + signal.SIGPIPE
    except KeyboardInterrupt:
        code, message = _SIGNALLED + signal.SIGINT, "interrupted."
    except MemoryError:
        code, message = _FAILURE, "the memory ran out, so there is no result."
    except ImportError as error:
        code, message = _FAILURE, f"a part cannot be loaded ({error}); run `mddsat doctor`."
    except (OSError, registration.RegistrationError, commands.CommandError) as error:
        code, message = _FAILURE, str(error)
    # Only here has the traceback let go of the memory that the subcommand held.
    print(f"mddsat: {message}", file=sys.stderr)
    return code


def _run(arguments: Sequence[str]) -> int:
    _spell_out_unprintable()
    try:
        parser = _parser(arguments[0] if arguments else None)
        parsed, others = parser.parse_known_args(arguments)
        if others and (not hasattr(parsed, "data") or any(w.startswith("-") for w in others)):
            parser.error(f"unrecognized arguments: {' '.join(others)}")
        if others:  # as for MiniZinc, data files may also follow a flag
            parsed.data = [*parsed.data, *others]
        code: int = parsed.run(parsed)
    finally:
        _flush_output()
    return code


def _spell_out_unprintable() -> None:
    """A name that the locale's encoding lacks is printed with escapes, and does not end the run."""
    stream = sys.stdout
    if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
        stream.reconfigure(errors="backslashreplace")


def _flush_output() -> None:
    """If this fails, the rest is dropped, or Python would try again at exit and complain."""
    if sys.stdout is None:
        return
    try:
        sys.stdout.flush()
    except (OSError, KeyboardInterrupt):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _parser(first_word: str | None) -> argparse.ArgumentParser:
    """If the first word names a subcommand, no other is imported."""
    parser = argparse.ArgumentParser(
        prog="mddsat",
        description=f"{registration.DESCRIPTION}.\n\n{_FIRST_STEPS}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="print the version")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    names = _subcommands()
    for name in [first_word] if first_word in names else names:
        module = import_module(f"{commands.__name__}.{name}")
        subparser = subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        subparser.set_defaults(run=module.run)
        if hasattr(module, "add_arguments"):
            module.add_arguments(subparser)
    return parser


def _subcommands() -> list[str]:
    # `pkgutil.iter_modules` would import `inspect`, which takes longer than all that is needed.
    files = sorted(os.listdir(commands.__path__[0]))
    return [
        file.removesuffix(".py") for file in files if file.endswith(".py") and file[0].isalpha()
    ]


class _PrintVersion(argparse.Action):
    """Unlike argparse's own action, it looks the version up only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(f"mddsat {registration.version()}")
        parser.exit()
