import pytest

from benchmarks.parallel import makespan


@pytest.mark.parametrize(("cores", "seconds"), [(1, 10), (2, 7), (3, 5), (9, 4)])
def test_each_task_goes_to_the_core_that_is_free_first(cores, seconds):
    assert makespan([3, 1, 2, 4], cores) == seconds
