import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from omegadiff._sources.settings import check_dataset, check_pathways, local_roles

from omegadiff._errors import OmegadiffError
from omegadiff._sources import settings


@pytest.mark.parametrize(
    ("check", "block", "cause"),
    [
        (check_dataset, {}, "exactly one"),
        (check_dataset, {"geo": "GDS1", "file": "a"}, "has 'geo', 'file'"),
        (check_dataset, {"geo": "GSM12"}, "not the accession"),
        (check_dataset, {"geo": "GSE1/../x"}, "not the accession"),
        (check_dataset, {"geo": "GSE1", "platform": "probes.tsv"}, "not a GEO platform"),
        (check_dataset, {"file": "https://example.org/a"}, "is an address"),
        (check_pathways, {"gmt": "a", "genes": "all"}, "exactly one"),
        (check_pathways, {"kegg": ["map04310"]}, "such as hsa04310"),
        (check_pathways, {"kegg": "Wnt signaling"}, "select"),
        (check_pathways, {"genes": "all", "select": "a"}, "not from genes"),
        (check_pathways, {"genes": "all", "min_genes": 600}, "over max_genes"),
    ],
)
def test_rules_across_keys(check, block, cause):
    with pytest.raises(OmegadiffError, match=cause):
        check(block)


@pytest.mark.parametrize(
    ("block", "files"),
    [
        ({"file": "a.tsv", "samples": "s.tsv", "annotation": "b"}, ["a.tsv", "s.tsv", "b"]),
        ({"geo": "GSE1", "samples": "~/s.csv"}, [str(Path.home() / "s.csv")]),
        ({"gmt": "https://example.org/a.gmt"}, []),
        ({"genes": "wnt.txt"}, ["wnt.txt"]),
        ({"genes": "all"}, []),
        ({"genes": "WNT1, " * 500}, []),
    ],
)
def test_local_files(block, files):
    assert list(local_roles(block).values()) == files


def test_defaults_agree_with_the_schema():
    path = Path(__file__).parents[2] / "workflow/schemas/inputs.schema.yaml"
    blocks = yaml.safe_load(path.read_text())["$defs"]
    for block, defaults in {
        "dataset": settings.DATASET_DEFAULTS,
        "pathways": settings.PATHWAY_DEFAULTS,
        "mirrors": settings.MIRROR_DEFAULTS,
    }.items():
        keys = blocks[block]["properties"]
        assert {k: v["default"] for k, v in keys.items() if "default" in v} == defaults


def test_what_the_snakefile_loads_is_light():
    code = "import sys, omegadiff._sources.settings, omegadiff._sources.files.text; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "numpy", "requests"} & set(loaded)
