import inspect
import math
import re
import runpy

import jsonschema
import pytest
import yaml
from support.workflow import ROOT

import omegadiff as od
from omegadiff._runtime.load import load_config
from omegadiff._settings.config import Config

GENERATED = runpy.run_path(str(ROOT / "docs/generate_settings.py"))
STUDY = """\
analyses:
  - name: lung
    dataset: {geo: GDS2771}
    groups: {column: smoker, reference: no, case: [yes, 007, 1.50, null, 2020-01-01]}
    pathways: {kegg: hsa04310}
"""


@pytest.fixture
def load(tmp_path):
    def loaded(content, **overrides):
        path = tmp_path / "study.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_config(ROOT, [path], overrides).model_dump(exclude_none=True)

    return loaded


def test_labels_stay_as_typed_and_nothing_of_the_example_is_inherited(load):
    (analysis,) = load(STUDY)["analyses"]
    assert analysis["groups"]["reference"] == ["no"]
    assert analysis["groups"]["case"] == ["yes", "007", "1.50", "null", "2020-01-01"]
    assert analysis["dataset"] == {
        "geo": "GDS2771",
        "scale": "auto",
        "thin": True,
        "probes": "highest_mean",
    }
    assert "gmt" not in analysis["pathways"]


def test_settings_get_their_types_and_the_command_line_wins(load):
    text = (
        STUDY + "seed: 3\ntest: {resamples: 1e4, alpha: 1e-2, p: [2, .inf, Inf], s0: 10}\nedges:\n"
    )
    config = load(text, seed=4, network={"method": "DTrace", "penalty": "0.5"})
    assert config["seed"] == 4
    assert config["test"]["resamples"] == 10_000 and config["test"]["alpha"] == 0.01
    assert config["test"]["p"] == [2, math.inf, math.inf] and config["test"]["s0"] == [10]
    assert config["edges"] == {"fdr": 0.1, "method": "permutation"}
    assert (config["network"]["method"], config["network"]["penalty"]) == ("dtrace", 0.5)


def test_anchors_and_merges_work(load):
    text = STUDY.replace("- name", "- &first\n    name") + "  - {<<: *first, name: again}\n"
    first, second = load(text)["analyses"]
    assert second == first | {"name": "again"}


@pytest.mark.parametrize(
    "saved",
    [
        STUDY.encode("utf-8-sig"),
        STUDY.encode("utf-16"),
        STUDY.replace("\n", "\r").encode(),
        STUDY.replace("\n", "\t\r\n").encode(),
        STUDY.replace("  ", "\xa0\xa0").encode(),
    ],
)
def test_a_config_opens_however_it_was_saved(load, saved):
    assert load(saved) == load(STUDY)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STUDY + "tests: {}", "Unknown key 'tests' in the top level. Did you mean 'test'?"),
        (STUDY.replace("groups", "Groups"), "'Groups' in analyses[1]. Did you mean 'groups'?"),
        (STUDY + "normal_scores: true", "That key belongs in analyses[…]."),
        (STUDY + "test: {fdr: 0.1}", "'fdr' in test. That key belongs in edges."),
        (STUDY + "test: {alpha: 5}", "test.alpha is 5.0, but must be below 1."),
        (STUDY + "test: {alpha: '0,05'}", "test.alpha is '0,05', but must be a number."),
        (STUDY + "test: {kappa: nan}", "test.kappa is 'nan', but must be a number."),
        (STUDY + "test: {resamples: 9.5}", "must be a whole number"),
        (STUDY + "network: {method: lasso}", "must be one of 'dantzig', 'dtrace'"),
        (STUDY + "network: {penalty: .inf}", "network.penalty is inf, but must be at most"),
        (STUDY + "seed: 1\nseed: 2", "the key 'seed' is given twice, at line 7"),
        (STUDY.replace("    dataset", "\tdataset"), "Use spaces, not tabs."),
        (STUDY.replace("  - name", "    name"), "Start each entry with a dash."),
        (re.sub("    groups.*\n", "", STUDY), "analyses[1] needs 'groups'."),
        (STUDY.replace("lung", "../lung"), "cannot name a folder"),
        (STUDY + STUDY.replace("lung", "LUNG").partition("\n")[2], "The folder 'LUNG' is taken"),
        (STUDY + "outdir: 'a{b}'", "outdir has a brace"),
        (STUDY.replace("geo: GDS2771", "geo: GDS1, file: a"), "exactly one of 'geo', 'file'"),
        (STUDY + "simulation: {genes: 10}", "has only 90 entries"),
        ("analyses:\n", "needs 'analyses'"),
        ("# nothing\n", "holds no settings"),
    ],
)
def test_a_fault_is_named_with_its_file(load, text, message):
    with pytest.raises(od.OmegadiffError, match=f"(?s)study.yaml.*{re.escape(message)}"):
        load(text)


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.yaml")), ids=lambda path: path.name)
def test_the_example_configs_are_valid(path):
    assert len(load_config(ROOT, [path], {}).analyses) == 1


def test_config_yaml_shows_every_default():
    shown = yaml.safe_load((ROOT / "config.yaml").read_text())
    shown["analyses"] = shown["analyses"][-1]
    shown["modules"]["named_by"] = []  # the examples' own, as the next test holds
    for name, field in Config.all_settings():
        if field.is_required() or field.default is None or ".groups." in name:
            continue
        value = shown
        for key in name.split("."):
            value = value[key]
        assert value == field.default, name


def test_the_examples_gene_sets_name_no_other_studys_modules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (bundled,) = load_config(ROOT, [], {"seed": 2}).modules.named_by
    assert bundled == str(ROOT / "examples/smoking/wikipathways.gmt")
    own = [ROOT / "examples/own_table.yaml"]
    assert load_config(ROOT, own, {}).modules.named_by == []
    named = {"modules": {"named_by": ["examples/mine.gmt"]}}
    assert load_config(ROOT, own, named).modules.named_by == ["examples/mine.gmt"]


def test_the_schema_and_the_manual_are_current_and_have_every_setting():
    manual = GENERATED["MANUAL"].read_text(encoding="utf-8")
    assert GENERATED["SCHEMA"].read_text("utf-8") == GENERATED["schema_text"](), "make settings"
    assert manual == GENERATED["manual_text"](), "make settings"
    for page in ROOT.glob("docs/*.md"):
        text = page.read_text(encoding="utf-8")
        assert text == GENERATED["with_columns"](text), "make settings"
    for name, _ in Config.all_settings():
        assert manual.count(f"\n| `{name.removeprefix('analyses.')}` |") == 1, name


def test_the_schema_accepts_the_examples_and_refuses_an_unknown_key():
    schema = yaml.safe_load(GENERATED["SCHEMA"].read_text("utf-8"))
    for path in [ROOT / "config.yaml", *ROOT.glob("examples/*.yaml")]:
        jsonschema.validate(yaml.safe_load(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError, match="resample"):
        jsonschema.validate(
            yaml.safe_load((ROOT / "config.yaml").read_text()) | {"test": {"resample": 9}}, schema
        )


@pytest.mark.parametrize(
    ("block", "function"),
    [("test", od.precision_test), ("edges", od.edge_test), ("network", od.differential_network)],
)
def test_the_library_has_the_configs_defaults(block, function):
    config = Config.model_validate(yaml.load(STUDY, yaml.BaseLoader)).model_dump()
    expected = config[block] | {
        k: config["analyses"][0][k] for k in ("standardize", "normal_scores")
    }
    parameters = inspect.signature(function).parameters
    assert len(expected.keys() & parameters) >= 4
    for name in expected.keys() & parameters:
        own = parameters[name].default
        assert (list(own) if isinstance(own, tuple) else own) == expected[name], name


def test_a_name_may_have_its_accents_apart_as_a_mac_writes_them(load):
    name = "be\u0301be\u0301"
    assert load(STUDY.replace("lung", name))["analyses"][0]["name"] == name
