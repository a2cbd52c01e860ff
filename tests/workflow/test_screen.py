import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from support.workflow import read_table, simulated_study, snakemake, snakemake_command, tables_under


@pytest.fixture(scope="module")
def screen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("screen")
    generator = np.random.default_rng(1)
    pathways = {f"null {n}": generator.choice(range(4, 200), 7, replace=False) for n in range(160)}
    tiny = {f"tiny {n}": [9] for n in range(1039)}  # enough for three batches, and never tested
    analysis = simulated_study(folder, pathways | {"rewired": range(6)} | tiny, genes=200)
    config = {"analyses": [analysis], "screen": {"details": 2}, "network": {"subsamples": 4}}
    config["figures"] = {"formats": []}
    return folder, config, snakemake(folder, config)


def test_nulls_stop_early_and_the_one_real_change_draws_until_it_is_found(screen):
    folder, _, said = screen
    table = read_table(folder / "results/study/pathways.tsv")
    assert table.loc[table["q_value"] <= 0.05, "pathway"].tolist() == ["rewired"]
    assert table["resamples"][0] == 3999
    assert table["resamples"].median() == 49
    assert (table.loc[table["resamples"] < 999, "p_value"] > 0.1).all()
    assert table["folder"].notna().tolist() == [True] * 2 + [False] * 1198
    assert "under min_genes" in table["note"].iloc[-1]
    assert "1 of 161 tested pathways is wired differently" in " ".join(said.split())


def test_a_killed_run_resumes_to_the_same_results_in_other_batches(screen, tmp_path):
    folder, config, _ = screen
    for name in ("expression.tsv", "samples.tsv", "sets.gmt"):
        shutil.copy(folder / name, tmp_path)
    config = config | {"screen": config["screen"] | {"batches": 2}}
    batches = tmp_path / "results/_work/study/tests"
    with (tmp_path / "killed.log").open("w") as log:
        command = snakemake_command(tmp_path, config)
        killed = subprocess.Popen(command, cwd=tmp_path, stderr=log, start_new_session=True)
    while killed.poll() is None and not list(batches.glob("[0-9].npz")):
        time.sleep(0.02)
    os.killpg(killed.pid, signal.SIGKILL)
    killed.wait()
    assert not (tmp_path / "results/study/report.html").exists()
    assert list((tmp_path / ".snakemake/locks").iterdir())

    assert "parse the matrix" not in snakemake(tmp_path, config).lower()
    assert tables_under(tmp_path / "results/study") == tables_under(folder / "results/study")
