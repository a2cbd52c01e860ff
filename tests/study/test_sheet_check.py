"""What a dry run can tell from the sample sheet."""

import pytest
from support.inputs import Inputs, tabbed
from support.workflow import omegadiff, simulated_study

from omegadiff._errors import OmegadiffError
from omegadiff._settings.config import Analysis
from omegadiff._settings.messages import checked
from omegadiff._study.sheet_check import check_sheet

SHEET = tabbed([["sample", "state"], ["s1", "control"], ["s2", "treated"]])
CLS = "2 2 1\n# control treated\n0 1\n"
TABLE = tabbed([["gene", "s1", "s2"], ["batch", "x", "y"], ["TP53", 1, 2]])


@pytest.fixture
def check(tmp_path):
    def check(sheet=SHEET, covariates=(), **groups):
        files = Inputs(tmp_path)
        analysis = {
            "name": "study",
            "dataset": {"file": files.write("table", TABLE), "samples": files.write("s", sheet)},
            "groups": {"column": "state", "reference": "control", "case": "treated"} | groups,
            "pathways": {"genes": "all"},
            "covariates": list(covariates),
        }
        check_sheet(checked(Analysis, analysis))

    return check


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"case": "traeted"}, "Did you mean 'treated'"),
        ({"case": "traeted", "sheet": CLS}, "Did you mean 'treated'"),
        ({"column": "stat"}, "Did you mean 'state'"),
        ({"units": "donor"}, "groups.units: the samples have no column"),
        ({"where": {"state": "lung"}}, "groups.where: no sample has 'lung'"),
        ({"covariates": ["factor(age)"]}, "no column 'age'"),
    ],
)
def test_a_wrong_label_or_column_is_caught(check, change, cause):
    with pytest.raises(OmegadiffError, match=cause):
        check(**change)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"sheet": CLS},
        {"covariates": ["batch"]},
        {"column": "batch", "reference": "x", "case": "y"},
        {"column": "batch", "reference": "x", "case": "y", "sheet": CLS},
        {"column": None, "pattern": r"s(\d)", "reference": "1", "case": "2"},
        {"column": "column 2", "sheet": SHEET.partition("\n")[2]},
    ],
)
def test_what_the_run_would_accept_is_not_refused(check, change):
    check(**change)


def test_a_dry_run_ends_on_the_wrong_label(tmp_path):
    analysis = simulated_study(tmp_path, {"A": range(10)})
    analysis["groups"]["case"] = "yess"
    said = omegadiff(tmp_path, {"analyses": [analysis]}, "--dry-run", succeeds=False)
    assert "Did you mean 'yes'" in said
    assert len(said.splitlines()) <= 12
