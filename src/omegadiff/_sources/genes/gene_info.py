"""Completing a study's identifiers from NCBI's table of an organism's genes."""

from pathlib import Path

import pandas as pd

from omegadiff._sources.files.streams import read_lines
from omegadiff._sources.genes.annotation import genes_in_columns, joined
from omegadiff._sources.genes.identifiers import KINDS, SEPARATOR, sole_owners


def complete_genes(genes: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Give each feature its current symbol and other ids; an outdated symbol becomes an alias."""
    header, *rows = (line.split("\t") for line in read_lines(path, quiet=True) if line)
    table = genes_in_columns(
        pd.DataFrame(rows).iloc[:, : len(header)].set_axis(header, axis=1), str(path)
    )
    known = {row[1]: row for row in table.itertuples(index=False, name=None)}
    by_symbol = sole_owners({entrez: [row[0]] for entrez, row in known.items()})
    by_ensembl = sole_owners({entrez: row[2].split(SEPARATOR) for entrez, row in known.items()})
    by_alias = sole_owners({entrez: row[3].split(SEPARATOR) for entrez, row in known.items()})
    current = set(table["symbol"])
    by_name = by_alias | by_symbol

    def completed(symbol: str, entrez: str, ensembl: str, alias: str) -> tuple[str, ...]:
        # The steadiest kind of id decides, and only if the table knows every gene of the feature.
        if entrez:
            ids = entrez.split(SEPARATOR)
        else:
            owners = by_ensembl if ensembl else by_name
            ids = [owners.get(name, "") for name in (ensembl or symbol).split(SEPARATOR)]
        if not all(gene and gene in known for gene in ids):
            return symbol, entrez, ensembl, alias
        symbols, _, ensembls, aliases = (joined(c) for c in zip(*map(known.get, ids), strict=True))
        former = [name for name in symbol.split(SEPARATOR) if name not in current]
        return (
            symbols or symbol,
            joined(ids),
            ensembl or ensembls,
            joined([alias, aliases, *former]),
        )

    done = [completed(*row) for row in genes.itertuples(index=False, name=None)]
    return pd.DataFrame(done, index=genes.index, columns=list(KINDS), dtype=object)
