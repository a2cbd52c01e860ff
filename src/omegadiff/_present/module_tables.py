"""What modules.tsv, module_genes.tsv and scores.tsv hold."""

from collections.abc import Mapping

import pandas as pd

from omegadiff._present.module_sentences import why
from omegadiff._results.columns import MODULE_GENES, MODULES, table_of
from omegadiff._results.modules import Modules
from omegadiff._results.types import AnalysisResult


def module_table(result: AnalysisResult) -> pd.DataFrame:
    rows = [
        {
            "module": module.id,
            "name": module.name.text,
            "genes": len(module.genes),
            "hubs": ", ".join(module.hubs),
            "r_reference": module.r[0],
            "r_case": module.r[1],
            "change": module.change,
            "change_low": module.interval[0],
            "change_high": module.interval[1],
            "p_value": module.p_value,
            "q_value": module.q_value,
            "changed": module.changed,
            "shared_ratio": module.why.shared_ratio,
            "own_ratio": module.why.own_ratio,
            "level_change": module.why.level_change,
            "holds": all(each.holds for each in module.retests) if module.retests else None,
            "follows": module.why.follows or None,
            "named_by": module.name.source,
            "resamples": module.draws,
            "why": why(module, result),
        }
        for module in result.modules.found
    ]
    return table_of(rows, MODULES)


def joint_module_table(parts: Mapping[str, AnalysisResult]) -> pd.DataFrame:
    tables = {name: module_table(part) for name, part in parts.items()}
    table = pd.concat(tables, names=["part"]).reset_index("part")
    return table.sort_values("p_value", kind="stable", ignore_index=True)


def module_gene_table(modules: Modules) -> pd.DataFrame:
    rows = [
        (module.id, *row)
        for module in modules.found
        for row in zip(module.genes, *module.closeness, strict=True)
    ]
    return table_of(rows, MODULE_GENES)


def score_table(*comparisons: Modules) -> pd.DataFrame:
    """Samples by modules. A sample that is in several of the comparisons has one row."""
    tables = [
        pd.DataFrame({module.id: each.score(module) for module in each.found})
        for each in comparisons
    ]
    table = pd.concat(tables).groupby(level=0, sort=False).first()
    return table[sorted(table.columns, key=lambda name: int(name[1:]))].rename_axis("sample")
