import io
import sys
import warnings

import pandas as pd
import pytest
from support.in_memory import GROUPS, SETS, arrays, compared
from support.workflow import read_table

import omegadiff as od
from omegadiff._api import session

DATA, SHEET = arrays()


@pytest.fixture(scope="module")
def result():
    return compared(DATA, SHEET)


def test_from_memory_no_file_is_written_and_nothing_given_is_changed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data, sheet = DATA.copy(), SHEET.copy()
    assert compared(data, sheet).pathways["pathway"][0] == "linked"
    assert not list(tmp_path.iterdir()) and data.equals(DATA) and sheet.equals(SHEET)


def test_paths_long_tables_and_threads_change_no_number(result, tmp_path):
    DATA.T.to_csv(tmp_path / "values.csv")
    SHEET.to_csv(tmp_path / "sheet.csv")
    long = pd.Series(SETS).explode().rename_axis("set").reset_index(name="gene")
    other = compared(tmp_path / "values.csv", tmp_path / "sheet.csv", long, threads=2)
    pd.testing.assert_frame_equal(other.pathways, result.pathways)


def test_details_on_request_are_those_of_a_run_that_detailed_the_pathway(result):
    assert pd.isna(result.pathways.set_index("pathway")["folder"]["quiet"])
    wider = compared(DATA, SHEET, screen={"details": 1}, pathways={"select": ["quiet"]})
    asked, written = result.details("QUIET").genes, wider.details("quiet").genes
    pd.testing.assert_frame_equal(
        asked[["gene", "rewiring", "q_value"]], written[["gene", "rewiring", "q_value"]]
    )


def test_editing_the_table_changes_nothing_that_is_saved(tmp_path):
    own = compared(DATA, SHEET)
    own.pathways.drop(index=0, inplace=True)
    assert own.save(tmp_path).is_file() and len(read_table(tmp_path / "pathways.tsv")) == 2


def test_it_prints_its_answer_and_names_stay_text_in_a_notebook():
    own = compared(DATA, SHEET, {"<b>linked</b>": SETS["linked"]})
    assert "<b>linked</b>" in repr(own) and "yes" in repr(own)
    assert "&lt;b&gt;linked" in own._repr_html_() and "<b>" not in own._repr_html_()


def test_a_warning_comes_once_from_the_callers_line_and_stays_with_the_result():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        own = compared(DATA[18:42], SHEET[18:42])
    (small,) = [each for each in caught if "Small groups" in str(each.message)]
    assert small.category is od.OmegadiffWarning and small.filename.endswith("in_memory.py")
    assert "tests" in small.filename and str(small.message) in own.warnings


def test_a_terminal_sees_progress(monkeypatch):
    screen = type("Screen", (io.StringIO,), {"isatty": lambda self: True})()
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(session, "_QUIET_FOR", 0)
    compared(DATA, SHEET)
    assert "Test the pathways |" in screen.getvalue()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"covariate": ["age"]}, "no setting 'covariate'. Did you mean 'covariates'"),
        ({"groups": {"column": "ill", "case": "yes"}}, "^groups needs 'reference'"),
        ({"groups": None}, "^compare needs 'groups'"),
        ({"test": {"alpha": 2}}, "test.alpha is 2"),
        ({"dataset": {"file": "other.tsv"}}, "dataset.file is given twice"),
        ({"sets": "halmark"}, "Did you mean 'hallmark'"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_a_wrong_argument_is_named(changes, message):
    with pytest.raises(od.OmegadiffError, match=message):
        compared(DATA, SHEET, **changes)


def test_an_unknown_or_untested_pathway_is_explained():
    own = compared(DATA, SHEET, SETS | {"tiny": ["G1", "G2"]})
    with pytest.raises(od.OmegadiffError, match="Did you mean 'linked'"):
        own.details("linkd")
    with pytest.raises(od.OmegadiffError, match="'tiny' was not tested"):
        own.details("tiny")


def test_cohorts_from_memory_may_share_row_numbers_but_not_samples(result):
    first, second = (compared(*(t.reset_index(drop=True) for t in arrays(s))) for s in (5, 6))
    with pytest.warns(od.OmegadiffWarning, match="taken to be different samples"):
        both = od.combine({"one": first, "two": second})
    assert set(both.details("quiet").genes["part"]) == {"one", "two"}
    with pytest.raises(od.OmegadiffError, match="same values"):
        od.combine({"one": result, "again": result})


def test_cohorts_that_cannot_be_joined_are_refused(result):
    turned = compared(*arrays(5), groups=GROUPS | {"reference": "yes", "case": "no"})
    strict = compared(*arrays(5), test={"alpha": 0.02, "resamples": 199})
    for other, message in [(turned, "Swap reference"), (strict, "test.alpha"), (DATA, "must be")]:
        with pytest.raises(od.OmegadiffError, match=message):
            od.combine({"one": result, "two": other})
    with pytest.raises(od.OmegadiffError, match="cannot name a folder"):
        od.combine({"one": result, "../two": result})


@pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")
@pytest.mark.parametrize(("statistic", "warned"), [("whitened", False), ("combined", True)])
def test_units_of_unequal_size_get_a_warning_if_the_statistic_cannot_bear_them(statistic, warned):
    data, sheet = arrays()
    sheet["donor"] = [f"d{n}" for n in range(20) for _ in range(2 + n % 2 * 2)]
    test = {"resamples": 19, "statistic": statistic}
    result = compared(data, sheet, groups=GROUPS | {"units": "donor"}, test=test)

    assert any("2 to 4 samples each" in text for text in result.warnings) == warned
