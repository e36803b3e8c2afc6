import signal
import time

import pytest

from fzn_backend.polling import polling


def refuse():
    raise LookupError


def spin(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass


class Swallower:
    def __del__(self):
        spin(30)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("timer", [signal.ITIMER_REAL, signal.ITIMER_PROF])
def test_a_check_that_a_finaliser_drops_comes_again_but_spares_the_clean_up(timer):
    steps = []

    def work():
        Swallower()
        try:
            spin(30)
        finally:
            spin(0.2)
            steps.append("cleaned up")

    with pytest.raises(LookupError), polling(refuse, timer, 0.05):
        work()
    assert steps == ["cleaned up"]
    assert signal.getitimer(timer) == (0, 0)
