"""Caps, clean-up and the memory meter."""

import os
import select
import sys

from benchmarks.process import MemoryMeter, execute


def python(code):
    return [sys.executable, "-c", code]


def test_a_command_is_killed_at_the_deadline():
    assert execute(["sleep", "600"], deadline=0.05).exit_code is None


def test_a_child_in_another_process_group_is_not_left_behind(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    spawn = f"subprocess.Popen(['sleep', '600'], process_group=0, stdout=open('{pipe}', 'w'))"
    assert execute(python(f"import subprocess; {spawn}"), deadline=60).exit_code == 0
    # The pipe becomes readable, at its end, only when the child that holds it is gone.
    assert select.select([reader], [], [], 60)[0] == [reader]
    os.close(reader)


def test_memory_is_capped():
    assert "MemoryError" in execute(python("b'x' * 2**30"), deadline=60, memory_mb=500).stderr


def test_the_meter_reports_the_command_and_not_its_parent(tmp_path):
    meter = MemoryMeter(tmp_path)
    assert execute([*meter.prefix, "sh", "-c", "exit 7"], deadline=60).exit_code == 7
    assert meter.take_megabytes() < 10
    assert meter.take_megabytes() is None
    stopped = python("import os; block = b'x' * 100 * 2**20; os.killpg(0, 15)")
    assert execute([*meter.prefix, *stopped], deadline=60).exit_code == 128 + 15
    assert 100 < meter.take_megabytes() < 150
