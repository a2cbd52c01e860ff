import itertools

import numpy as np
import pandas as pd
import pytest

from omegadiff._present.power import power_figure, write_power_figures
from omegadiff._settings.statistics import SimulationSettings

SETTINGS = SimulationSettings(samples=200, genes=100, replications=50, resamples=99)
TESTS = ["s0=10", "s0=100", "s0=1000", "s0=20", "s0=500", "max", "default"]


def made_up_table(models, changed):
    cells = list(itertools.product(models, changed, [0.2, 0.0, 0.1], TESTS))
    table = pd.DataFrame(cells, columns=["model", "changed", "r", "test"])
    return table.assign(power=table.index / len(table))


@pytest.mark.parametrize("changed", [[20], [20, 200, 1000]])
def test_each_test_has_its_own_look_and_its_own_values_in_each_panel(changed):
    table = made_up_table([1], changed)
    (page,) = power_figure(table, SETTINGS, 0.05).axes
    power = table.set_index(["changed", "test", "r"])["power"].sort_index()
    keys = page.get_legend().get_lines()
    looks = {(line.get_color(), line.get_marker(), line.get_linestyle()) for line in keys}
    assert len(looks) == len(TESTS) + 1
    for size, panel in zip(changed, page.child_axes, strict=True):
        lines = {line.get_label(): line for line in panel.lines}
        assert list(lines["Level, 0.05"].get_ydata()) == [0.05, 0.05]
        for label, test in [("Paper's bootstrap, s₀ = 20", "s0=20"), ("Max test", "max")]:
            np.testing.assert_array_equal(
                lines[label].get_xydata(), power[size, test].reset_index()
            )


def test_each_model_gets_three_files_that_say_simulated(tmp_path):
    write_power_figures(made_up_table([1, 3], [20]), SETTINGS, 0.05, tmp_path)
    expected = {f"model{model}.{kind}" for model in (1, 3) for kind in ("png", "svg", "pdf")}
    assert {file.name for file in tmp_path.iterdir()} == expected
    assert "Simulated data: 200 samples" in (tmp_path / "model3.svg").read_text(encoding="utf-8")
