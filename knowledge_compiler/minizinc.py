"""MiniZinc and FlatZinc models as networks over their output variables."""

import json
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple

from cp_solver.atoms import BOOLEAN, INTEGERS
from cp_solver.errors import InputError
from decision_diagrams.text_files import FileError
from fzn_backend.minizinc_files import SUFFIXES, readable
from fzn_backend.model import Model, Output
from fzn_backend.model_files import read_model
from knowledge_compiler.minizinc_cells import Cells, listed_cells, listing
from knowledge_compiler.minizinc_survey import Survey, survey
from knowledge_compiler.network import Network
from knowledge_compiler.output_item.cells import cells_read
from knowledge_compiler.output_item.syntax import UnknownOutput
from knowledge_compiler.variables import Variable

Warn = Callable[[int, str], object]

_OUTPUT_MODEL = "listing.ozn"


class _Doubt(NamedTuple):
    """A variable that the output item reads without printing it as it is."""

    name: str
    is_proved: bool  # that two solutions print alike


def from_model(model: Model, warn: Warn) -> Network:
    """Over the outputs of a FlatZinc model."""
    variables, indices = [], []
    for output in model.outputs:
        for index, name in zip(output.variables, _names(output), strict=True):
            domain = BOOLEAN if output.is_boolean else model.variables[index].domain
            domain = INTEGERS if domain is None else domain
            variables.append(Variable(name, domain, output.is_boolean))
            indices.append(index)
    return _with_warnings(Network(model, variables, indices), warn)


def _names(output: Output) -> Iterator[str]:
    if output.dimensions is None:
        yield output.name
        return
    if not output.variables:  # `product` lists each range, however long the others are
        return
    for cell in product(*(range(low, high + 1) for low, high in output.dimensions)):
        yield f"{output.name}[{','.join(map(str, cell))}]"


def _with_warnings(network: Network, warn: Warn) -> Network:
    model = network.model
    for line, text in model.warnings:
        warn(line, text)
    if model.goal.objective is not None:
        warn(model.goal.line, "the objective is ignored: every solution counts, optimal or not.")
    if not network.variables and any(variable.name for variable in model.variables):
        warn(0, "the model has no output variables, so it has at most one solution.")
    return network


def read_minizinc(
    paths: Sequence[Path],
    names: Sequence[Path],
    warn: Callable[[str], object],
    *,
    refuse_alike: bool = False,
) -> Network:
    """Over the cells that the model prints. Raises `FileError` if those cannot be told.

    `names` are those that the files would have if they were not compressed. With `refuse_alike`,
    two solutions that are seen to print alike are an error and not a warning.
    """

    def warn_of_model(_: int, cause: str) -> None:
        warn(f"{paths[0]}: {cause}")

    try:
        network, doubt = _printed_network(paths, names, (), compares=True)
    except UnknownOutput as error:
        # Nearly always the model is at fault, and this says how.
        model = read_model(paths, _configure)
        if not any(variable.name for variable in model.variables):
            return Network(model, [], [])  # MiniZinc has settled it, as when a domain is empty
        cure = "print integer, Boolean, float or set variables only, or count the model's FlatZinc"
        cause = f"the variables to count cannot be told: {error}; {cure}."
        raise FileError(paths[0], 0, cause) from None
    if doubt is not None:
        cause = f"the output item reads `{doubt.name}` but does not plainly print it"
        if doubt.is_proved and refuse_alike:
            cure = "show it too, or declare a variable for what is printed and show that"
            cause += f", and some solutions print alike; {cure}."
            raise FileError(paths[0], 0, f"{cause} `mddsat compile` counts them apart.")
        if doubt.is_proved:
            cause += "; some solutions print alike, and they count apart."
        else:
            cause += "; solutions that differ in it count apart, even if they print alike."
        warn_of_model(0, cause)
    return _with_warnings(network, warn_of_model)


def read_with_all_names(paths: Sequence[Path], names: Sequence[Path], fzn: Path) -> Network:
    """Over as many of the model's variables as can be named. This is no network to count.

    `fzn` gets the FlatZinc that it was read from, which tells where each constraint came from.
    """

    def ignore(_line: int, _cause: str) -> None:
        pass

    # Only what MiniZinc would print gets a name, and with these it prints every variable.
    flags = ("--output-mode", "dzn", "--output-output-item")
    try:
        return _printed_network(paths, names, flags, compares=False, fzn=fzn)[0]
    except UnknownOutput:
        return from_model(
            read_model(paths, _configure, flags=[*flags, "--keep-paths"], fzn=fzn), ignore
        )


def _printed_network(
    paths: Sequence[Path],
    names: Sequence[Path],
    flags: Sequence[str],
    *,
    compares: bool,
    fzn: Path | None = None,
) -> tuple[Network, _Doubt | None]:
    for path, name in zip(paths, names, strict=True):
        if name.suffix not in SUFFIXES:
            cure = "give one network, or a .mzn model with its .dzn or .json data"
            raise FileError(path, 0, f"this file does not go with others; {cure}.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        found = survey(readable(paths, folder / "copies"), _configure(folder), folder, flags)
        (model, variables, indices), places, uncountable = _listed(paths, found, folder, fzn)
        if read := cells_read(list(uncountable), found.parts):
            name_read = list(uncountable.values())[min(read)]
            raise UnknownOutput(f"the output item reads `{name_read}`, which cannot be counted")
        is_plain = cells_read(places, found.parts)
        kept = sorted(is_plain)
        network = Network(
            model, [variables[cell] for cell in kept], [indices[cell] for cell in kept]
        )
        obscured = (variables[cell] for cell in kept if not is_plain[cell])
        first = next((variable for variable in obscured if variable.domain.size > 1), None)
        if first is None or not compares:
            return network, None
        from knowledge_compiler.minizinc_texts import prints_alike

        verdict = prints_alike(network, folder / _OUTPUT_MODEL)
    return network, None if verdict is False else _Doubt(first.name, is_proved=bool(verdict))


def _listed(paths: Sequence[Path], found: Survey, folder: Path, fzn: Path | None) -> Cells:
    extra = folder / "listing.mzn"
    extra.write_text(listing(found.types, has_enum2int=found.has_enum2int), encoding="utf-8")
    ozn, traced = folder / _OUTPUT_MODEL, ["--keep-paths"] if fzn else []
    # The optimiser of 2.6.4 fails an assertion on some Booleans that are fixed and equal.
    for flags in (traced, [*traced, "--no-optimize"]):
        with suppress(InputError):
            model = read_model([*paths, extra], _configure, flags=flags, ozn=ozn, fzn=fzn)
            if (cells := listed_cells(model, found.types, found.members)) is not None:
                return cells
    raise UnknownOutput("MiniZinc cannot list them")


def _configure(folder: Path) -> Path:
    """A solver that is good only for flattening. A wheel has the library inside `mddsat`."""
    root = Path(__file__).resolve().parents[1]
    library = root / "mddsat" / "mznlib"
    library = library if library.is_dir() else root / "mznlib"
    settings = {"id": "org.mddsat.compiler", "name": "mddsat", "version": "1"}
    settings["executable"] = "fzn-mddsat"  # never run, but MiniZinc wants one
    settings["mznlib"] = str(library)
    path = folder / "compiler.msc"
    path.write_bytes(os.fsencode(json.dumps(settings, ensure_ascii=False)))  # 2.6 knows no \u
    return path
