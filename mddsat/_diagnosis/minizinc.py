"""Checks of MiniZinc, and of what it takes `--solver mddsat` to be."""

import json
import re
import shlex
import shutil
import tempfile
from pathlib import Path

from mddsat import registration
from mddsat._diagnosis.finding import Finding, Verdict
from mddsat._diagnosis.installation import reinstall
from mddsat._diagnosis.programs import ask

_OLDEST = (2, 6, 4)
_GET_MINIZINC = (
    f"Install MiniZinc {'.'.join(map(str, _OLDEST))} or later (on Debian: `apt-get install "
    "minizinc`), or put the folder of the IDE's own `minizinc` first on PATH."
)
# Five days, each 1 (off) or 2 (on), and never two on in a row. Only one way has three days on.
_MODEL = """\
include "regular.mzn";
array [1..5] of var 1..2: days;
constraint regular(days, 2, 2, [| 1, 2 | 1, 0 |], 1, 1..2);
solve maximize sum(days);
output [show(days)];
"""
_ANSWER = "[2, 1, 2, 1, 2] ---------- =========="


def check_version() -> Finding:
    path = shutil.which("minizinc")
    if path is None:
        return Finding(Verdict.FAULT, "`minizinc` is not on PATH.", _GET_MINIZINC)
    reply = ask(path, "--version")
    found = re.search(r"version (\d+(?:\.\d+)+)", reply.output)
    if found is None:
        fact = f"{path} does not tell its version ({reply.complaint or 'it printed none'})."
        return Finding(Verdict.FAULT, fact, _GET_MINIZINC)
    if tuple(map(int, found[1].split("."))) < _OLDEST:
        return Finding(Verdict.FAULT, f"MiniZinc {found[1]} is too old: {path}", _GET_MINIZINC)
    return Finding(Verdict.OK, f"MiniZinc {found[1]}: {path}")


def check_registration() -> Finding:
    own = registration.user_folder() / registration.CONFIGURATION
    install = f"`{_mddsat()} install`, then restart the IDE."
    reply = ask("minizinc", "--solver-json", "mddsat")
    if not reply.succeeded:
        absent, unread = "mddsat is not registered with MiniZinc.", f"MiniZinc cannot read {own}."
        return Finding(Verdict.FAULT, unread if own.exists() else absent, f"Run {install}")
    path = Path(json.loads(reply.output)["extraInfo"]["configFile"])
    fault = _fault_of(path)
    if fault is None:
        return Finding(Verdict.OK, f"Registered: {path}")
    # MiniZinc may prefer a file elsewhere, such as on MZN_SOLVER_PATH, to the one that is written.
    is_own = path.resolve() == own.resolve()
    return Finding(Verdict.FAULT, fault, f"{'Run' if is_own else f'Delete {path}, run'} {install}")


def _fault_of(path: Path) -> str | None:
    try:
        found = json.loads(path.read_text(encoding="utf-8", errors="surrogateescape"))
        executable, links = path.parent / found["executable"], path.parent / found["mznlib"]
    except (ValueError, KeyError, TypeError):
        return f"{path} was not written by `mddsat install`."
    if not executable.exists():
        return f"mddsat is registered to an environment that has moved or is gone: {executable}"
    if not executable.samefile(registration.executable()):
        return f"MiniZinc runs another installation of mddsat: {executable}"
    if stale := _stale_links(links):
        others = f" and {len(stale) - 1} more" if len(stale) > 1 else ""
        return f"The library in {links} is stale: {stale[0]}{others}."
    expected = registration.settings(links)
    for key in ("version", "stdFlags", "extraFlags"):
        if found.get(key) != expected[key]:
            return f"The registration is stale: `{key}` in {path} is another version's."
    return None


def _stale_links(links: Path) -> list[str]:
    """The names that are missing, left over, or lead to another file than they should."""
    expected = {(name, file.resolve()) for name, file in registration.link_targets().items()}
    found = {(link.name, link.resolve()) for link in links.glob("*.mzn")}
    return sorted({name for name, _ in expected ^ found})


def _mddsat() -> str:
    """How to call this installation's command from the user's shell."""
    command, on_path = registration.executable().with_name("mddsat"), shutil.which("mddsat")
    is_on_path = on_path is not None and Path(on_path).resolve() == command.resolve()
    return "mddsat" if is_on_path else shlex.quote(str(command))


def check_solving() -> Finding:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "days.mzn")
        model.write_text(_MODEL, encoding="utf-8")
        reply = ask("minizinc", "--solver", "mddsat", "--no-intermediate", model)
    answer = " ".join(re.sub(r"(?m)^%.*", "", reply.output).split())
    if reply.succeeded and answer == _ANSWER:
        return Finding(Verdict.OK, "MiniZinc solved a small roster with mddsat.")
    fact = f"A small roster is not solved: {reply.complaint or f'the output is `{answer}`.'}"
    return Finding(Verdict.FAULT, fact, f"{reinstall()} If the fault stays, please report it.")
