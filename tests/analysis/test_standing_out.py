from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import false_discovery_control, norm
from support.wide_study import as_pathways, as_study, modules, settings_with, with_batch

from omegadiff import OmegadiffWarning
from omegadiff._analysis.background import compare_in_subsamples
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.rank import rank, with_q_values, with_specific
from omegadiff._analysis.rows import pathway_table
from omegadiff._analysis.test import run_tests
from omegadiff._analysis.verdicts import detailed
from omegadiff._results.modules import Modules

MEMBERS = {
    "lost": range(20),
    "most of lost": range(3, 22),
    "also lost": range(40, 60),
    **{f"quiet {start}": range(start, start + 20) for start in (100, 120, 140)},
}


def analysed(study, members=MEMBERS, threads=1, **changes):
    extracted = Extracted(study, as_pathways(members), settings_with(**changes))
    ranked = rank(extracted, run_tests(extracted, 1), threads)
    table = pathway_table(extracted, ranked.records, [], Modules()).set_index("pathway")
    return table, extracted, ranked


def changed_study(batch, genes=600):
    generator = np.random.default_rng(0)
    case = modules(generator, 80, genes, strength=1)
    case[:, :20], case[:, 40:60] = generator.normal(size=(2, 80, 20))
    reference = modules(generator, 80, genes, strength=1)
    return as_study(reference, with_batch(generator, case) if batch else case)


def test_under_a_batch_all_differ_but_only_the_changed_stand_out_and_each_is_told_once():
    table, extracted, study_wide = analysed(changed_study(batch=True))
    assert (table["q_value"] <= 0.05).all() and (table["effect"] > 0).all()
    assert set(table.index[table["q_specific"] <= 0.05]) == {"lost", "most of lost", "also lost"}
    np.testing.assert_allclose(table["q_specific"], false_discovery_control(table["p_specific"]))
    ((copy, best),) = table["represented_by"].dropna().items()
    assert {copy, best} == {"lost", "most of lost"}
    assert table.loc[best, "p_specific"] <= table.loc[copy, "p_specific"]
    names = list(MEMBERS)
    two = replace(extracted, settings=settings_with(screen={"details": 2}))
    assert {names[record.index] for record in detailed(two, study_wide.records)} == {
        best,
        "also lost",
    }
    assert len(detailed(extracted, study_wide.records)) == len(MEMBERS)

    assert study_wide.background.share_differing > 0.9
    assert study_wide.background.share_p_value <= 0.05
    assert study_wide.factors[0].stronger_in == "yes"
    assert study_wide.background.sets == 300


def test_without_a_batch_few_random_sets_differ_at_any_number_of_threads():
    table, _, study_wide = analysed(changed_study(batch=False))
    assert study_wide.background.share_differing <= 0.2
    again, _, twice = analysed(changed_study(batch=False), threads=2)
    assert again.equals(table)
    assert twice.background.share_p_value == study_wide.background.share_p_value


@pytest.mark.parametrize(
    ("genes", "changes", "reason"),
    [(100, {}, "the table has 100 usable genes"), (600, {"background": {"enabled": False}}, "off")],
)
def test_without_a_background_the_columns_are_empty_and_it_says_why(genes, changes, reason):
    members = {name: MEMBERS[name] for name in list(MEMBERS)[:3]}
    table, _, study_wide = analysed(changed_study(False, genes), members, **changes)
    assert table[["p_specific", "q_specific"]].isna().all(axis=None)
    assert table["effect"].notna().all() and table["represented_by"].notna().sum() == 1
    assert study_wide.background is None and reason in study_wide.no_background


def test_a_pathway_too_large_for_the_table_goes_without_and_stops_no_other():
    members = {"small": range(20), "large": range(120)}
    with pytest.warns(OmegadiffWarning, match="No p_specific for 'large'"):
        table, _, _ = analysed(changed_study(False, 300), members)
    assert table["p_specific"].notna().to_dict() == {"small": True, "large": False}


def with_scores(scores, **changes):
    """The tested study, in which every pathway differs, with these scores against random sets."""
    settings = settings_with(**changes)
    extracted = Extracted(changed_study(batch=True), as_pathways(MEMBERS), settings)
    tested = {r.index: replace(r, specific_score=scores[r.index]) for r in run_tests(extracted, 1)}
    return extracted, dict(sorted(tested.items()))


def settle(parts, records, threads):
    lined_up = [[own[index] for own in records] for index in sorted(records[0])]
    return [
        dict(enumerate(own)) for own in zip(*with_specific(parts, lined_up, threads), strict=True)
    ]


def draws_of(records):
    return [record.outcome("permutation").resamples for record in records.values()]


def test_only_a_pathway_that_its_floor_keeps_from_standing_out_gets_more_draws():
    extracted, tested = with_scores([6, 2, 0, 0, 0, -1])
    (alone,) = settle([extracted], [tested], 1)
    assert draws_of(alone) == [399, *[99] * 5]
    assert [r.p_specific for r in alone.values()][:3] == pytest.approx([1 / 400, norm.sf(2), 0.5])
    assert alone[0].q_specific == pytest.approx(6 / 400)

    quiet = {index: replace(record, specific_score=0.0) for index, record in tested.items()}
    first, *others = settle([extracted] * 4, [tested, quiet, quiet, quiet], 1)
    assert draws_of(first) == [1599, *[99] * 5] and draws_of(others[0]) == [99] * 6
    assert first[0].q_specific == pytest.approx(24 / 1600)


def test_too_low_a_limit_on_the_draws_is_warned_of():
    extracted, tested = with_scores([6, 0, 0, 0, 0, 0], screen={"max_resamples": 99})
    with pytest.warns(OmegadiffWarning, match="1 of the pathways might stand out.*max_resamples"):
        assert settle([extracted], [tested], 1)[0][0].q_specific == pytest.approx(0.06)


def test_pathways_that_tie_at_the_floor_go_by_their_score():
    extracted, tested = with_scores([5, 7, 6, 0, 0, 0])
    ranked = with_q_values(extracted, list(tested.values()), 1)
    best = sorted(ranked, key=lambda record: record.priority)[:3]
    assert [(r.index, r.p_specific) for r in best] == [(1, 0.01), (2, 0.01), (0, 0.01)]


def test_no_score_makes_a_pathway_stand_out_that_does_not_differ():
    extracted = Extracted(changed_study(batch=False), as_pathways(MEMBERS), settings_with())
    tested = {r.index: replace(r, specific_score=9.0) for r in run_tests(extracted, 1)}
    (settled,) = settle([extracted], [tested], 1)
    assert all(r.p_specific == r.outcome("permutation").pvalue for r in settled.values())
    assert settled[3].q_specific > 0.05


def test_a_changed_pathway_beats_random_sets_in_subsamples_and_a_quiet_one_does_not():
    extracted = Extracted(changed_study(batch=False), as_pathways(MEMBERS), settings_with())
    subsamples = [np.flatnonzero(np.arange(160) % 5 != left_out) for left_out in range(2)]
    changed, quiet = compare_in_subsamples(extracted, [0, 3], subsamples).T
    assert (changed < 0.001).all() and (quiet > 0.05).all()
