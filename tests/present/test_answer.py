"""What comes first, on the page and in the terminal."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.simulated_results import (
    simulated_detail,
    simulated_partners,
    simulated_result,
    simulated_settings,
    with_background,
    with_modules,
)

from omegadiff._analysis.gather import _outlier_warnings
from omegadiff._analysis.verdicts import judge, ranked_pathways
from omegadiff._present.answer import all_warnings, answer_of
from omegadiff._present.headline import headline
from omegadiff._present.pathway_sentences import random_sets
from omegadiff._present.words import probability
from omegadiff._results.modules import Retest

DETAILS = [simulated_detail(12, 10 + number, f"P{number}", seed=number) for number in range(7)]


def study(standing_out, share=0.77, **changes):
    """Of 20 pathways, P0 to P6 differ."""
    return with_background(simulated_result(DETAILS, 20, **changes), standing_out, share)


def answer(result):
    return answer_of(result, judge(result))


def said(result):
    return " ".join(headline(result).split())


def leading(result):
    return [lead.name for lead in answer(result).pathways]


def test_what_the_user_named_is_answered_before_the_modules():
    one = simulated_result([], 1, partners=[simulated_partners("NQO1")])
    text = said(with_modules(one, 3))
    order = ["T (33 samples) against B", "that Simulated null", "A module of", "NQO1:", "M1 "]
    assert sorted(order, key=text.index) == order
    always = simulated_settings(screen={"always": ["null:9", "P3"]})
    named = answer(with_modules(study(2, settings=always), 3)).asked
    assert [lead.name for lead in named] == ["P3", "Simulated null pathway 9"]


def test_with_only_a_gene_to_test_the_title_is_of_that_gene():
    told = answer(simulated_result([], partners=[simulated_partners("NQO1")]))
    assert "NQO1" in told.title[0] and told.limits == []


def test_a_change_that_most_modules_share_comes_before_any_one():
    text = said(with_modules(study(2), 5, tighter=0))
    assert text.index("Most gene modules are looser") < text.index("mixture") < text.index("M1:")
    assert text.index("Most gene modules are looser") < text.index("M1 ")


def test_a_module_that_fails_a_retest_is_told_as_in_doubt():
    result = with_modules(study(0), 2)
    assert "doubt" not in said(result)
    result.modules.found[0].retests.append(Retest("batch", (0.3, 0.31), 0.8, holds=False))
    assert ", in doubt M2" in said(result) and "In doubt: with batch as a" in said(result)


def test_the_title_leads_with_whatever_was_found():
    assert answer(with_modules(study(2), 1)).title[0].startswith("A module of")
    assert answer(with_modules(study(2), 0)).title[0].startswith("7 of 20 pathways")
    assert answer(study(0)).title[0].endswith("none clearly stands out from those.")


def test_merely_differing_is_a_finding_only_where_random_sets_do_not():
    assert leading(study(2)) == ["P0", "P1"]
    assert leading(study(2, share=0.06)) == ["P0", "P1", "P2"]
    assert leading(with_modules(study(0), 1)) == []


def test_one_change_is_told_once_and_never_under_a_pathway_that_is_no_finding():
    result = study(3)
    result.pathways.loc[1, "represented_by"] = "P0"
    assert leading(result) == ["P0", "P2"]
    result.pathways.loc[1, "represented_by"] = "P5"
    assert leading(result) == ["P0", "P1", "P2"]


def test_random_sets_are_no_finding_where_no_pathway_differs():
    texts = set()
    for p_value in (0.01, 0.2):
        result = with_background(simulated_result([], 50), 0, share=0.16)
        result = replace(result, background=replace(result.background, share_p_value=p_value))
        texts.add((said(result), random_sets(result, 0.05)))
    ((text, sets),) = texts  # the same share reads the same
    assert "No clear evidence that any of 50" in text and "random" not in text
    assert "16% had p ≤ 0.05" in sets


def test_few_donors_are_asked_for_more_donors_and_not_for_fewer_tests():
    record = replace(study(0).record, cells=True, unit_column="Donor", where={"type": ["B cells"]})
    result = simulated_result(
        [], 50, (900, 700), units=(8, 8), record=record, least_p_value=1 / 128
    )
    text = said(result)
    assert "(700 cells from 8 donors)" in text and "where type is B cells" in text
    assert "Nearest to passing: Simulated null pathway" in text and "Only more donors" in text
    assert "fewer pathways" not in text and "samples" not in text


def test_a_list_of_genes_is_not_called_by_its_files_name():
    settings = simulated_settings(pathways={"genes": "mine.xlsx"})
    result = simulated_result([simulated_detail(0, 5, "mine")], settings=settings)
    assert answer(result).title == ["The gene set is wired differently in T than in B."]


def test_the_terminals_answer_fits_its_window_and_is_safe():
    details = [replace(each, name=f"Pathway\x1b[2J\n{each.name}") for each in DETAILS]
    result = with_modules(with_background(simulated_result(details, 40), 5), 9)
    lines = headline(replace(result, partners=[simulated_partners("NQO1")])).splitlines()
    assert len(lines) <= 24 and all(line.isprintable() and len(line) <= 80 for line in lines)


def test_each_warning_is_told_once_and_those_left_out_are_counted():
    details = [replace(each, warnings=["a", "path end"]) for each in DETAILS[:2]]
    result = simulated_result(details, warnings=list("abcdefg"))
    assert all_warnings(result) == {each: [] for each in "abcdefg"} | {"path end": ["P0", "P1"]}
    assert said(result).count("Warning for") == 6
    assert said(result).endswith("The report lists 2 more warnings.")


def test_tied_pathways_keep_the_order_of_their_table():
    result = simulated_result(DETAILS[:2])
    result.pathways["significant_edges"] = [1, 5]
    assert list(ranked_pathways(result)["pathway"]) == ["P0", "P1"]


@given(st.floats(1e-16, 1) | st.floats(0.049, 0.051))
def test_rounding_never_moves_a_probability_across_the_level(value):
    written = float(probability(value, 0.05))
    assert (written <= 0.05) == (value <= 0.05)
    assert written == pytest.approx(value, rel=0.05, abs=0)


def test_a_p_value_is_never_written_as_zero():
    assert probability(0.0) == "<1e-16"


def test_a_share_of_outliers_in_a_group_is_a_warning_and_a_stray_one_is_not():
    pca = pd.DataFrame({"group": np.repeat(["B", "T"], [90, 30]), "outlier": False})
    pca.loc[0, "outlier"] = True
    assert _outlier_warnings(pca) == []
    pca.loc[110:, "outlier"] = True
    (warning,) = _outlier_warnings(pca)
    assert "flags 10 of the 30 samples of T as far" in warning and "normal_scores" not in warning
