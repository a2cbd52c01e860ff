"""The joint report's statements, held to its tables across the designs. Studies are simulated."""

import dataclasses
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from support.browser import chromium
from support.cohorts import SETS, analysed, said, simulated
from support.in_memory import GROUPS
from support.joint_browser import check_joint_report
from support.pages import words_of

import omegadiff as od
from omegadiff._present.joint.report import wording
from omegadiff._present.references import cited_in

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")
ODD = "=odd <b>&amp; one/2"  # must stay text in pages and paths
THREE = {"column": "ill", "compare": ["A", "B", "C"]}
BRIEF = {"screen": {"details": 0, "max_resamples": 399}}


@pytest.fixture(scope="module")
def results():
    three = simulated(0, (0, 0, 1), labels=("A", "B", "C"))
    data, tissues = simulated(1, (0, 1, 0, 0), size=64, labels=("no", "yes") * 2)
    tissues["tissue"] = np.repeat([ODD, "liver"], 128)
    tissues.iloc[::32, 1] = "skin"
    cohorts = {"one": analysed(*simulated(2)), "two": analysed(*simulated(3))}
    return {
        "pairs": analysed(*three, **BRIEF, groups=THREE),
        "reference": analysed(*three, **BRIEF, groups=THREE | {"reference": "C"}),
        "rest": analysed(*three, **BRIEF, groups=THREE | {"against": "rest"}),
        "by": analysed(data, tissues, groups=GROUPS | {"by": "tissue"}),
        "alike": od.combine(cohorts),
        "opposed": od.combine(cohorts | {"three": analysed(*simulated(4, (1, 0)))}),
    }


SAID = {  # how it opens, something more of the answer, and something of the Methods
    "pairs": ("every pair of A, B and C", "tighter in C vs A", "differ among themselves"),
    "reference": ("each of A and B against C", "The odd one out is C", "reference was called so"),
    "rest": ("each of A, B and C against the rest", "tighter in C vs the rest", "One set of mod"),
    "by": ("yes against no in each of 2 values of tissue", f"tighter in {ODD}", "made in skin"),
    "alike": ("yes against no in one (60 and 60", "confirmed in", "(Fisher 1932)"),
    "opposed": ("yes against no in one (60 and 60", "opposed in three", "largest of these p-val"),
}


@pytest.mark.parametrize("design", SAID)
def test_the_groups_names_and_the_module_come_before_any_pathway(results, design):
    result = results[design]
    text = said(result)
    assert text.startswith(f"{result.name}: {SAID[design][0]}") and SAID[design][1] in text
    assert text.index("M1 (") < text.index("wired")


@pytest.mark.parametrize("design", SAID)
def test_the_methods_say_what_was_done(results, design):
    result = results[design]
    text = " ".join(" ".join(paragraph) for paragraph in wording(result._summary).methods())
    assert SAID[design][2] in text
    assert ("odd one out" in text) == ("odd_group" in result.pathways)
    assert ("one-sided" in text) == (result.confirmations is not None)
    assert f"from {result.comparisons['resamples'].min():,} " in text
    assert len(cited_in(text)) == len(set(re.findall(r"\([A-Z][^()]* \d{4}\)", text))) >= 2


def test_the_paragraph_for_a_paper_has_the_sizes_the_genes_and_the_tables_figures(results):
    result = results["alike"]
    parts = [part._summary for part in result.parts.values()]
    text = wording(result._summary).paragraph(parts).replace("\N{MINUS SIGN}", "-")
    assert text.startswith("We compared yes against no in one (60 and 60 samples) and two (60")
    for row in result.confirmations.query("same_as.isna()").itertuples():
        assert (
            f"confirmed in {row.tested_in}, from {row.r_reference:z.2f} in no to {row.r_case:z.2f}"
            f" in yes (change {row.r_case - row.r_reference:+.2f}, 95% interval "
            f"{row.change_low:+.2f} to {row.change_high:+.2f}; q = {row.q_value:.2g})"
        ) in text
    assert "core of wired has 4 genes" in text and "with the sign of 1 of them changed" in text
    assert text.count("Found independently in") == 2


def test_the_figure_has_each_findings_change_in_each_cohort(results):
    result = results["alike"]
    ax = od.plot.modules(result, Figure().subplots())
    words = " ".join(text.get_text() for text in ax.texts)
    assert "yes against no" in words and "(inverse)" in words and "confirmed" in words
    rows = result.confirmations.query("same_as.isna()")
    own = (rows["r_case_found"] - rows["r_reference_found"]).to_numpy()
    other = (rows["r_case"] - rows["r_reference"]).to_numpy()
    dots = [each for each in ax.collections if type(each).__name__ == "EllipseCollection"]
    changes = [np.where(rows["found_in"] == cohort, own, other) for cohort in ("one", "two")]
    slopes = [
        np.diff(d.get_offsets()[:, 0]) / np.diff(c) for d, c in zip(dots, changes, strict=False)
    ]
    assert slopes[0] > 0 and slopes[0] == pytest.approx(slopes[1])


def test_cohorts_with_nothing_to_confirm_list_nothing():
    cohorts = {str(n): analysed(*simulated(n, (0, 0), size=20), **BRIEF) for n in (5, 6)}
    text = said(od.combine(cohorts))
    assert "Nothing is confirmed" in text and "confirmed in 5" not in text
    assert "more at q" not in text and "more in the report" not in text


def test_few_donors_are_counted_and_what_they_hold_back_is_named():
    """Each of 7 donors has 20 cells of each type in each state."""
    data, sheet = simulated(7, (0, 1, 0, 0), size=140, labels=("no", "yes") * 2)
    sheet["type"] = np.repeat(["monocytes", "T cells"], 280)
    sheet["donor"] = [f"d{number % 7}" for number in range(len(sheet))]
    sets = SETS | {f"other {n}": [f"G{g}" for g in range(20 * n, 20 * n + 5)] for n in (1, 2, 3)}
    result = analysed(data, sheet, sets, groups=GROUPS | {"by": "type", "units": "donor"}, **BRIEF)
    text = said(result)
    assert "(7 donors in a comparison)" in text and "No clear evidence" in text
    held = [
        each for each in result.warnings if each.startswith("Held back by the number of donors")
    ]
    assert re.search(r"M1 \([^)]*\) in monocytes", held[0]) and "wired in monocytes" in held[1]
    assert all(each.endswith("add more donors.") for each in held)
    for own in (text, *map(said, result.parts.values())):
        assert not re.search("fewer pathways|[Aa]dd (more )?(samples|cells)", own), own


def test_several_groups_answer_for_a_gene_and_say_why_there_are_no_modules():
    data, sheet = simulated(0, (0, 0, 1), labels=("A", "B", "C"))
    result = analysed(data.iloc[:, 180:], sheet, None, groups=THREE, partners=["G220"])
    text, own = said(result), result.parts["c_vs_a"].partners("G220").attrs["changed"]
    assert "needs 200 usable genes" in text and "pathway" not in text and "proof" not in text
    assert own >= 2 and re.search(rf"G220 has changed partners in [^.]*C vs A \({own}\)", text)


def test_a_broad_change_that_a_part_reports_is_told_jointly_too(results):
    joint = results["by"]._summary
    assert "random gene sets differ" not in " ".join(wording(joint).context())
    broad = [dataclasses.replace(joint.parts[0], random_share=0.3), *joint.parts[1:]]
    told = wording(dataclasses.replace(joint, parts=broad, findings=[])).headline()
    assert f"In {broad[0].title}, even random gene sets differ" in " ".join(told.split())


def test_the_pages_work_in_a_browser(results, tmp_path):
    with chromium() as browser:
        for design in ("by", "opposed"):
            report = results[design].save(tmp_path / design)
            assert SAID[design][0] in check_joint_report(browser, report.parent)
            assert said(od.load(report.parent)) == said(results[design])
            # One verdict for a pair, and no core under "the same way", on this page.
            pathways = words_of(report.read_text("utf-8")).split("Whole pathways")[1]
            assert not re.search(r"G\d|tighter|looser", pathways.split("Text for a paper")[0])
    written = pd.read_csv(tmp_path / "by/modules.tsv", sep="\t")
    assert written[["part", "module"]].equals(results["by"].modules[["part", "module"]])
