"""Simulated results of any size, for testing the tables, figures and report without statistics."""

import dataclasses
import itertools

import numpy as np
import pandas as pd

from omegadiff._analysis.core import with_core_columns
from omegadiff._analysis.evidence_order import link_change
from omegadiff._analysis.pairs.links import link_table
from omegadiff._analysis.verdicts import with_verdicts
from omegadiff._names import folder_name
from omegadiff._results.modules import Module, Modules, Name, Why
from omegadiff._results.pairs import Pairs, Partners
from omegadiff._results.types import (
    AnalysisResult,
    Asked,
    Background,
    Core,
    HiddenFactor,
    PathwayDetail,
    Recurrence,
    Variant,
)
from omegadiff._settings.config import AnalysisSettings
from omegadiff._stats.arrays import upper
from omegadiff._stats.pathway_tests import TESTS
from omegadiff._study.record import LeftOut, Record

HOSTILE_NAMES = [
    "<script>window.hacked=1</script>",
    "</script><img src=x onerror='window.hacked=1'>",
    "a/b\\c/../..",
    "{wildcard} {{7*7}} {% x %}",
    "$\\alpha$ costs $5^{",
    '=HYPERLINK("x")',
    "細胞周期",
    "مسار Ωé",
    "<!--<script>",
    "__proto__",
    "R&D &amp; 'co'",
]


def gene_names(size, seed=0):
    rng = np.random.default_rng(seed)
    letters = list("ABCDEFGHIKLMNPRSTW")
    return ["".join(rng.choice(letters, rng.integers(2, 5))) + str(i) for i in range(size)]


def simulated_detail(
    edges=5, genes=40, name="Wnt signalling", labels=("B", "T"), n=(95, 33), seed=0
):
    """`genes` is a count or a list of names. Early genes get more edges, and so are hubs."""
    rng = np.random.default_rng(seed)
    names = gene_names(genes, seed) if isinstance(genes, int) else list(genes)
    pairs = np.array(list(itertools.combinations(range(len(names)), 2)))
    chance = ((pairs + 1.0) ** -0.6).prod(axis=1)
    chosen = pairs[rng.choice(len(pairs), edges, replace=False, p=chance / chance.sum())]
    table = _edge_table(rng, np.array(names, dtype=object)[chosen])
    s0 = sorted({min(size, len(pairs)) for size in (10, 50, 100, 500, 1000, 2000)})
    ranks = np.unique(np.geomspace(1, len(pairs), 60).round().astype(int))
    median = np.sqrt(2 * np.log(1.05 * len(pairs) / ranks))
    penalties = np.geomspace(1.2, 0.5, 20)
    core = simulated_core(names[::3][:12] if len(names) > 6 else names[:3])
    return PathwayDetail(
        name=name,
        id=f"SIM:{seed}",
        folder=folder_name(name, f"SIM:{seed}"),
        labels=labels,
        genes_used=names,
        genes_unmatched=["ABSENT1", "ABSENT2"],
        genes_dropped={"FLAT1": "constant in one group"},
        edges=table,
        genes=with_core_columns(_gene_table(rng, names, table), core),
        core=core,
        variants=[
            Variant("measured", "", sum(n), core.measured, 0.001, True),
            Variant("outliers", "", sum(n), (0.5, 0.04), 0.01, True),
            Variant("column", names[0], sum(n) - 2, (0.48, 0.03), 0.02, False),
        ],
        recurrence=Recurrence(10, 9, None),
        pvalues=pd.DataFrame(
            np.geomspace(0.001, 0.4, 6 * len(s0)).round(3).reshape(-1, 6)[:, ::-1],
            index=pd.Index(s0, name="s0"),
            columns=pd.Index([1.0, 2.0, 3.0, 4.0, 5.0, np.inf], name="p"),
        ),
        band=pd.DataFrame(
            {
                "rank": ranks,
                "observed": median * (1 + 0.6 / np.sqrt(ranks)),
                "lower": 0.88 * median,
                "median": median,
                "upper": 1.15 * median,
            }
        ),
        path=pd.DataFrame(
            {"penalty": penalties, "edges": np.arange(20) ** 2 // 2, "selected": np.arange(20) == 6}
        ),
        penalty=float(penalties[6]),
        pairs=_pairs(rng, names, chosen, table, n),
        facts={
            "edge_test": {"method": "permutation", "fdr": 0.1, "kappa": 1.0},
            "network": {"method": "dantzig", "selection": "permutation", "penalty": penalties[6]},
        },
        effect_interval=(0.018, 0.044),
        correlations=_correlation_matrices(rng, len(names), n),
    )


def simulated_core(genes, **changes):
    values = {
        "genes": genes,
        "signs": ([1] * len(genes),) * 2,
        "change": "looser",
        "coherence": (0.46, 0.05),
        "measured": (0.52, 0.01),
        "confirmed": True,
        "rearranged": False,
        "spread": False,
        "switched_off": None,
    }
    return Core(**values | changes)


def simulated_result(details, pathways=None, n=(95, 33), **changes):
    """The details' pathways all differ; the rest, up to `pathways` rows, are null.

    There is no background: see `with_background`.
    """
    rng = np.random.default_rng(0)
    labels = details[0].labels if details else ("B", "T")
    rows = [
        {
            "pathway": detail.name,
            "genes": len(detail.genes_used),
            "p_value": 0.001,
            "q_value": 0.004,
            "effect": 0.031,
            "significant_genes": detail.genes["significant"].sum(),
            "edges": detail.edges["in_network"].sum(),
            "significant_edges": detail.edges["significant"].sum(),
            "id": detail.id,
            "folder": detail.folder,
        }
        for detail in details
    ]
    for number in range(len(rows), pathways or 0):
        p_value = rng.integers(100, 1000) / 1000
        rows.append(
            {
                "pathway": f"Simulated null pathway {number}",
                "genes": rng.integers(5, 500),
                "p_value": p_value,
                "q_value": p_value**0.2,
                "effect": rng.normal(0, 0.004),
                "id": f"NULL:{number}",
            }
        )
    columns = ["pathway", "genes", "p_value", "q_value", "edges", "significant_edges", "id"]
    table = pd.DataFrame(rows, columns=[*columns, "effect", "significant_genes", "folder", "note"])
    table = table.assign(specific_effect=np.nan, p_specific=np.nan, q_specific=np.nan)
    table = table.assign(represented_by=None)
    if details:
        detailed = table["folder"].notna()
        table.loc[detailed, ["core_reference", "core_case", "recurs"]] = 0.46, 0.05, 0.9
    table = table.assign(n_reference=n[0], n_case=n[1], resamples=999, best_s0=10, best_p=np.inf)
    table = table.assign(**{test.column: table.p_value for test in TESTS.values()})
    pca = pd.DataFrame(
        {
            "sample": [f"S{number:03}" for number in range(sum(n))],
            "group": np.repeat(labels, n),
            "pc1": rng.normal(np.repeat([-3, 8], n), 3),
            "pc2": np.append(rng.normal(0, 3, sum(n) - 1), 19),
            "outlier": np.arange(sum(n)) == sum(n) - 1,
        }
    )
    values = {
        "name": "simulated",
        "labels": labels,
        "n_reference": n[0],
        "n_case": n[1],
        "paired": False,
        "pathways": with_verdicts(table, 0.05),
        "details": details,
        "genes_by_pathway": {detail.name: detail.genes_used for detail in details},
        "record": Record(
            scale_description="Values were already logs.",
            probe_rule="Each gene is its probe with the highest mean.",
            samples_left_out=[LeftOut("S900", "in neither group")],
            features_left_out={"no gene": 68},
            source={"name": "simulated.tsv", "organism": "Homo sapiens"},
        ),
        "pca": pca,
        "pca_explained": (0.21, 0.08),
        "outlier_rule": "An outlier lies far from its own group.",
        "warnings": [],
        "settings": simulated_settings(),
        "screened": False,
        "no_background": "The study has too few other genes.",
        "versions": {"omegadiff": "0.0.0", "numpy": np.__version__},
        "inputs": [
            {"role": "expression", "path": "a.tsv", "url": None, "date": None, "sha256": "ab" * 32}
        ],
    }
    values |= changes
    return AnalysisResult(**values, asked=Asked(values["settings"]))


def with_background(result, standing_out, share=0.77):
    """The first `standing_out` pathways stand out, and `share` of the random sets differ."""
    table = result.pathways
    stands = np.arange(len(table)) < standing_out
    p_specific = np.where(stands, 1e-4, 0.06 + 0.9 * table["p_value"])
    table = table.assign(
        specific_effect=0.9 * table["effect"],
        specific_score=table["effect"] * np.where(stands, 90, 30),
        p_specific=p_specific,
        q_specific=np.where(stands, 0.002, p_specific**0.3),
    )
    sizes = np.array([5, 10, 20, 50, 100, 200, 500])
    spread = 0.04 / np.sqrt(sizes)
    band = {"genes": sizes, "lower": 0.005 - spread, "median": 0.005, "upper": 0.005 + spread}
    background = Background(
        genes=3000,
        sets_tested=200,
        share_differing=share,
        share_p_value=0.005 if share > 0.2 else 0.4,
        band=pd.DataFrame(band),
        sets=1000,
        largest_tested=100,
        draws=79,
    )
    factors = [
        HiddenFactor(
            explained=0.21, top_genes=["HBB", "HBA1"], goes_with=[("batch", 0.62)], group_share=0.01
        ),
        HiddenFactor(explained=0.08, top_genes=["MKI67", "TOP2A"], goes_with=[], group_share=0.4),
    ]
    changes = {
        "pathways": with_verdicts(table, 0.05),
        "background": background,
        "factors": factors,
        "no_background": "",
    }
    return dataclasses.replace(result, **changes)


def with_modules(result, changed, total=12, tighter=0.5, seed=0, genes=None):
    """The first `changed` modules pass, and each is tighter in the case group with this chance."""
    rng, found = np.random.default_rng(seed), []
    for number in range(total):
        names = genes or [f"M{number + 1}G{gene}" for gene in range(rng.integers(5, 12))]
        r = sorted(rng.uniform(0, 0.9, 2), reverse=bool(rng.random() > tighter))
        q_value = (0.001 if number < changed else 0.06) * (1 + number / total)
        margin, named = rng.uniform(0.1, 0.3), rng.random() < 0.5
        module = Module(
            id=f"M{number + 1}",
            name=Name(text=f"SET_{number}", source="gene set", genes=3)
            if named
            else Name(text=", ".join(names[:3]), source="hubs"),
            genes=names,
            closeness=([r[0]] * len(names), [r[1]] * len(names)),
            r=tuple(r),
            interval=(r[1] - r[0] - margin, r[1] - r[0] + margin),
            p_value=q_value / 10,
            q_value=q_value,
            draws=999,
            changed=number < changed,
            why=Why(
                reason="both",
                shared_ratio=2.0,
                own_ratio=0.5,
                level_change=0.1,
                beyond=3,
                follows="",
                follows_share=0.0,
            ),
        )
        found.append(module)
    columns = list(dict.fromkeys(gene for module in found for gene in module.genes))
    samples = result.trait.samples if result.trait else result.n_reference + result.n_case
    ways = pd.Series([module.change for module in found]).value_counts()
    modules = Modules(
        found=found,
        genes_searched=3000,
        common_change=ways.index[0] if ways.iloc[0] >= max(10, 0.8 * total) else None,
        values=pd.DataFrame(rng.standard_normal((samples, len(columns))), columns=columns),
    )
    return dataclasses.replace(result, modules=modules)


def simulated_partners(gene, changed=12, total=40):
    correlations = np.full(total, 0.1), np.linspace(0.9, 0.1, total)
    q_values = np.where(np.arange(total) < changed, 0.01, 0.5)
    table = link_table(correlations, np.linspace(9, 0, total), q_values, None)
    table = table.assign(gene=[f"P{number}" for number in range(total)], module=None)
    return Partners(gene=gene, table=table, p_value=0.001 if changed else 0.4, fdr=0.1, draws=999)


def simulated_settings(**changes):
    """Every setting that is not given has its default."""
    settings = {
        "name": "simulated",
        "dataset": {"file": "simulated.tsv"},
        "groups": {"column": "lineage", "reference": "B", "case": "T"},
        "pathways": {"gmt": "simulated.gmt"},
    }
    return AnalysisSettings.model_validate(settings | changes)


def _edge_table(rng, ends):
    size = len(ends)
    w = rng.choice([-1, 1], size) * (2.5 + rng.exponential(1.5, size))
    significant = np.abs(w) > 3.3
    in_network = ~significant | (rng.random(size) < 0.6)
    reference = rng.uniform(-0.2, 0.2, size)
    plain = pd.Series(4 * reference), pd.Series(np.clip(4 * reference - w / 7, -0.9, 0.9))
    return pd.DataFrame(
        {
            "gene_a": ends[:, 0],
            "gene_b": ends[:, 1],
            "delta": np.where(in_network, w / 12, 0),
            "w": w,
            "q_value": np.minimum(1, 0.1 * np.exp(2 * (3.3 - np.abs(w)))),
            "partial_reference": reference,
            "partial_case": np.clip(reference - w / 9, -0.9, 0.9),
            "significant": significant,
            "in_network": in_network,
            "stability": rng.integers(0, 21, size) / 20,
            "correlation_reference": plain[0],
            "correlation_case": plain[1],
            "change": link_change(*plain),
            "direct": np.abs(w) > 5,
        }
    )


def _gene_table(rng, names, edges):
    touches = (edges[["gene_a", "gene_b"]].to_numpy() == np.array(names)[:, None, None]).any(axis=2)

    def total(values):
        return (touches * values).sum(axis=1)

    # A gene passes if two of its pairs do.
    passing = np.array(total(edges.significant.to_numpy())) >= 2
    changes = rng.normal(0, 1, len(names))
    return pd.DataFrame(
        {
            "gene": names,
            "degree": total(edges.in_network.to_numpy()),
            "significant_edges": total(edges.significant.to_numpy()),
            "rewiring": rng.uniform(0.8, 1.6, len(names)),
            "strength": total(edges.delta.abs().to_numpy()),
            "q_value": np.where(passing, 0.001, 0.2) * rng.uniform(1, 5, len(names)),
            "significant": passing,
            "log2_fold_change": changes,
            "at_floor": np.where(changes < -1.5, "case", ""),
        }
    )


def _correlation_matrices(rng, genes, n):
    """A third of the genes share a factor in the reference group, and none do in the case group."""
    reference, case = (rng.standard_normal((size, genes)) for size in n)
    reference[:, ::3] += rng.standard_normal((n[0], 1))
    return np.corrcoef(reference.T), np.corrcoef(case.T)


def _pairs(rng, names, chosen, edges, n):
    """The pairs of `edges` have changed, and no others."""

    def by_pair(values, otherwise):
        matrix = np.full((len(names),) * 2, otherwise)
        matrix[tuple(chosen.T)] = values
        return upper(matrix)

    return Pairs(
        genes=names,
        values=tuple(rng.standard_normal((size, len(names)), np.float32) for size in n),
        correlations=tuple(by_pair(edges[f"correlation_{g}"], 0.0) for g in ("reference", "case")),
        scores=by_pair(-edges["w"], 0.0),
        q_values=by_pair(np.minimum(edges["q_value"], 0.09), 1.0),
        fdr=0.1,
        draws=199,
        direct=by_pair(edges["direct"], False),
    )
