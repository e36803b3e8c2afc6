"""The subcommands of `mddsat`, one module each, named after it.

A module's docstring is its line in the help. It has `run(arguments) -> int`, which returns the exit
code, and `add_arguments(parser)` if it takes any. The help imports every module, so each imports
what is heavy inside `run`. A closed pipe, Ctrl-C and a lack of memory are left to `mddsat.command`.
"""


class CommandError(Exception):
    """A fault that ends the command with this message and exit code 1."""
