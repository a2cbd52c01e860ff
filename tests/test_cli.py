import pytest

from omegadiff._cli.arguments import split_configs


@pytest.mark.parametrize(
    ("typed", "configs", "rest"),
    [
        ("", "", ""),
        ("study.txt --cores 2", "study.txt", "--cores 2"),
        ("simulation -n", "", "simulation -n"),
        ("--dry-run study.yaml", "study.yaml", "--dry-run"),
        ("--cores 2 study.YML simulation", "study.YML", "--cores 2 simulation"),
        ("a.yaml --configfile b.yaml c.json -n", "a.yaml b.yaml c.json", "-n"),
        ("--configfile=a.yaml simulation", "a.yaml", "simulation"),
        (
            "--workflow-profile p.yaml --config x=a.yaml",
            "",
            "--workflow-profile p.yaml --config x=a.yaml",
        ),
    ],
)
def test_every_config_is_found_wherever_it_stands(typed, configs, rest):
    found, flags = split_configs(typed.split())
    assert ([str(path) for path in found], flags) == (configs.split(), rest.split())
