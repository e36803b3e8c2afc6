"""`mddsat install` and `mddsat uninstall` under a temporary home, and how any subcommand ends."""

import json
import os
import signal
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import pytest

from mddsat import command, registration
from mddsat.commands import uninstall

MDDSAT = Path(sysconfig.get_path("scripts")) / "mddsat"


def output_of(*arguments, **options):
    return subprocess.run(arguments, capture_output=True, text=True, check=True, **options).stdout


def registered(minizinc_path):
    """The entries for mddsat in the list from which the IDE fills its menu."""
    solvers = json.loads(output_of(minizinc_path, "--solvers-json"))
    return [solver for solver in solvers if solver["name"] == "mddsat"]


def test_install_registers_once_and_uninstall_leaves_nothing(home, minizinc_path):
    folder = home / ".minizinc" / "solvers"
    assert registered(minizinc_path) == []

    for _ in range(2):
        assert str(folder / "mddsat.msc") in output_of(MDDSAT, "install")
    [solver] = registered(minizinc_path)
    assert set(solver["stdFlags"]) == {"-a", "-i", "-n", "-f", "-s", "-v", "-p", "-r", "-t"}
    assert {"--strategy", "--engine"} <= {row[0] for row in solver["extraFlags"]}

    (folder / "notes.txt").write_text("not ours")
    assert "Removed" in output_of(MDDSAT, "uninstall")
    assert registered(minizinc_path) == []
    assert [path.name for path in folder.iterdir()] == ["notes.txt"]
    assert "nothing to remove" in output_of(MDDSAT, "uninstall")


def test_the_installed_solver_needs_no_path(home, minizinc_path):
    output_of(MDDSAT, "install")
    model = home / "model.mzn"
    model.write_text("var 1..9: x; constraint x * x = 49;")
    text = output_of(minizinc_path, "--solver", "mddsat", model, env={**os.environ, "PATH": ""})
    assert text == "x = 7;\n----------\n"


def test_every_flag_may_be_sent_at_its_default_as_the_ide_does(home, minizinc_path):
    output_of(MDDSAT, "install")
    [solver] = registered(minizinc_path)
    settings = {
        flag: default == "true" if kind == "bool" else default
        for flag, _, kind, default in solver["extraFlags"]
    }
    Path("all.mpc").write_text(json.dumps({"solver": "mddsat", **settings}))
    Path("model.mzn").write_text("var 1..9: x; constraint x * x = 49;")
    assert output_of(minizinc_path, "all.mpc", "model.mzn") == "x = 7;\n----------\n"


def test_install_drops_the_links_of_an_earlier_version(home):
    path = registration.write_configuration(Path("relative"))
    library = Path(json.loads(path.read_text())["mznlib"])
    (library / "fzn_gone.mzn").symlink_to(home / "gone.mzn")
    registration.write_configuration(Path("relative"))
    assert library.is_absolute()
    assert {link.exists() for link in library.iterdir()} == {True}


def test_install_says_when_minizinc_is_missing(home, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(home))
    assert command.main(["install"]) == 0
    assert "`minizinc` is not on PATH" in capsys.readouterr().out


def test_a_folder_that_cannot_be_made_is_one_line(home, capsys):
    (home / ".minizinc").write_text("a file in the way")
    assert command.main(["install"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith("mddsat: ")
    assert str(home / ".minizinc") in line


def test_a_missing_solver_command_is_one_line_and_registers_nothing(home, monkeypatch, capsys):
    monkeypatch.setattr(sysconfig, "get_path", lambda name, scheme: str(home))
    assert command.main(["install"]) == 1
    assert f"fzn-mddsat is not in {home}" in capsys.readouterr().err
    assert list(home.iterdir()) == []


def test_no_subcommand_lists_the_usage(capsys):
    with pytest.raises(SystemExit, match="2"):
        command.main([])
    assert "usage: mddsat" in capsys.readouterr().err


def test_importing_the_package_loads_nothing_else():
    script = "import sys; old = set(sys.modules); import mddsat; print(*set(sys.modules) - old)"
    assert output_of(sys.executable, "-c", script).split() == ["mddsat"]


def test_a_subcommand_loads_no_other_and_no_metadata(home):
    script = "import sys, mddsat.command as c; c.main(['uninstall']); print(*sys.modules)"
    loaded = set(output_of(sys.executable, "-c", script).split())
    assert "mddsat.commands.uninstall" in loaded
    assert not loaded & {"importlib.metadata", "mddsat.commands.count", "fzn_backend"}


def test_the_version_and_the_description_are_the_package_s():
    package = metadata.metadata("mddsat")
    assert (
        output_of(sys.executable, "-m", "mddsat", "--version") == f"mddsat {package['Version']}\n"
    )
    assert package["Summary"] in output_of(MDDSAT, "--help")


@pytest.fixture
def buffered(monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


@pytest.fixture
def long_output(tmp_path, buffered):
    """A command that writes more than a pipe holds."""
    model = tmp_path / "wide.fzn"
    model.write_text(
        "".join(f"var 1..60: x{i} :: output_var;\n" for i in range(100)) + "solve satisfy;\n"
    )
    return [MDDSAT, "encode", model]


@pytest.mark.parametrize("is_long", [False, True])
def test_a_closed_pipe_ends_a_command_in_silence(long_output, is_long):
    reader, writer = os.pipe()
    os.close(reader)
    words = long_output if is_long else [MDDSAT, "--help"]
    with open(writer) as pipe:
        done = subprocess.run(words, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (128 + signal.SIGPIPE, b"")


def test_a_full_disk_is_one_line(buffered):
    with open("/dev/full", "w") as full:
        done = subprocess.run([MDDSAT, "--version"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (1, "mddsat: [Errno 28] No space left on device\n")


def test_ctrl_c_is_one_line(long_output):
    def as_in_a_terminal():  # a job in the background inherits an ignored SIGINT
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(long_output, preexec_fn=as_in_a_terminal, **pipes) as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        _, complaint = process.communicate(timeout=60)
    assert (process.returncode, complaint) == (128 + signal.SIGINT, b"mddsat: interrupted.\n")


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (lambda _: bytearray(2**60), "the memory ran out"),
        (lambda _: __import__("propagator._no_kernel"), "run `mddsat doctor`"),
    ],
)
def test_a_lack_of_memory_or_of_a_module_is_one_line(monkeypatch, capsys, run, words):
    monkeypatch.setattr(uninstall, "run", run)
    assert command.main(["uninstall"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert words in line


def test_a_name_that_the_locale_lacks_is_spelt_out(tmp_path):
    (tmp_path / "m.mzn").write_text("enum Nurse = {'Zoë'}; var Nurse: x;", encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    run = subprocess.run(
        [MDDSAT, "solve", tmp_path / "m.mzn"], env=environment, capture_output=True
    )
    assert (run.returncode, run.stdout) == (0, b"x = Zo\\xeb\n\nSolved\n")
