"""Small inputs kept beside the clone, each with its right result."""

import os

import numpy as np
import pytest
import yaml
from support.workflow import snakemake

import omegadiff as od
from omegadiff._analysis.extracted import Extracted
from omegadiff._archive import load

pytestmark = pytest.mark.shared

# The samples of each group, the genes, the scale, and the size of each pathway.
EXPECTED = {
    "cbioportal-clinical-header": (12, 30, "log", [10]),
    "clinical-columns-in-table": (32, 40, "log", [10]),
    "cls-as-samples": (12, 30, "log", [10]),
    "coverage-counts": (45, 36, "counts", [10]),
    "depmap-columns": (12, 30, "log", [10]),
    "duplicate-samples": (6, 30, "log", [10]),
    "gct13-text-metadata": (12, 30, "log", [10]),
    "geo-accession-in-heading": (12, 40, "log", [10]),
    "geo-library-name": (12, 40, "counts", [10]),
    "geo-raw-tar": (8, 40, "counts", [10]),
    "gmx-as-gmt": (12, 64, "log", [8] * 8),
    "h5ad-gz": (6, 24, "counts", [10]),
    "illumina-detection-pval": (12, 30, "linear", [10]),
    "logged-raw-counts": (20, 40, "counts", [10]),
    "long-counts": (10, 30, "counts", [10]),
    "long-gene-sets": (12, 30, "log", [10, 10]),
    "maxquant-raw-table": (12, 30, "linear", [10]),
    "maxquant-zeros": (20, 40, "linear", [10]),
    "metabolite-commas": (12, 40, "linear", [10]),
    "ncounter-table": (12, 40, "counts", [10]),
    "normalized-counts-depth": (45, 36, "counts", [10]),
    "olink-long": (12, 14, "log", [10]),
    "salmon-fractional": (20, 40, "counts", [10]),
    "sdrf-proteomics": (12, 40, "linear", [10]),
    "sdrf-sheet": (10, 40, "counts", [10]),
    "seuratdisk-raw": (6, 24, "counts", [10]),
    "spectronaut-r-headings": (12, 40, "linear", [10]),
    "tcga-patient-sheet": (12, 40, "counts", [10]),
    "tenx-mtx": (6, 24, "counts", [10]),
    "transcript-counts": (12, 30, "counts", [10]),
}
REFUSED = {"somascan-adat": "SomaScan ADAT file.*write.csv"}
# These have a second analysis of the same data, plainly stored, which must give the same answer.
TWINS = ["clinical-columns-in-table", "logged-raw-counts", "maxquant-zeros", "salmon-fractional"]
NO_FINDING = ["coverage-counts", "normalized-counts-depth"]


def analyses_of(folder):
    analyses = yaml.safe_load((folder / "study.yaml").read_text())["analyses"]
    for each in analyses:
        for block in (each["dataset"], each["pathways"]):
            block |= {k: str(folder / block[k]) for k in ("file", "samples", "gmt") if k in block}
    return analyses


def compared(analysis):
    dataset = dict(analysis["dataset"])
    return od.compare(
        dataset.pop("file"),
        analysis["pathways"]["gmt"],
        samples=dataset.pop("samples"),
        dataset=dataset,
        groups=analysis["groups"],
        test={"resamples": 99},
        screen={"details": 0},
    ).pathways


def test_each_case_gives_its_right_study_through_the_workflow(shared, tmp_path):
    assert {folder.name for folder in (shared / "cases").iterdir()} == {*EXPECTED, *REFUSED}
    analyses, same_sets = [], {}
    for case in EXPECTED:
        first = analyses_of(shared / "cases" / case)[0]
        sets = (shared / first["pathways"]["gmt"]).read_bytes()  # equal files share one job
        analyses.append(
            first | {"name": case, "pathways": same_sets.setdefault(sets, first["pathways"])}
        )
    cores = min(4, os.cpu_count())
    snakemake(tmp_path, {"analyses": analyses}, "--until", "extract", cores=cores)
    found = {}
    for case in EXPECTED:
        (work,) = tmp_path.glob(f"results/*/{case}/study.npz")
        extracted = load(work, Extracted)
        study, pathways = extracted.study, extracted.listed
        assert study.reference.shape == study.case.shape, case
        assert pathways[0].used[0] in ("GENE1", "ENSG90000000001", "glucose 6-phosphate"), case
        assert not any(pathway.unmatched for pathway in pathways), case
        found[case] = (*study.case.shape, study.record.scale, [len(p.used) for p in pathways])
    assert found == EXPECTED


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_gives_its_true_reason(shared, case):
    with pytest.raises(od.OmegadiffError, match=REFUSED[case]):
        compared(*analyses_of(shared / "cases" / case))


@pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")
@pytest.mark.parametrize("case", TWINS + NO_FINDING)
def test_the_way_of_storing_does_not_change_the_answer(shared, case):
    stored, plain = (compared(each)["p_value"] for each in analyses_of(shared / "cases" / case))
    if case in TWINS:
        np.testing.assert_array_equal(stored, plain)
    else:
        assert min(*stored, *plain) > 0.05
