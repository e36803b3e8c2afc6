"""MiniZinc and FlatZinc models as networks over their output variables."""

import json
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from decision_diagrams.text_files import FileError, read_text
from fzn_backend.model import Model, Output
from fzn_backend.model_files import read_model
from fzn_backend.problem import BOOLEAN, INTEGERS
from knowledge_compiler.network import Network
from knowledge_compiler.variables import Variable

_MARK = "mddsat enums: "


class _Enums(NamedTuple):
    """The members of the enums of an output's values and indices. Integers have none."""

    values: tuple[str, ...] = ()
    indices: Sequence[tuple[str, ...]] = ()


def from_model(
    model: Model, warn: Callable[[int, str], object], enums: Mapping[str, _Enums] | None = None
) -> Network:
    for line, text in model.warnings:
        warn(line, text)
    if model.goal.objective is not None:
        warn(model.goal.line, "the objective is ignored: every solution counts, optimal or not.")
    if not model.outputs and model.variables:
        warn(0, "the model has no output variables, so it has at most one solution.")
    variables, indices = [], []
    for output in model.outputs:
        known = (enums or {}).get(output.name, _Enums())
        for index, (name, alias) in zip(output.variables, _names(output, known), strict=True):
            domain = BOOLEAN if output.is_boolean else model.variables[index].domain
            domain = INTEGERS if domain is None else domain
            variables.append(Variable(name, domain, output.is_boolean, known.values, alias))
            indices.append(index)
    return Network(model, variables, indices)


def _names(output: Output, enums: _Enums) -> Iterator[tuple[str, str]]:
    """The name of each cell, and the name with numbers for the members of enums, if it differs."""
    if output.dimensions is None:
        yield output.name, ""
        return
    members = enums.indices if len(enums.indices) == len(output.dimensions) else None
    for cell in product(*(range(low, high + 1) for low, high in output.dimensions)):
        words = [
            members[axis][i - 1] if members and 0 < i <= len(members[axis]) else str(i)
            for axis, i in enumerate(cell)
        ]
        name, numbered = (f"{output.name}[{','.join(map(str, part))}]" for part in (words, cell))
        yield name, "" if name == numbered else numbered


def read_minizinc(
    paths: Sequence[Path], names: Sequence[Path], warn: Callable[[str], object]
) -> Network:
    """`names` are those that the files would have if they were not compressed."""
    for path, name in zip(paths, names, strict=True):
        if name.suffix not in (".mzn", ".dzn", ".json"):
            cure = "give one network, or a .mzn model with its .dzn or .json data"
            raise FileError(path, 0, f"this file does not go with others; {cure}.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        files = [_readable(path, names[i], folder / str(i)) for i, path in enumerate(paths)]
        model = read_model(files, _configure)
        enums = _enums(model, files, folder)
    return from_model(model, lambda _, cause: warn(f"{paths[0]}: {cause}"), enums)


def _readable(path: Path, name: Path, folder: Path) -> Path:
    """The file as MiniZinc can read it: plain UTF-8, with the same neighbours to include."""
    data = read_text(path).encode()
    if path.name == name.name and path.is_file() and data == path.read_bytes():
        return path
    folder.mkdir()
    (folder / name).write_bytes(data)
    for neighbour in path.absolute().parent.iterdir():
        if neighbour.name != name.name and (neighbour.suffix == ".mzn" or neighbour.is_dir()):
            (folder / neighbour.name).symlink_to(neighbour)
    return folder / name


def _configure(folder: Path) -> Path:
    """A solver that is good only for flattening. A wheel has the library inside `mddsat`."""
    root = Path(__file__).resolve().parents[1]
    library = root / "mddsat" / "mznlib"
    library = library if library.is_dir() else root / "mznlib"
    settings = {"id": "org.mddsat.compiler", "name": "mddsat", "version": "1"}
    settings["executable"] = "fzn-mddsat"  # never run, but MiniZinc wants one
    path = folder / "compiler.msc"
    path.write_text(json.dumps({**settings, "mznlib": str(library)}), encoding="utf-8")
    return path


def _enums(model: Model, files: Sequence[Path], folder: Path) -> dict[str, _Enums]:
    """FlatZinc has only numbers, so MiniZinc is asked for the types, and then for the members."""
    printed = _ask(["--model-types-only", *files], folder)
    try:
        types = json.loads(printed[printed.find("{") :])["var_types"]["vars"]
    except (KeyError, ValueError):
        return {}
    used = {
        output.name: [found.get("enum_type", "int"), *found.get("dims", ())]
        for output in model.outputs
        if isinstance(found := types.get(output.name), dict) and not found.get("set")
    }
    enums = sorted({enum for row in used.values() for enum in row} - {"int"})
    members = _members(enums, files, folder) if enums else {}
    return {
        name: _Enums(members.get(values, ()), [members.get(index, ()) for index in indices])
        for name, (values, *indices) in used.items()
    }


def _members(
    enums: Sequence[str], files: Sequence[Path], folder: Path
) -> dict[str, tuple[str, ...]]:
    """An extra file prints them, and then stops the flattening."""
    lists = ' ++ "," ++ '.join(f"showJSON([show(member) | member in {enum}])" for enum in enums)
    question = folder / "enums.mzn"
    question.write_text(
        f'bool: mddsat_asked = trace_stdout("\\n{_MARK}[" ++ {lists} ++ "]\\n", true)'
        ' /\\ assert(false, "done");\n',
        encoding="utf-8",
    )
    flattening = ["-c", "--no-output-ozn", "--fzn", str(folder / "unused.fzn")]
    for line in _ask([*flattening, *files, question], folder).splitlines():
        if line.startswith(_MARK):
            rows = json.loads(line.removeprefix(_MARK))
            return {
                enum: tuple(member.strip("'") for member in row)
                for enum, row in zip(enums, rows, strict=True)
            }
    return {}


def _ask(arguments: Sequence[str | Path], folder: Path) -> str:
    command: list[str | Path] = [
        shutil.which("minizinc") or "minizinc",
        "--solver",
        _configure(folder),
    ]
    return subprocess.run(
        [*command, *(word.absolute() if isinstance(word, Path) else word for word in arguments)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    ).stdout
