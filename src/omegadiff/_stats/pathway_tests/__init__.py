"""The tests of a whole pathway. Every pathway gets each test in `TESTS`.

A test is a module here with a function `run(groups, request) -> Outcome`, and an entry in the list.
Its column `p_<name>`, its cell in the report and its sentence in the Methods follow from the entry.
The list itself imports none of the tests, so that the report's job need not load the compiler.
"""

from dataclasses import dataclass
from importlib import import_module

from omegadiff._stats.design.groups import Groups
from omegadiff._stats.pathway_tests.outcome import Outcome, Request


@dataclass(frozen=True)
class PathwayTest:
    name: str  # of its module
    heading: str  # in the report's tables
    help: str  # shown on the heading
    methods: str  # completes "For comparison we also report ..."
    respects_design: bool = False  # whether it allows for pairs and units
    # The reasons that the report gives where it disagrees with the permutation test.
    why_it_misses: str = ""
    why_it_flags: str = ""

    @property
    def called(self) -> str:
        return f"the {self.heading.lower()}"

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
            "Permutation",
            "Calibrated by shuffling the samples between the groups",
            "a test calibrated by permuting the group labels",
            respects_design=True,
        ),
        PathwayTest(
            "multiplier",
            "Bootstrap",
            "The paper's adaptive test, calibrated by the multiplier bootstrap",
            "the adaptive test with its multiplier bootstrap (Zhang et al. 2018)",
            why_it_misses="on real data it is often too cautious",
            why_it_flags="it is an approximation that needs many samples",
        ),
        PathwayTest(
            "max",
            "Max test",
            "The strongest pair alone, by a large-sample formula",
            "the test of the largest entry (Xia, Cai and Cai 2015)",
            why_it_misses="it sees only the strongest pair",
            why_it_flags="on real data it often raises false alarms",
        ),
    )
}
