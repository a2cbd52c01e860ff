"""What the releases made public keeps working."""

import inspect
import re
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
import yaml
from support.workflow import ROOT

import omegadiff as od
from omegadiff._cli.commands import commands
from omegadiff._runtime.load import load_config

HERE = Path(__file__).parent


@pytest.fixture(params=["0.1.0", "0.2.0", "0.3.0"])
def release(request):
    return yaml.safe_load((HERE / f"promises_{request.param}.yaml").read_text(encoding="utf-8"))


def test_functions_keep_their_arguments_and_defaults(release):
    for name, promised in release["functions"].items():
        parameters = inspect.signature(attrgetter(name)(od))
        by_place = parameters.bind(*promised["positional"]).arguments
        assert all(key == value for key, value in by_place.items())
        for key, default in promised["defaults"].items():
            assert np.array_equal(parameters.parameters[key].default, default), (name, key)


def test_names_and_the_attributes_of_results_are_kept(release):
    public = {*od.__all__, *(f"plot.{name}" for name in od.plot.__all__)}
    assert {*release["functions"], *release["classes"], "__version__"} <= public
    assert issubclass(od.OmegadiffError, ValueError)
    assert issubclass(od.OmegadiffWarning, UserWarning)
    for name, attributes in release["classes"].items():
        kind = getattr(od, name)
        assert set(attributes) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}, name


def test_the_librarys_tables_keep_their_columns(release):
    x, y = np.random.default_rng(0).normal(size=(2, 40, 6))
    results = {
        "edge_test": od.edge_test(x, y, resamples=99),
        "differential_network": od.differential_network(x, y, subsamples=2),
    }
    for function, tables in release["tables"].items():
        for table, columns in tables.items():
            assert set(columns) <= set(getattr(results[function], table)), (function, table)


def test_commands_keep_their_options(release):
    for name, options in release["options"].items():
        assert set(options) <= {o for each in commands.commands[name].params for o in each.opts}


def config_with(key, value):
    """The smallest config, with one key set, as it is after loading."""
    analysis = {
        "name": "a",
        "dataset": {"geo": "GDS1"},
        "groups": {"column": "c", "reference": "r", "case": "s"},
        "pathways": {"collection": "reactome"},
    }
    given = {"analyses": analysis}
    *blocks, last = key.split(".")
    block = given
    for name in blocks:
        block = block.setdefault(name, {})
    block |= {} if value is None else {last: value}
    loaded = load_config(ROOT, [], given | {"analyses": [analysis]}).model_dump()
    loaded["analyses"] = loaded["analyses"][0]
    for name in blocks:
        loaded = loaded[name]
    return loaded[last]


def test_config_keys_keep_their_defaults_and_choices(release):
    for key, promised in release["config"].items():
        if key.startswith("combine."):  # test_folders.py runs a config that has these
            continue
        unset = config_with(key, None)
        if "default" in promised:
            assert np.array_equal(unset, promised["default"]), key
        for choice in promised.get("choices", []):
            assert config_with(key, choice) == choice


def test_rules_keep_their_names(release):
    files = [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk")]
    text = "\n".join(path.read_text(encoding="utf-8") for path in files)
    rules = re.findall(r"^(?:use )?rule (?:\w+ as )?(\w+)", text, re.MULTILINE)
    assert set(release.get("rules", [])) <= set(rules)
