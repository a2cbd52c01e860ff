import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.simulated_results import (
    simulated_detail,
    simulated_result,
    simulated_settings,
    with_background,
)

from omegadiff._analysis.evidence_order import ranked_genes
from omegadiff._analysis.gather import _outlier_warnings
from omegadiff._analysis.verdicts import judge, ranked_pathways, with_verdicts
from omegadiff._present import analysis_sentences, evidence_sentences
from omegadiff._present.analysis_sentences import all_warnings
from omegadiff._present.core_sentences import paragraph
from omegadiff._present.headline import headline
from omegadiff._present.pathway_sentences import sparse_or_dense, what_passes
from omegadiff._present.words import probability
from omegadiff._stats.pathway_tests import TESTS, PathwayTest

NAN = np.nan


def said_by(sentences):
    return lambda result: sentences(result, judge(result))


verdict, certainty = map(said_by, [analysis_sentences.verdict, analysis_sentences.certainty])
which_p_value, floors = map(said_by, [evidence_sentences.which_p_value, evidence_sentences.floors])


def result_with(p_value, q_value, **columns):
    result = simulated_result([], len(p_value))
    names = [f"P{number}" for number in range(len(p_value))]
    values = {"pathway": names, "p_value": p_value, "q_value": q_value} | columns
    return dataclasses.replace(
        result, pathways=with_verdicts(result.pathways.assign(**values), 0.05)
    )


@pytest.mark.parametrize(
    ("q_values", "expected"),
    [
        ([0.01, 0.05, 0.051], "2 of 3 pathways are wired differently in T than in B."),
        ([0.01, 0.5, NAN], "1 of 2 tested pathways is wired differently in T than in B."),
        ([0.01, 0.02], "All 2 pathways are wired differently in T than in B."),
        (
            [0.2, 0.5],
            "No clear evidence that any of 2 pathways is wired differently in T than in B.",
        ),
        ([NAN, 0.01], "P1 is wired differently in T than in B."),
        ([0.3], "No clear evidence that P0 is wired differently in T than in B."),
        ([NAN], "No pathway could be tested."),
    ],
)
def test_the_verdict_follows_the_q_values(q_values, expected):
    assert verdict(result_with(np.array(q_values) / 2, q_values)) == expected


def test_a_small_p_value_with_a_large_q_value_is_only_a_lead():
    text = " ".join(certainty(result_with([0.03, 0.5, NAN], [0.06, 0.5, NAN])))
    assert "the smallest q-value is 0.06" in text
    assert "1 pathway would pass: a lead at most" in text
    assert "1 pathway could not be tested" in text
    assert "resamples" not in text


def test_a_p_value_at_its_floor_is_explained():
    passed = result_with([0.001, 0.002], [0.002, 0.002])
    assert "for 1 pathway is the smallest that this many permutations" in floors(passed)[-1]
    hidden = result_with([0.1, 0.5], [0.2, 0.5], resamples=9)
    assert "raise test.resamples" in certainty(hidden)[-1]
    screen = dataclasses.replace(hidden, screened=True)
    assert "raise screen.max_resamples" in certainty(screen)[-1]


@pytest.mark.parametrize(
    ("permutation", "bootstrap", "largest", "expected"),
    [
        (0.01, 0.5, 0.01, "The bootstrap misses 1 pathway"),
        (0.5, 0.01, 0.5, "The bootstrap flags 1 pathway"),
        (0.5, 0.5, 0.01, "The max test flags 1 pathway"),
        (0.01, 0.01, 0.5, "The max test misses 1 pathway"),
        (0.01, 0.01, 0.01, "agree with it"),
        (0.01, NAN, 0.01, "what chance looks like"),
    ],
)
def test_each_disagreement_is_named(permutation, bootstrap, largest, expected):
    result = result_with(
        [permutation],
        [permutation],
        p_permutation=permutation,
        p_multiplier=bootstrap,
        p_max=largest,
    )
    sentences = which_p_value(result)
    assert sentences[0].startswith("Trust the permutation")
    assert expected in sentences[-1]


def test_a_design_too_small_to_find_anything_says_so():
    result = dataclasses.replace(result_with([0.0625, 0.5], [0.125, 0.5]), least_p_value=1 / 16)
    result.pathways["resamples"] = 15
    assert verdict(result).startswith("There are too few samples to tell")
    assert verdict(result) in headline(result)
    text = " ".join(certainty(result))
    assert "no p-value can be under 0.062" in text
    assert "resamples" not in text  # more draws would not help
    bootstrap = simulated_settings(test={"calibration": "multiplier"})
    assert "too few" not in verdict(dataclasses.replace(result, settings=bootstrap))


def test_a_design_too_small_for_so_many_pathways_says_how_many_must_pass():
    result = simulated_result([], 200, least_p_value=1 / 32)  # 125 / 200 * 0.05 = 1 / 32
    assert "only if at least 125 do" in " ".join(certainty(result))
    assert "relabelled" not in " ".join(certainty(simulated_result([], 200, least_p_value=1e-6)))


def test_the_evidence_says_which_p_value_respects_the_design():
    for changes, expected in [({"paired": True}, "pairing"), ({"units": (6, 7)}, "units")]:
        text = " ".join(which_p_value(simulated_result([], 3, **changes)))
        assert f"respects the {expected}, whereas" in text
    assert "respects" not in " ".join(which_p_value(simulated_result([], 3)))


def test_an_answer_from_the_bootstrap_says_so():
    settings = simulated_settings(test={"calibration": "multiplier"})
    first = which_p_value(simulated_result([], 3, settings=settings))[0]
    assert "rests on the multiplier bootstrap" in first


@pytest.mark.parametrize(
    ("few", "many", "differs", "expected"),
    [
        (0.001, 0.3, True, "looks sparse"),
        (0.001, 0.03, True, "looks sparse"),
        (0.3, 0.001, True, "looks dense"),
        (0.001, 0.001, True, "Both ends"),
        (0.2, 0.2, True, "between sparse and dense"),
        (0.03, 0.5, False, "Neither"),
    ],
)
def test_the_grid_is_read_by_its_corners_in_any_order(few, many, differs, expected):
    grid = pd.DataFrame([[0.5, few], [many, 0.5]], index=[10, 500], columns=[1, np.inf])
    for pvalues in (grid, grid.iloc[::-1, ::-1]):
        detail = dataclasses.replace(simulated_detail(0, 5), pvalues=pvalues)
        assert expected in sparse_or_dense(detail, differs, 0.05)


def test_a_change_in_a_handful_of_pairs_is_sparse_though_no_single_one_stands_out():
    grid = pd.DataFrame([[0.001, 0.15], [0.04, 0.15]], index=[10, 2000], columns=[1, np.inf])
    detail = dataclasses.replace(simulated_detail(0, 5), pvalues=grid)
    assert "looks sparse" in sparse_or_dense(detail, True, 0.05)


def test_genes_that_were_not_tested_are_not_said_to_fail():
    detail = simulated_detail(30, 20)
    assert what_passes(detail).startswith(f"{detail.genes.significant.sum()} genes pass")
    detail.genes["significant"] = False
    assert what_passes(detail).startswith("No single gene passes")
    detail.genes["q_value"] = NAN
    assert "tested only with edges.method: permutation" in what_passes(detail)


def test_a_direct_pair_is_named_whole_unless_the_core_holds_it():
    probe = "GGT1/GGT2/GGT3P/GGTLC1/GGTLC2/GGTLC3"
    detail, row = simulated_detail(1, ["A", "B", "C", probe]), {"found": True, "q_specific": NAN}

    def with_direct(pair):
        alone = np.arange(6) == pair
        correlations = np.full(6, 0.3), np.full(6, 0.93)
        changes = {"direct": alone, "q_values": 1.0 - alone, "correlations": correlations}
        return dataclasses.replace(detail, pairs=dataclasses.replace(detail.pairs, **changes))

    told = f"A and {probe} changes with the other genes allowed for (r = 0.30 in B and 0.93 in T)"
    assert told in paragraph(with_direct(2), row, 0.05)
    assert "The link" not in paragraph(with_direct(1), row, 0.05)


def test_the_core_heads_the_gene_table():
    detail = simulated_detail(30, 20)
    genes = ranked_genes(detail)
    assert set(genes["gene"][: len(detail.core.genes)]) == set(detail.core.genes)
    assert genes.groupby("core")["q_value"].is_monotonic_increasing.all()


def test_a_pathway_that_only_differs_is_not_called_close_to_standing_out():
    result = with_background(result_with([0.001, 0.1, 0.07], [0.003, 0.1, 0.1]), 0)
    result.pathways[["p_specific", "q_specific"]] = [[0.93, 0.93], [0.1, 0.2], [0.07, 0.2]]
    text = headline(result)
    assert "Only differs: P0  q = 0.003, q_specific = 0.93" in text and "Close" not in text


def test_a_further_test_gets_its_sentence(monkeypatch):
    monkeypatch.setitem(TESTS, "trace", PathwayTest("trace", "Trace test", "", ""))
    result = result_with([0.01], [0.01], p_permutation=0.01, p_trace=0.5)
    text = " ".join(which_p_value(dataclasses.replace(result, paired=True)))
    assert "The trace test misses 1 pathway that the permutation finds." in text
    assert "the bootstrap, the max test and the trace test" in text


def test_tied_pathways_keep_the_order_of_their_table():
    result = result_with([0.001, 0.001], [0.001, 0.001], significant_edges=[1, 5])
    assert list(ranked_pathways(result)["pathway"]) == ["P0", "P1"]


def test_a_list_of_genes_is_not_called_by_its_files_name():
    settings = simulated_settings(pathways={"genes": "mine.xlsx"})
    result = simulated_result([simulated_detail(0, 5, "mine")], settings=settings)
    assert verdict(result) == "The gene set is wired differently in T than in B."


def test_each_warning_is_listed_once_with_its_pathways():
    details = [
        dataclasses.replace(simulated_detail(0, 5, name), warnings=["small", "path end"])
        for name in "XY"
    ]
    result = simulated_result(details, warnings=["small"])
    assert all_warnings(result) == {"small": [], "path end": ["X", "Y"]}


def test_the_headline_is_short_and_safe_for_a_terminal():
    details = [simulated_detail(8, 10, f"Pathway\x1b[2J\n{i}", seed=i) for i in range(7)]
    lines = headline(simulated_result(details, 40, warnings=["small"])).splitlines()
    assert lines[:2] == [
        "Warning for simulated: small",
        "simulated: 7 of 40 pathways are wired differently in T than in B.",
    ]
    assert all(line.isprintable() and "q = 0.004" in line for line in lines[2:7])
    assert lines[7:] == [
        "    and 2 more in the report",
        f"  Pathway [2J 0: {paragraph(details[0], {'found': True, 'q_specific': NAN}, 0.05)}",
        "  Not compared with random gene sets. The study has too few other genes.",
    ]


def test_the_headline_counts_the_warnings_that_it_leaves_out():
    detail = dataclasses.replace(simulated_detail(), warnings=["path end"])
    assert headline(simulated_result([detail])).endswith("The report lists 1 warning.")
    text = headline(simulated_result([detail], warnings=list("abcdefg")))
    assert text.count("Warning for") == 6
    assert text.endswith("The report lists 2 more warnings.")


def test_the_headline_of_no_finding_gives_the_nearest_and_the_untested():
    text = headline(result_with([0.4, 0.2, NAN], [0.4, 0.4, NAN], note=["", "", "too few genes"]))
    assert "P1  q = 0.4, p = 0.2. That is not proof of no difference." in text
    assert "Not tested: P2. too few genes" in text


@given(st.floats(1e-16, 1) | st.floats(0.049, 0.051))
def test_rounding_never_moves_a_probability_across_the_level(value):
    written = float(probability(value, 0.05))
    assert (written <= 0.05) == (value <= 0.05)
    assert written == pytest.approx(value, rel=0.05, abs=0)


def test_a_p_value_is_never_written_as_zero():
    assert probability(0.0) == "<1e-16"


def test_a_share_of_outliers_in_a_group_is_a_warning_and_a_stray_one_is_not():
    pca = pd.DataFrame({"group": ["B"] * 90 + ["T"] * 30, "outlier": False})
    pca.loc[0, "outlier"] = True
    assert _outlier_warnings(pca) == []
    pca.loc[110:, "outlier"] = True
    (warning,) = _outlier_warnings(pca)
    assert "flags 10 of the 30 samples of T as far" in warning and "normal_scores" not in warning
