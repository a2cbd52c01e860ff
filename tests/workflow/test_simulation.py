import pandas as pd
from support.workflow import read_table, snakemake

from omegadiff._analysis.simulation import simulate
from omegadiff._settings.statistics import SimulationSettings

SETTINGS = {
    "models": [1, 2],
    "samples": 150,
    "genes": 20,
    "changed": [4, 40],
    "r": [0.8],
    "s0": [10, 500],
    "replications": 10,
    "resamples": 59,
    "steps": 1,
}


def test_the_study_runs_from_size_to_power_and_draws_each_model(tmp_path):
    said = snakemake(tmp_path, {"simulation": SETTINGS | {"jobs": 2}}, "simulation")
    table = read_table(tmp_path / "results/simulation/power.tsv")
    assert len(table) == 2 * 2 * 2 * 4
    assert set(table["test"]) == {"max", "s0=10", "s0=500", "default"}
    assert (table["replications"] == 10).all()
    power = table.groupby("r")["power"].mean()
    assert power[0] < 0.2 and power[0.8] > 0.9
    assert len(list(tmp_path.glob("results/simulation/model[12].*"))) == 6
    assert "results/simulation" in said


def test_the_split_into_jobs_changes_no_p_value():
    settings = SimulationSettings(**SETTINGS | {"models": [3], "replications": 2})
    halves = [simulate(settings, 1, job, jobs=2) for job in (0, 1)]
    assert not halves[0].equals(halves[1])
    pd.testing.assert_frame_equal(pd.concat(halves, ignore_index=True), simulate(settings, 1, 0, 1))
