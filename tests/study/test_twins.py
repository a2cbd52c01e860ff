"""Simulated studies kept beside the clone, each with one fault and a twin that lacks it."""

import re
from pathlib import Path

import pandas as pd
import pytest
import yaml
from support.inputs import Inputs, prepared

from omegadiff._errors import caught_warnings

pytestmark = pytest.mark.shared

# What the warning says; or nothing, where the study must be read as its twin is.
EXPECTED = {
    "combat-unbalanced": r"'batch' is spread unevenly and is no covariate.*factor\(batch\)",
    "covariate-90-plus": r"age_death has bounds .*'90\+'",
    "covariate-missing-code": "age is 999 in 'S008', 'S059', 'S082'",
    "covariate-mixed-units": "",
    "dates-as-numbers": "into dates. Read '44806 as SEPT2'",
    "globin-tpm": "overall level.*'HBA1', 'HBB', 'HBA2'",
    "imputed-proteins": "look imputed.*more so in 'treated'.*with its gaps",
    "numbered-plex": r"write factor\(plex\)",
    "outer-join-zeros": "block of zeros.*24 genes.*15 samples",
    "overlapping-metacells": "look related.*6 and 6 units.*groups.units",
    "retired-symbols": "Only 6 of the 16 genes of 'SET_01'.*'AARS'.*dataset.organism",
    "same-patient-twice": "look related.*25 and 25 units.*groups.units",
    "sex-genes": "sex, as the Y genes",
    "trait-with-unit": "",
}


@pytest.mark.parametrize("case", EXPECTED)
def test_the_fault_is_read_rightly_or_named(shared, monkeypatch, tmp_path, case):
    monkeypatch.chdir(shared / "twins" / case)
    config = yaml.safe_load(Path("study.yaml").read_text())
    analyses = {each["name"]: each for each in config["analyses"]}
    inputs, said, adjusted = Inputs(tmp_path), {}, {}
    for name in ("study", "clean"):
        asked = analyses[name]
        with caught_warnings() as messages:
            data = inputs.dataset(**asked["dataset"])
            study = prepared(data, asked["dataset"], asked["groups"], asked.get("covariates", []))
            inputs.match(study, **asked["pathways"])
        said[name] = [message for message in messages if not message.startswith("Left out")]
        trait = study.contrast.trait
        adjusted[name] = trait.values.to_frame() if trait else study.contrast.adjusted_for
    assert said["clean"] == []
    assert re.search(EXPECTED[case] or "^$", " ".join(said["study"]))
    if not EXPECTED[case]:
        pd.testing.assert_frame_equal(adjusted["study"], adjusted["clean"])
