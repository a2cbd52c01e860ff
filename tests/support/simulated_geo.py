"""Simulated GEO files and KEGG replies. No value here was measured.

`simulated_gds2771()` has the shape of the paper's study: 22,283 rows of GPL96-like probes, the last
68 null controls; 192 samples on the log2 scale, labelled no cancer (90), cancer (97) and suspect
cancer (5). In the cancer group, six disjoint pairs of the pathway's genes are correlated.
"""

import gzip
from dataclasses import dataclass

import numpy as np

CONTROLS = 68


@dataclass(frozen=True)
class SimulatedStudy:
    soft: bytes  # gzipped
    kegg: dict  # replies by request
    pathway_genes: list  # those on the array; KEGG lists five more that are not
    changed_pairs: list

    def serve(self, mirror):
        mirror.add_geo("GDS2771.soft.gz", self.soft)
        mirror.add_kegg(self.kegg)


def simulated_gds2771(rows=22_283, pathway_genes=130, sizes=(90, 97, 5), seed=0):
    """Two probes a gene, the first the brighter. `rows=400, pathway_genes=20` is quick."""
    rng = np.random.default_rng(seed)
    labels = rng.permutation(np.repeat(["no cancer", "cancer", "suspect cancer"], sizes))
    probes = rows - CONTROLS
    genes = [f"SIM{number}" for number in range(1, (probes + 1) // 2 + 1)]
    signal = rng.standard_normal((len(genes), len(labels)))
    pairs = [(first, first + 1) for first in range(0, min(12, pathway_genes - 1), 2)]
    cancer = labels == "cancer"
    for first, second in pairs:
        signal[second, cancer] = 0.8 * signal[first, cancer] + 0.6 * signal[second, cancer]
    level = np.repeat(rng.uniform(6, 11, len(genes)), 2) - np.tile([0, 2], len(genes))
    values = (level[:, None] + 0.4 * np.repeat(signal, 2, axis=0))[:probes]
    values += 0.05 * rng.standard_normal(values.shape)
    values = np.vstack([values, np.full((CONTROLS, len(labels)), np.nan)])
    ids = [f"{200000 + n}_s_at" for n in range(probes)] + [f"AFFX-{n}_at" for n in range(CONTROLS)]
    symbols = [genes[n // 2] for n in range(probes)] + ["--Control"] * CONTROLS
    text = dataset_soft("GDS2771", ids, symbols, values, {"disease state": list(labels)})
    members = genes[:pathway_genes] + [f"ABSENT{number}" for number in range(5)]
    changed = [(genes[first], genes[second]) for first, second in pairs]
    return SimulatedStudy(packed(text), kegg_replies(members), genes[:pathway_genes], changed)


def kegg_replies(symbols, entrez=None):
    """Replies in which these genes are hsa04310."""
    entrez = entrez or [str(900_000 + number) for number in range(len(symbols))]
    return {
        "link/hsa/hsa04310": "".join(f"path:hsa04310\thsa:{gene}\n" for gene in entrez),
        "list/hsa": "".join(
            f"hsa:{gene}\tCDS\t1:1..2\t{symbol}, OLD{symbol}; simulated gene\n"
            for gene, symbol in zip(entrez, symbols, strict=True)
        ),
        "list/pathway/hsa": "hsa04310\tWnt signaling pathway - Homo sapiens (human)\n"
        "hsa04330\tNotch signaling pathway - Homo sapiens (human)\n",
    }


def packed(text):
    return gzip.compress(text.encode(), compresslevel=1, mtime=0)


def sample_names(count):
    return [f"GSM{1001 + number}" for number in range(count)]


def dataset_soft(accession, ids, symbols, values, subsets):
    """`subsets` maps each type to every sample's label."""
    samples = sample_names(values.shape[1])
    lines = ["^DATABASE = Geo", "!Database_name = Simulated", f"^DATASET = {accession}"]
    facts = {
        "title": "Simulated data",
        "platform": "GPL96",
        "feature_count": len(ids),
        "sample_organism": "Homo sapiens",
        "sample_count": len(samples),
        "value_type": "transformed count",
    }
    lines += [f"!dataset_{key} = {value}" for key, value in facts.items()]
    groups = [(kind, label) for kind, labels in subsets.items() for label in sorted(set(labels))]
    for number, (kind, label) in enumerate(groups, 1):
        members = [s for s, own in zip(samples, subsets[kind], strict=True) if own == label]
        lines += [f"^SUBSET = {accession}_{number}", f"!subset_description = {label}"]
        lines += [f"!subset_sample_id = {','.join(members)}", f"!subset_type = {kind}"]
    lines += [f"^DATASET = {accession}", "#ID_REF = Platform reference identifier"]
    lines += [f"#{s} = Value for {s}: simulated {s}; src: simulation" for s in samples]
    lines += ["!dataset_table_begin", "\t".join(["ID_REF", "IDENTIFIER", *samples])]
    lines += [f"{i}\t{s}\t{_cells(row)}" for i, s, row in zip(ids, symbols, values, strict=True)]
    return "\n".join([*lines, "!dataset_table_end\n"])


def series_matrix(accession, ids, values, attributes=(), platform="GPL1", organism="Homo sapiens"):
    """`attributes` are pairs of a sample attribute's name and every sample's value."""
    samples = sample_names(values.shape[1])
    rows = [("geo_accession", samples), *attributes]
    rows += [
        ("organism_ch1", [organism] * len(samples)),
        ("platform_id", [platform] * len(samples)),
    ]
    lines = ['!Series_title\t"Simulated data"', f'!Series_geo_accession\t"{accession}"', ""]
    lines += ["\t".join([f"!Sample_{key}", *(f'"{c}"' for c in cells)]) for key, cells in rows]
    lines += ["!series_matrix_table_begin", "\t".join(f'"{n}"' for n in ["ID_REF", *samples])]
    lines += [f'"{name}"\t{_cells(row)}' for name, row in zip(ids, values, strict=True)]
    return "\n".join([*lines, "!series_matrix_table_end\n"])


def platform_soft(accession, columns):
    """`columns` maps each heading, ID first, to its cells."""
    rows = map("\t".join, zip(*columns.values(), strict=True))
    lines = [f"^PLATFORM = {accession}", f"!Platform_title = Simulated array {accession}"]
    lines += [f"#{heading} = " for heading in columns]
    table = ["!platform_table_begin", "\t".join(columns), *rows, "!platform_table_end\n"]
    return "\n".join(lines + table)


def sample_soft(name, platform, ids, values, attributes=()):
    lines = [f"^SAMPLE = {name}", f"!Sample_platform_id = {platform}"]
    lines += [f"!Sample_{k} = {v}" for k, v in [("organism_ch1", "Homo sapiens"), *attributes]]
    lines += ["#ID_REF = ", "#VALUE = signal", "#ABS_CALL = call"]
    lines += ["!sample_table_begin", "ID_REF\tVALUE\tABS_CALL"]
    lines += [f"{i}\t{value:.4f}\tP" for i, value in zip(ids, values, strict=True)]
    return "\n".join([*lines, "!sample_table_end\n"])


def family_soft(accession, platforms, samples):
    """`platforms` and `samples` are the texts of the two functions above."""
    names = [text.split()[2] for text in samples]
    lines = ["^DATABASE = GeoMiame", "!Database_name = Simulated", f"^SERIES = {accession}"]
    lines += ["!Series_title = Simulated data", *(f"!Series_sample_id = {n}" for n in names)]
    return "\n".join(lines) + "\n" + "".join([*platforms, *samples])


def gene_info(genes):
    """NCBI's table, from rows of Entrez id, symbol, former symbols and Ensembl id."""
    lines = ["#tax_id\tGeneID\tSymbol\tLocusTag\tSynonyms\tdbXrefs\tchromosome"]
    for entrez, symbol, former, ensembl in genes:
        links = f"MIM:1|Ensembl:{ensembl}" if ensembl else "-"
        lines.append(f"9606\t{entrez}\t{symbol}\t-\t{former or '-'}\t{links}\t1")
    return "\n".join(lines) + "\n"


def _cells(row):
    return ("\t".join(["%.4f"] * len(row)) % tuple(row)).replace("nan", "null")
