"""What the Snakemake workflow catalog reads, and the lint that it runs on a bare clone."""

import re
import sys
import sysconfig
from pathlib import Path

import yaml
from support.workflow import ROOT, run

from omegadiff._runtime.load import load_config

NOT_WITH_SNAKEMAKE = ("omegadiff", "slurm", "numpy", "pandas", "scipy", "numba", "matplotlib")


def test_a_clone_is_linted_and_planned_with_only_snakemake_installed(tmp_path):
    run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], tmp_path)
    packages = next(tmp_path.glob("env/lib/python*/site-packages"))
    for path in Path(sysconfig.get_path("purelib")).iterdir():
        if not any(name in path.name.lower() for name in NOT_WITH_SNAKEMAKE):
            (packages / path.name).symlink_to(path)
    python = [tmp_path / "env/bin/python", "-I"]
    snakemake = [*python, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    assert "good condition" in run([*snakemake, "--lint"], tmp_path)
    assert re.search(r"^report +2$", run([*snakemake, "--dry-run"], tmp_path), re.MULTILINE)


def test_the_catalogs_config_is_the_one_that_its_page_shows_and_is_valid():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    assert usage["software-stack-deployment"] == {"conda": True}
    (shown,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "config/README.md").read_text(), re.S)
    assert yaml.safe_load(shown) == yaml.safe_load((ROOT / "config/config.yaml").read_text())
    assert "pip install" in (ROOT / "config/README.md").read_text()
    assert load_config(ROOT, [ROOT / "config/config.yaml"], {}).analyses[0].name == "my_study"
