"""The tests of a whole pathway. Every pathway gets each test in `TESTS`.

A test is a module here with a function `run(groups, request) -> Outcome`, and an entry in the list.
Its column `p_<name>` and its sentence in the Methods follow from the entry.
The list itself imports none of the tests, so that the report's job need not load the compiler.
"""

from dataclasses import dataclass
from importlib import import_module

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.outcome import Outcome, Request


@dataclass(frozen=True)
class PathwayTest:
    name: str  # of its module
    methods: str  # completes "For comparison we also report ..."
    respects_design: bool = False  # whether it allows for pairs and units

    @property
    def column(self) -> str:
        return f"p_{self.name}"

    def run(self, groups: Groups, request: Request) -> Outcome:
        outcome: Outcome = import_module(f"{__name__}.{self.name}").run(groups, request)
        return outcome


TESTS = {
    test.name: test
    for test in (
        PathwayTest(
            "permutation",
            "a test calibrated by permuting the group labels",
            respects_design=True,
        ),
        PathwayTest(
            "multiplier",
            "the adaptive test with its multiplier bootstrap (Zhang et al. 2018)",
        ),
        PathwayTest(
            "max",
            "the test of the largest entry (Xia, Cai and Cai 2015)",
        ),
    )
}
