"""The test of one pathway along a trait: norms of its slopes, calibrated by shuffling the trait."""

from dataclasses import dataclass

from omegadiff._stats.arrays import Floats, normal_scores
from omegadiff._stats.pathway_tests.outcome import Outcome, Request
from omegadiff._stats.trait.design import TraitDesign
from omegadiff._stats.trait.slopes import Slopes


@dataclass(frozen=True, eq=False)
class AlongTrait:
    values: Floats  # samples by genes, from `with_curves_cut_down`
    design: TraitDesign
    normal_scores: bool = False

    def run(self, request: Request) -> Outcome:
        from omegadiff._stats.pathway_tests.permutation import calibrated  # loads Numba

        count = self.design.shuffling.count
        return calibrated(self._slopes(request), self.values.shape[1], count, request)

    def shuffled_pvalues(self, request: Request) -> Floats:
        """The p-value of the real trait, and then that of each shuffle as if it were real."""
        from omegadiff._stats.pathway_tests.permutation import pvalues_of_draws

        return pvalues_of_draws(self._slopes(request), self.values.shape[1], request)

    def _slopes(self, request: Request) -> Slopes:
        values = normal_scores(self.values) if self.normal_scores else self.values
        return Slopes(values, self.design, request.seed, request.threads)
