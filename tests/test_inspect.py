from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from support import simulated_geo as sim
from support.inputs import Inputs, prepared
from support.loopback import Mirror

from omegadiff._inspect import inspect_study
from omegadiff._settings.locations import Mirrors
from omegadiff._study.suggest import suggest_groups

EXAMPLE = Path(__file__).parents[1] / "examples/leukemia"


@pytest.fixture
def mirror():
    with Mirror() as server:
        yield server


@pytest.fixture
def inspect(tmp_path, mirror):
    mirrors = Mirrors(**mirror.mirrors)

    def inspect(target, **options):
        return inspect_study(target, mirrors=mirrors, downloads=tmp_path, **options)

    return inspect


def run(text, folder):
    """Takes the printed config through the input steps."""
    config = yaml.safe_load(text[text.index("analyses:") :])
    (analysis,) = config["analyses"]
    inputs, dataset = Inputs(folder, config["mirrors"]), analysis["dataset"]
    study = prepared(inputs.dataset(**dataset), dataset, analysis["groups"], [])
    (pathway,) = inputs.match(study, **analysis["pathways"])
    return study.contrast.labels, len(study.reference), len(study.case), len(pathway.used)


def test_an_accession(inspect, mirror, tmp_path):
    sim.simulated_gds2771(rows=200).serve(mirror)
    text = inspect("gds2771")
    assert "'cancer' (97), 'no cancer' (90), 'suspect cancer' (5)" in text
    assert "GPL96" in text and "log (detected)" in text
    assert run(text, tmp_path) == (("no cancer", "cancer"), 90, 97, 20)


def test_a_table(inspect, tmp_path):
    text = inspect(EXAMPLE / "expression.tsv.gz", samples=EXAMPLE / "samples.tsv")
    assert "'M' (83), 'F' (42); empty (3)" in text
    assert run(text, tmp_path) == (("B", "T"), 95, 33, 20)


@pytest.mark.parametrize(
    ("attribute", "cells", "labels"),
    [
        ("title", [f"{word}_{n}" for word in ("KO", "WT") for n in range(6)], ("wt", "ko")),
        (
            "title",
            [f"{w}Smoker {n}" for w in ("Current", "Never") for n in range(6)],
            ("never", "current"),
        ),
        (
            "title",
            [f"{w}_{n}" for w in ("treated", "untreated") for n in range(6)],
            ("untreated", "treated"),
        ),
        ("characteristics_ch1", ["ill: yes"] * 6 + ["ill: no"] * 6, ("no", "yes")),
        ("characteristics_ch1", ["x: {a}, #b"] * 6 + ["x: 007"] * 6, ("{a}, #b", "007")),
    ],
)
def test_a_series_on_two_platforms(inspect, mirror, tmp_path, attribute, cells, labels):
    values = np.random.default_rng(0).normal(8, 1, (30, 12))
    rows = [(attribute, cells), ("characteristics_ch1", ["sex: F", "sex: M"] * 6)]
    for platform in ("GPL1", "GPL2"):
        matrix = sim.series_matrix("GSE1", [str(n) for n in range(30)], values, rows, platform)
        mirror.add_geo(f"GSE1-{platform}_series_matrix.txt.gz", matrix)
    text = inspect("GSE1")
    assert text.startswith("Platforms:\n  GPL1\n  GPL2\n")
    assert run(text, tmp_path) == (labels, 6, 6, 20)


@pytest.mark.parametrize("flag", ["Outlier", "QCStatus", "passed_qc", "Excluded", "Rerun"])
@pytest.mark.parametrize("design", ["TBStatus", "TB"])
def test_a_check_of_quality_is_not_offered_as_the_groups(flag, design):
    sheet = pd.DataFrame({flag: ["Yes"] * 5 + ["No"] * 55, design: ["PTB", "LTBI"] * 30})
    assert suggest_groups(sheet.rename("GSM{}".format))["column"] == design


def test_a_study_without_groups_says_so(inspect):
    text = inspect(EXAMPLE / "expression.tsv.gz")
    assert "--samples" in text and "fill in the groups" in text


def test_a_probe_table_is_used_and_carried_into_the_config(inspect, tmp_path):
    files = {"samples": EXAMPLE / "samples.tsv", "annotation": EXAMPLE / "probes.tsv"}
    text = inspect(EXAMPLE / "expression.tsv.gz", **files)
    assert "probes.tsv}" in text and "_at" not in text[text.index("analyses:") :]
    assert "paired" not in text
    assert run(text, tmp_path) == (("B", "T"), 95, 33, 20)


@pytest.mark.shared
def test_a_real_data_set_is_offered_its_pairs_and_no_genbank_records(inspect, shared):
    text = inspect(shared / "data/geo/GDS507.soft.gz")
    assert "add pairs: individual to groups" in text
    assert "AI565054" not in text
