from pathlib import Path

import pytest

from omegadiff._cli.run import SHOWN_BY_SNAKEMAKE, snakemake_arguments, split_configs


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


def test_the_options_that_snakemake_shows_itself_are_its_own():
    from snakemake.cli import get_argument_parser

    assert set(SHOWN_BY_SNAKEMAKE) <= set(vars(get_argument_parser().parse_args([])))


def test_a_bundled_profile_is_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = snakemake_arguments([], ["--profile", "workflow/profiles/slurm"])
    assert Path(arguments[-1], "config.yaml").is_file()
    assert "--cores" not in arguments  # the profile sets them
