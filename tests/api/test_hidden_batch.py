import numpy as np
import pandas as pd
from support.wide_study import as_study, modules, with_batch
from support.workflow import QUICK, in_library, read_table


def test_hidden_factors_reach_the_tests_and_edges_of_every_comparison(tmp_path):
    """`late` has a batch, and has lost the wiring of the first pathway."""
    generator = np.random.default_rng(0)
    values = modules(generator, 150, strength=1)
    values[100:, :20] = generator.normal(size=(50, 20))
    study = as_study(values[:100], with_batch(generator, values[100:]))
    table = pd.concat([study.reference, study.case])
    table.T.rename_axis("gene").to_csv(tmp_path / "expression.tsv", sep="\t")
    sheet = pd.DataFrame({"stage": np.repeat(["none", "early", "late"], 50)}, table.index)
    sheet.rename_axis("sample").to_csv(tmp_path / "samples.tsv", sep="\t")
    lines = [["lost", "", *table.columns[:12]], ["quiet", "", *table.columns[100:112]]]
    (tmp_path / "sets.gmt").write_text("".join("\t".join(line) + "\n" for line in lines))
    analysis = {
        "name": "study",
        "dataset": {"file": "expression.tsv", "samples": "samples.tsv"},
        "groups": {"column": "stage", "compare": ["none", "early", "late"]},
        "pathways": {"gmt": "sets.gmt"},
        "hidden_factors": "auto",
    }
    small = {"screen": {"details": 1}}
    in_library(tmp_path, QUICK | small | {"analyses": [analysis]})

    results = tmp_path / "results/study"
    for comparison in ("late_vs_none", "late_vs_early"):
        found = read_table(results / comparison / "pathways.tsv").set_index("pathway")
        assert found.loc["lost", "p_value"] <= 0.01 < found.loc["quiet", "p_value"]
        assert found.loc["lost", "q_specific"] <= 0.05 < found.loc["quiet", "q_specific"]
        assert found["significant_genes"].notna().to_dict() == {"lost": True, "quiet": False}
        assert (
            "variance of the median component" in (results / comparison / "report.html").read_text()
        )
    assert "with 1 hidden factor taken out" in (results / "late_vs_none/report.html").read_text()
