"""The report as a file; test_report_in_browser.py uses it as a reader would."""

import dataclasses
import re

import numpy as np
from support.figures import svg_texts
from support.pages import page_of, words_of
from support.simulated_results import (
    simulated_detail,
    simulated_result,
    simulated_settings,
    with_background,
)

from omegadiff._present.figures import write_figures
from omegadiff._study.record import LeftOut, Record


def test_the_answer_comes_first_and_the_record_is_whole(tmp_path):
    detail = dataclasses.replace(simulated_detail(), warnings=["At the path's end."])
    result = simulated_result([detail], 3, warnings=["Small groups."])
    page = page_of(result, tmp_path)
    text = words_of(page)
    assert text.index("1 of 3 pathways is wired differently in T than in B.") < 100
    for expected in [
        "No finding is not proof of no difference",
        "An edge is an association",
        "Higher or lower expression is not tested",
        "Small groups.",
        "At the path's end. In Wnt signalling.",
        "1: in neither group S900",
        "68: no gene",
        "FLAT1 (constant in one group)",
        "ABSENT1, ABSENT2",
        "Values were already logs.",
        "kept in the analysis: S127",
        f"numpy {np.__version__}",
        "ab" * 32,
    ]:
        assert expected in text
    assert page == page_of(result, tmp_path)


def test_a_published_edge_rule_comes_with_a_caution(tmp_path):
    for method in ("permutation", "xia"):
        settings = simulated_settings(edges={"method": method})
        page = page_of(simulated_result([simulated_detail()], settings=settings), tmp_path)
        assert ("more false pairs than their stated rate" in page) == (method == "xia")


def test_missing_values_never_show_as_nan(tmp_path):
    detail = simulated_detail()
    detail.edges["stability"] = np.nan
    result = simulated_result([detail], 3)
    numbers = ["p_value", "q_value", "p_permutation", "p_multiplier", "p_max", "resamples"]
    result.pathways.loc[2, numbers] = np.nan
    result.pathways["note"] = [None, None, "only 2 genes are measured"]
    text = words_of(page_of(dataclasses.replace(result, screened=True), tmp_path))
    assert "only 2 genes are measured Not tested" in text
    assert not re.search(r"\b(nan|NaN|None%)", text)


def test_cells_and_their_units_are_called_so_and_counted(tmp_path):
    left_out = [LeftOut("c1, c2, and more", "of another type", 5000)]
    record = Record(cells=True, unit_column="donor", samples_left_out=left_out)
    result = simulated_result([], 3, units=(9, 7), record=record)
    text = words_of(page_of(result, tmp_path))
    for expected in ["33 cells from 7 units", "cells of one donor", "5,000: of another type"]:
        assert expected in text


def test_a_large_screen_stays_under_20_mb(tmp_path):
    largest = simulated_detail(1500, 250, n=(600, 400))
    details = [dataclasses.replace(largest, folder=f"f{i}", name=f"P{i}") for i in range(20)]
    result = with_background(simulated_result(details, 17_000, n=(600, 400), screened=True), 400)
    page = page_of(result, tmp_path)
    assert page.count("<tr") < 10_000  # a browser is slow to read many more
    assert len(page.encode()) < 20e6
    assert page.count("100 of the 1,500 changed pairs") == 20


def test_a_study_of_the_examples_size_stays_under_5_mb_with_any_number_of_edges(tmp_path):
    largest = simulated_detail(400, 200)
    details = [dataclasses.replace(largest, folder=f"f{i}", name=f"P{i}") for i in range(12)]
    assert len(page_of(simulated_result(details), tmp_path).encode()) < 5e6


def test_without_a_gene_test_neither_page_nor_figure_says_what_passes_it(tmp_path):
    detail = simulated_detail(5, 8)
    detail.genes[["q_value", "significant"]] = np.nan, False
    write_figures(detail, tmp_path, ["svg"])
    page = page_of(simulated_result([detail]), tmp_path)
    assert "gene test" not in words_of(page) + " ".join(svg_texts(tmp_path / "network.svg"))


def test_a_report_of_one_pathway_links_the_figure_that_it_does_not_show(tmp_path):
    page = page_of(simulated_result([simulated_detail()]), tmp_path)
    assert 'id="effects"' not in page and 'href="effects.pdf"' in page
