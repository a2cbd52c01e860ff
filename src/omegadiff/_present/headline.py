"""The few lines that end a run."""

from omegadiff._present.analysis_sentences import all_warnings, level, ranked_pathways, verdict
from omegadiff._present.model import AnalysisResult
from omegadiff._present.names import printable, shortened
from omegadiff._present.pathway_sentences import leading_genes
from omegadiff._present.words import count, equals

_MOST_LISTED = 5


def headline(result: AnalysisResult) -> str:
    """The verdict, the best pathways with their leading genes, and what needs a look."""
    table, alpha = ranked_pathways(result), level(result)
    found = table[table["differs"]]
    listed = found.head(_MOST_LISTED) if len(found) else table[table["tested"]].head(1)
    details = {detail.folder: detail for detail in result.details}
    rows = listed.to_dict("records")
    names = [shortened(row["pathway"], 48) for row in rows]
    width = max(map(len, names), default=0)
    lines = [f"{result.name}: {verdict(result)}"]
    for name, row in zip(names, rows, strict=True):
        line = f"  {name:{width}}  q {equals(row['q_value'], alpha)}"
        if not row["differs"]:
            line += f", p {equals(row['p_value'], alpha)}. That is not proof of no difference."
        elif row["folder"] in details:
            kind, genes = leading_genes(details[row["folder"]])
            line = f"{line:{width + 15}} {kind}: {', '.join(shortened(g, 20) for g in genes)}"
        lines.append(line)
    if len(found) > _MOST_LISTED:
        lines.append(f"  and {len(found) - _MOST_LISTED:,} more at q <= {alpha:g}")
    untested = table[~table["tested"]]
    if len(untested):
        first = untested.iloc[0]
        others = f" (and {len(untested) - 1:,} more)" if len(untested) > 1 else ""
        lines.append(f"  Not tested: {first['pathway']}{others}. {first['note']}")
    if warnings := all_warnings(result):
        lines.append(f"  The report lists {count(len(warnings), 'warning')}.")
    return "\n".join(map(printable, lines))
