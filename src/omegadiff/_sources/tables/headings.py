"""What a column's heading says it holds: a sample's values, something beside them, or a gene's."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from omegadiff._sources.files.cells import ID_HEADING
from omegadiff._sources.files.text import squashed
from omegadiff._sources.genes.identifiers import column_kind

# Where a table has several of these for each sample, the first is used.
MEASURES = (
    *("LFQ intensity", "MaxLFQ intensity", "Reporter intensity corrected", "Reporter intensity"),
    *("PG.Quantity", "Abundances (Normalized)", "Abundance", "Intensity", "iBAQ", "AVG_Signal"),
    *("NPX", "LogIntensities"),  # Olink's and MSstats' results, beside what they were made of
    *("Signal", "expected_count", "est_counts", "NumReads", "raw_counts", "raw_count"),
    *("read_counts", "read_count", "unstranded", "counts", "count", "normalized_count", "TPM"),
    *("FPKM", "RPKM", "CPM", "scaled_estimate"),
)
# These say how well a value was measured. No sample would be named so.
QUALITIES = (
    *("Detection Pval", "Detection P value", "Detection P", "Detection Score", "Detection", "Pval"),
    *("P value", "Avg_NBEADS", "NBEADS", "No Beads", "Bead count", "Bead counts", "BEAD_STDERR"),
    *("BEAD_STDEV", "BEAD_STDERROR", "NARRAYS", "ARRAY_STDEV", "MIN_Signal", "MAX_Signal"),
    *("ABS_CALL", "stderr", "stdev", "Unique peptides", "Razor + unique peptides", "MS/MS count"),
    *("Peptide counts", "Sequence coverage", "Identification type", "Reporter intensity count"),
    *("Spectral Count", "Unique Spectral Count", "Total Spectral Count", "Unique Intensity"),
    *("Total Intensity", "effective_length", "eff_length", "conf_lo", "conf_hi"),
)
# These do too, but only beside a sample's own column: `Peptides 1` could be a treatment.
DOUBTFUL = ("Peptides", "length", "call", "flag", "flags", "beads", "SD", "SE", "coverage", "cov")

POSITIONS = {"chr", "chrom", "chromosome", "seqnames", "start", "end", "stop", "strand"}
_ABOUT_GENES = re.compile(
    r"(gene|transcript|exon|exonic|tx|sequence|probe)?(length|width|start|end|position|size)(bp)?"
    r"|gccontent|percentgc|taxid|copies|gweight|gorder|arrayaddressid|gi|searchkey|probetype"
    r"|basemean[ab]?|log2?(fc|foldchange|cpm)|foldchange|lfcse|stat|padj|adjpval|fdr|qvalue|aveexpr"
    r"|total|sum|mean|average|median|variance|score|molweightkda|numberofproteins"
    r"|n(proteotypic)?sequences|stranded(first|second)|(tpm|fpkm|fpkmuq)unstranded|isopct"
)
_REMARK = re.compile(
    r"(gene|protein|probe)?(desc|descriptions?|definition|title|annotation|comments?|notes?)"
)
_OF_COUNTS = re.compile(r"count|cpm|tpm|pkm|vst|rlog", re.IGNORECASE)  # and what is made of them
_WORKED_UP = re.compile(r"norm|log|ratio|scaled|corrected|adjusted")
_LABELLED = re.compile(r"(?P<label>[LMH]|\d\d?) .+")
_FILE_ENDING = re.compile(
    r"([._-]?Aligned\b.*|[._-]?ReadsPerGene\b.*"
    r"|([._-](sorted|sort|markdup|dedup|rmdup|umi_dedup|genes|isoforms|htseq|counts?))*"
    r"\.(bam|sam|cram|cel|raw|d|mzml|wiff|dia|htrms|results|counts?|txt|tsv|csv|tab|sf|rcc)(\.gz)?)$",
    re.IGNORECASE,
)

_TERMS = {squashed(term): term for term in (*MEASURES, *QUALITIES, *DOUBTFUL)}
_TERM = "|".join(
    r"[\W_]*".join(re.findall(r"[A-Za-z]+", term))
    for term in sorted(_TERMS.values(), key=len, reverse=True)
)
_TERM_FIRST = re.compile(rf"(?P<term>{_TERM})(?:[\W_]+(?P<sample>.*))?", re.IGNORECASE)
_TERM_LAST = re.compile(rf"(?P<sample>.+?)[\W_]+(?P<term>{_TERM})[\W_]*", re.IGNORECASE)


class Heading(NamedTuple):
    term: str  # one of the measures or qualities above, or empty
    sample: str  # the rest of the heading


@lru_cache(maxsize=2**16)
def split_heading(heading: str) -> Heading:
    """`LFQ intensity S1` and `S1.AVG_Signal` each name a measure and a sample."""
    found = list(filter(None, (_TERM_FIRST.fullmatch(heading), _TERM_LAST.fullmatch(heading))))
    if not found:
        return Heading("", heading)
    longest = max(found, key=lambda match: len(match["term"]))
    return Heading(_TERMS.get(squashed(longest["term"]), ""), longest["sample"] or "")


def measure_column(headings: dict[int, str]) -> int | None:
    """Of one sample's columns of numbers, the one with its values; None if that is not clear."""
    own = {squashed(heading): at for at, heading in reversed(headings.items())}
    known = ("value", *map(squashed, MEASURES), "expression", "expr", "quantity")
    name = next((name for name in known if name in own), "")
    if name in ("count", "counts"):
        # Beside another kind of value, these may count beads, peptides or a protein assay's reads.
        others = (heading for heading in headings.values() if not describes_genes(heading))
        if not all(_OF_COUNTS.search(h) or split_heading(h).term in QUALITIES for h in others):
            return None
    if name in ("signal", "intensity", "abundance") and any(map(_WORKED_UP.search, own)):
        return None  # no one format has these words, so nothing says which its author meant
    if name:
        return own[name]
    return next(iter(headings)) if len(headings) == 1 else None


def names_ids(heading: str) -> bool:
    return bool(heading and (column_kind(heading) or ID_HEADING.fullmatch(squashed(heading))))


def is_remark(heading: str) -> bool:
    """Such a column is text, even where it holds only numbers or `na`."""
    return bool(_REMARK.fullmatch(squashed(heading)))


def without_totals(samples: dict[int, str]) -> list[int]:
    """Beside each label in each experiment (`H Exp1`), MaxQuant gives the sums `H` and `Exp1`."""
    split = {at: _LABELLED.fullmatch(name) for at, name in samples.items()}
    labels = {found["label"] for found in split.values() if found}
    has_totals = len(labels) > 1 and labels <= set(samples.values())
    return [at for at in samples if split[at] or not has_totals]


def describes_genes(heading: str) -> bool:
    """Whether the numbers under it are a position, a length or a statistic of each gene."""
    return squashed(heading) in POSITIONS or bool(_ABOUT_GENES.fullmatch(squashed(heading)))


def file_stems(headings: Sequence[str]) -> list[str]:
    """The sample in a heading that is a file's path, as featureCounts and DIA-NN write them."""
    stems = []
    for heading in headings:
        *folders, name = re.split(r"[/\\]", re.sub(r"^\[\d+\] ", "", heading))
        stem = _FILE_ENDING.sub("", name)
        if stem == name:
            stems.append(heading)
        elif folders and stem in ("", "accepted_hits", "quant", "abundance"):
            stems.append(folders[-1])  # these programs give each sample a folder
        else:
            stems.append(stem or heading)
    return stems
