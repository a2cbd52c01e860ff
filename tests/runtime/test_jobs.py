import json
import subprocess
import sys

import pytest
from support.workflow import ROOT

from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.load import load_config
from omegadiff._runtime.resources import reading_needs, resampling_needs


@pytest.mark.parametrize(
    ("pathways", "batches"),
    [
        ({"genes": "all"}, 1),
        ({"kegg": "hsa"}, 1),
        ({"collection": "reactome"}, 6),
        ({"collection": "reactome", "select": [f"R-HSA-{n}" for n in range(8000)]}, 16),
    ],
)
def test_the_number_of_batches_is_bounded(pathways, batches):
    groups = {"column": "c", "reference": "a", "case": "b"}
    analysis = {"name": "a", "dataset": {"geo": "GDS1"}, "groups": groups, "pathways": pathways}
    assert Jobs(load_config(ROOT, [], {"analyses": [analysis]})).batches("a") == batches


def test_resources_grow_with_the_input_and_on_retry(tmp_path):
    listed, manifest, table = (tmp_path / name for name in ("pathways", "manifest", "table"))
    manifest.write_text(json.dumps({"files": [{"path": str(table)}]}))
    needs = []
    for size in (50, 2000):
        listed.write_text(json.dumps({"sizes": [size]}))
        table.write_bytes(bytes(size * 1000))
        needs.append(
            (resampling_needs(str(listed), "absent", 999, 1), reading_needs(str(manifest)))
        )
    (small, short), (large, long) = needs
    assert large.mem_mb(1) > small.mem_mb(1) + 500 and large.runtime(1) > small.runtime(1) + 10
    assert long.mem_mb(1) > short.mem_mb(1)
    assert large.mem_mb(3) == pytest.approx(4 * large.mem_mb(1), abs=4)
    assert large.runtime(2) == pytest.approx(2 * large.runtime(1), abs=2)


def test_the_download_jobs_start_without_pandas_or_an_http_library():
    modules = "omegadiff._steps.fetching, omegadiff._steps.shares, omegadiff._runtime.publishing"
    code = f"import sys, omegadiff._runtime.job, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "requests", "urllib3"} & set(loaded)
