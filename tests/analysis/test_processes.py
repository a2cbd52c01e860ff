import os

import pytest

from omegadiff._analysis.processes import in_parallel
from omegadiff._errors import caught_warnings, warn


def squared(number, _threads):
    warn(f"About {number}.")
    return number**2, os.getpid()


@pytest.mark.parametrize("count", [0, 1, 3, 20])
def test_results_and_warnings_keep_their_order_wherever_a_task_is_done(count):
    with caught_warnings() as raised:
        found = list(in_parallel(squared, range(count), 2))
    assert [square for square, _ in found] == [number**2 for number in range(count)]
    assert raised == [f"About {number}." for number in range(count)]
    assert sum(process == os.getpid() for _, process in found) <= 1
