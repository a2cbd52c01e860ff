import itertools

import pandas as pd
import pytest

from omegadiff._present.power import power_figure, write_power_figures
from omegadiff._settings.simulation import SimulationSettings

SETTINGS = SimulationSettings(samples=200, genes=100, replications=50, resamples=99)
TESTS = ["s0=10", "s0=100", "s0=1000", "s0=20", "s0=500", "max", "default"]


def made_up_table(models, changed):
    cells = list(itertools.product(models, changed, [0.2, 0.0, 0.1], TESTS))
    table = pd.DataFrame(cells, columns=["model", "changed", "r", "test"])
    return table.assign(power=table.index / len(table))


@pytest.mark.parametrize("changed", [[20], [20, 200, 1000]])
def test_each_test_has_its_own_look_and_its_own_values_in_each_panel(changed):
    table = made_up_table([1], changed)
    figure = power_figure(table, SETTINGS, 0.05)
    power = table.set_index(["changed", "test", "r"])["power"].sort_index()
    for size, axes in zip(changed, figure.axes, strict=True):
        level, *lines = axes.lines
        assert list(level.get_ydata()) == [0.05, 0.05]
        looks = {(line.get_color(), line.get_marker(), line.get_linestyle()) for line in lines}
        assert len(looks) == len(TESTS)
        drawn = {line.get_label(): line.get_xydata().tolist() for line in lines}
        for test, label in [("s0=20", "Paper's bootstrap, s₀ = 20"), ("max", "Max test")]:
            assert drawn[label] == [list(point) for point in power[size, test].items()]


def test_each_model_gets_three_files_that_say_simulated(tmp_path):
    write_power_figures(made_up_table([1, 3], [20]), SETTINGS, 0.05, tmp_path)
    expected = {f"model{model}.{kind}" for model in (1, 3) for kind in ("png", "svg", "pdf")}
    assert {file.name for file in tmp_path.iterdir()} == expected
    assert "Simulated data: 200 samples" in (tmp_path / "model3.svg").read_text(encoding="utf-8")
