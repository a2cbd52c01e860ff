"""The report as a file; test_report_in_browser.py uses it as a reader would."""

import re
from dataclasses import replace

import numpy as np
from support.figures import svg_texts
from support.pages import page_of, words_of
from support.simulated_results import (
    simulated_core,
    simulated_detail,
    simulated_result,
    simulated_settings,
    with_background,
    with_modules,
)

from omegadiff._present.figures import write_figures
from omegadiff._study.record import LeftOut, Record

DETAIL = simulated_detail(5, ["A", "B", "C", "D", "E", "F"])


def with_core(folder, **changes):
    detail = replace(DETAIL, core=simulated_core([*"ABCD"], **changes))
    return page_of(simulated_result([detail], 8), folder)


def test_the_answer_comes_first_and_the_record_is_whole(tmp_path):
    detail = replace(simulated_detail(), warnings=["At the path's end."])
    result = with_background(simulated_result([detail], 3, warnings=["Small groups."]), 0)
    page = page_of(result, tmp_path)
    text = words_of(page)
    assert text.index("1 of 3 pathways is wired differently in T than in B.") < 150
    for expected in [
        "At the path's end. In Wnt signalling.",
        "1: in neither group S900",
        "68: no gene",
        "Values were already logs.",
        "S127 (ringed, and kept in the analysis)",
        "21% 1% Neither batch (62%) HBB, HBA1",
        f"numpy {np.__version__}",
        "ab" * 32,
    ]:
        assert expected in text
    assert page == page_of(result, tmp_path)


def test_the_link_to_more_warnings_leads_to_others_than_are_shown(tmp_path):
    two = words_of(page_of(simulated_result([], 3, warnings=["First.", "Second."]), tmp_path))
    assert two.count("First.") == two.count("Second.") == 1 and "more warning" not in two
    three = words_of(page_of(simulated_result([], 3, warnings=["A.", "B.", "Third."]), tmp_path))
    assert three.index("Read 1 more warning") < three.index("Third.")


def test_a_reversed_gene_is_told_wherever_its_core_is_named(tmp_path):
    text = words_of(with_core(tmp_path, signs=([1, 1, -1, 1],) * 2))
    # In the answer, in the finding and in the paper's paragraph.
    assert text.count("Its core (A, B, C and D)") == text.count("C runs against the others") == 3
    assert "Core: A, B, C (reversed), D." in text


def test_levels_are_told_gene_by_gene_since_their_mean_can_mislead(tmp_path):
    genes = DETAIL.genes.assign(log2_fold_change=[-8.5, 1.2, 1.4, 0.2, 0, 0])
    detail = replace(DETAIL, core=simulated_core([*"ABCD"]), genes=genes)
    text = words_of(page_of(simulated_result([detail]), tmp_path))
    assert "twofold higher in T: B and C. At least twofold lower in T: A." in text


def test_where_there_is_no_clear_core_none_is_named_or_framed(tmp_path):
    page = with_core(tmp_path, confirmed=False)
    assert '"core":0' in page and "There is no clear core." in page
    assert not re.search(r"Its core|Core:|framed|0\.46", words_of(page))


def test_a_core_has_one_pair_of_numbers_and_one_that_reverses_is_not_unchanged(tmp_path):
    text = words_of(with_core(tmp_path, coherence=(0.48, 0.02), measured=(0.61, -0.03)))
    assert "mean r 0.48 in B and 0.02 in T" in text and "0.61 in" not in text and "0.52" not in text
    turned = {"signs": ([1] * 4, [1, 1, -1, -1]), "change": "mixed", "rearranged": True}
    text = words_of(with_core(tmp_path, coherence=(0.4, 0.4), **turned))
    assert "other patterns in T" in text and "In T, C and D run against" in text
    assert "+0.00" not in text


def test_an_effect_is_given_with_its_interval_and_no_claim(tmp_path):
    detail = replace(DETAIL, effect_interval=(-0.004, 0.03))
    text = words_of(page_of(simulated_result([detail]), tmp_path))
    assert "(95% interval \N{MINUS SIGN}0.0040 to 0.0300)" in text and "typically" not in text


def test_the_text_for_a_paper_is_marked_and_has_names_sizes_and_q(tmp_path):
    result = with_modules(simulated_result([DETAIL]), 1)
    paper = words_of(page_of(result, tmp_path)).partition("Text for a paper")[2]
    results, _, legend = paper.partition("Methods")[0].partition("Figure legend")
    for expected in [
        "T (33 samples)",
        "B (95 samples)",
        "Wnt signalling differs (6 genes, q = 0.004)",
    ]:
        assert expected in results
    assert f"{len(result.modules.found[0].genes)} genes, including M1G0" in results
    assert "Module M1" in legend and "B (95 samples) and T (33 samples)" in legend


def test_a_published_edge_rule_comes_with_a_caution(tmp_path):
    for method in ("permutation", "xia"):
        settings = simulated_settings(edges={"method": method})
        page = page_of(simulated_result([DETAIL], settings=settings), tmp_path)
        assert ("more false pairs than their stated rate" in page) == (method == "xia")


def test_missing_values_never_show_as_nan(tmp_path):
    result = simulated_result([DETAIL], 3)
    numbers = ["p_value", "q_value", "p_permutation", "p_multiplier", "p_max", "resamples"]
    result.pathways.loc[2, numbers] = np.nan
    result.pathways["note"] = [None, None, "only 2 genes are measured"]
    text = words_of(page_of(replace(result, screened=True), tmp_path))
    assert "only 2 genes are measured Not tested" in text
    assert not re.search(r"\b(nan|NaN|None%)", text)


def test_cells_and_their_donors_are_called_so_and_counted(tmp_path):
    left_out = [LeftOut("c1, c2, and more", "of another type", 5000)]
    record = Record(cells=True, unit_column="donor", samples_left_out=left_out)
    text = words_of(page_of(simulated_result([], 3, units=(9, 7), record=record), tmp_path))
    assert "33 cells from 7 donors" in text and "5,000: of another type" in text


def test_a_large_screen_stays_small(tmp_path):
    largest = simulated_detail(1500, 250, n=(600, 400))
    details = [replace(largest, folder=f"f{i}", name=f"P{i}") for i in range(2)]
    one, two = (
        len(
            page_of(
                with_background(simulated_result(details[:some], rows, (600, 400)), 1), tmp_path
            )
        )
        for some, rows in ((1, 1000), (2, 1))
    )
    bare = len(page_of(simulated_result([], 1, (600, 400)), tmp_path))
    a_finding = (two - bare) / 2
    a_row = (one - bare - a_finding) / 1000
    assert bare + 20 * a_finding + 17_000 * a_row < 12e6


def test_without_a_gene_test_the_figure_does_not_say_what_passes_it(tmp_path):
    detail = simulated_detail(5, 8)
    detail.genes[["q_value", "significant"]] = np.nan, False
    write_figures(detail, tmp_path, ["svg"])
    assert "gene test" not in " ".join(svg_texts(tmp_path / "network.svg"))
