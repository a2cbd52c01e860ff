import itertools

import numpy as np
import pandas as pd
import pytest

from omegadiff._present.drawing.marks import Line, Text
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
    marks = power_figure(table, SETTINGS, 0.05).marks
    power = table.set_index(["changed", "test", "r"])["power"].sort_index()
    lines = [mark for mark in marks if isinstance(mark, Line)]
    # In the legend, each label follows its line.
    looks, line = {}, None
    for mark in marks:
        line = mark if isinstance(mark, Line) else line
        if isinstance(mark, Text) and mark.text.startswith(("Paper", "Max", "Perm", "Level")):
            looks[mark.text] = line[1:]
    assert len(set(looks.values())) == len(TESTS) + 1

    def drawn(label):
        return [np.array(line.points) for line in lines if line[1:] == looks[label]][:-1]

    frames = [
        np.array(line.points) for line in lines if len(line.points) == 3 and line.width == 0.6
    ]
    for panel, (size, frame) in enumerate(zip(changed, frames, strict=True)):
        top, bottom = frame[:2, 1]
        for label, expected in [
            ("Level, 0.05", [0.05, 0.05]),
            ("Paper's bootstrap, s₀ = 20", power[size, "s0=20"]),
            ("Max test", power[size, "max"]),
        ]:
            across, down = drawn(label)[panel].T
            assert np.interp(down, [top, bottom], [1.03, -0.03]) == pytest.approx(list(expected))
            assert (np.diff(across) > 0).all()


def test_each_model_gets_three_files_that_say_simulated(tmp_path):
    write_power_figures(made_up_table([1, 3], [20]), SETTINGS, 0.05, tmp_path)
    expected = {f"model{model}.{kind}" for model in (1, 3) for kind in ("png", "svg", "pdf")}
    assert {file.name for file in tmp_path.iterdir()} == expected
    assert "Simulated data: 200 samples" in (tmp_path / "model3.svg").read_text(encoding="utf-8")
