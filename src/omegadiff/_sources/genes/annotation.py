"""Which gene each feature measures, from whatever columns a platform or probe table has.

The result has a row for each feature and a column for each kind of identifier, with `///` between
several. The lists of one row are not in step: platforms sort symbols and Entrez ids separately.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.cells import are_row_numbers, read_text_table
from omegadiff._sources.files.streams import kind_of
from omegadiff._sources.files.text import squashed
from omegadiff._sources.genes.identifiers import (
    ENSEMBL,
    HEADINGS,
    KINDS,
    SEPARATOR,
    IdKind,
    column_kind,
    ids_in_name,
    kind_of_id,
    plain_ensembl,
    sole_owners,
    split_ids,
    undo_dates,
    with_number,
)
from omegadiff._sources.geo.read import read_platform

_SYMBOL = r"(?:[A-Z][A-Z\d-]+|[A-Z][a-z]*\d[A-Za-z\d-]*)"  # in capitals or with a digit, so no word
_SPACED = re.compile(rf"{_SYMBOL}(?: {_SYMBOL})+|\d+(?: \d+)+")
_VERSIONED = re.compile(r"^(ENS[A-Z]*T\d+|[NX][MR]_\d+)\.\d+$")
# The usual names, which need no closer look: an Ensembl id, or one word that is no id or blank.
_PLAIN_NAME = re.compile(
    r"(?P<ensembl>ENS[A-Z]*G\d{6,})(?:\.\d+)?"
    r"|(?!NA$|(?i:null$|.*(?:ENS|FBgn|WBGene)))(?:[A-Za-z]\w*|\d+_\w+)",
    re.ASCII,
)


def genes_in_columns(table: pd.DataFrame, source: str) -> pd.DataFrame:
    columns = {squashed(str(name)): column.fillna("").tolist() for name, column in table.items()}
    genes = {kind: _best_column(columns, kind) for kind in KINDS}
    if "geneassignment" in columns:
        # Affymetrix: accession // symbol // title // band // Entrez id, and /// before the next.
        assigned = [
            [e.split("//") for e in cell.split("///")] for cell in columns["geneassignment"]
        ]
        for kind, at in ((KINDS[0], 1), (KINDS[1], 4)):
            cells = ["|".join(e[at] for e in entries if len(e) > at) for entries in assigned]
            genes[kind] = genes[kind] or [_ids_of_kind(cell, kind) for cell in cells]
    if not genes["symbol"]:
        genes["symbol"] = _in_fasta_headers(columns)
    if not any(genes.values()) and "identifier" in columns:  # all that a GDS says of its genes
        genes["symbol"] = [_ids_of_kind(cell, "symbol") for cell in columns["identifier"]]
    for heading in ("identifier", *HEADINGS["symbol"]):  # unnamed genes often go by their ids
        if not genes["ensembl"] and ENSEMBL.search("\t".join(columns.get(heading, []))):
            genes["ensembl"] = [_ids_of_kind(cell, "ensembl") for cell in columns[heading]]
    genes["symbol"] = undo_dates(genes["symbol"], source)
    if genes["alias"] and genes["symbol"]:
        genes["alias"] = _unshared(genes["alias"], genes["symbol"])
    return pd.DataFrame({k: ids or "" for k, ids in genes.items()}, index=table.index, dtype=object)


def genes_in_ids(ids: pd.Index, source: str, *, entrez: bool) -> pd.DataFrame:
    """For rows that are named by gene: `TP53`, `TP53|7157`, `TP53 (7157)` or `ENSG…_TP53`.

    `entrez` says whether a bare number is an Entrez id.
    """
    found = {kind: [""] * len(ids) for kind in KINDS}
    others = {}
    for row, name in enumerate(ids.tolist()):
        if not (plain := _PLAIN_NAME.fullmatch(name)):
            others[row] = name
        elif plain["ensembl"]:
            found["ensembl"][row] = plain["ensembl"]
        else:
            found["symbol"][row] = name
    names = undo_dates(list(others.values()), source)
    if column_kind(str(ids.name)) or 2 * len(others) < len(ids):  # so they are no metabolites
        names = list(map(_unspaced, names))
    # In a few rows alone, `TP53 (2)` would be a second row of that gene.
    numbers = {parts["entrez"] for name in names if (parts := with_number(name))}
    numbered = 2 * len(numbers) > len(ids)
    for row, name in zip(others, names, strict=True):
        for part in split_ids(name):
            for kind, each in ids_in_name(part, numbered=numbered):
                if kind != "entrez" or entrez or numbered:
                    before = found[kind][row]
                    found[kind][row] = joined([before, each]) if before else each
    return pd.DataFrame(found, index=ids, dtype=object)


def read_annotation(path: Path, features: pd.Index, platform: str | None) -> pd.DataFrame:
    if is_platform := kind_of(path) == "soft":
        table = read_platform(path, platform, features).reset_index()
    else:
        header, columns = read_text_table(path, set(features))
        table = pd.DataFrame(dict(enumerate(columns))).set_axis(header, axis=1)
    at, rows = _key_column(table.iloc[:, :1] if is_platform else table, features)
    if not any(rows):
        raise OmegadiffError(
            f"{path} describes none of the study's features ({listing(features, 3)}): its rows are "
            f"{listing(table.iloc[:, 0], 3)}. Is it the annotation of another platform?"
        )
    if 2 * sum(map(bool, rows)) < len(rows):
        warn(f"{path} describes only {sum(map(bool, rows))} of the study's {len(rows)} features.")
    if len(table.columns) == 2 and not any(table.columns):
        table.columns = pd.Index(["gene" if n != at else "" for n in range(2)])
    genes = genes_in_columns(table, str(path))
    if not names_genes(genes):
        raise OmegadiffError(
            f"{path} has no column of genes: its columns are {listing(table.columns, 20)}. Set "
            "dataset.annotation to a table of probes with a column named symbol, entrez or ensembl."
        )
    cells = {kind: genes[kind].tolist() for kind in KINDS}
    merged = {kind: [joined(cells[kind][n] for n in row) for row in rows] for kind in KINDS}
    return pd.DataFrame(merged, index=features, dtype=object)


def names_genes(genes: pd.DataFrame) -> bool:
    return bool((genes[list(KINDS[:3])] != "").any(axis=None))


def joined(cells: Iterable[str]) -> str:
    return SEPARATOR.join(dict.fromkeys(i for cell in cells for i in cell.split(SEPARATOR) if i))


def _key_column(table: pd.DataFrame, features: pd.Index) -> tuple[int, list[list[int]]]:
    """The column that names most features, and the rows of each feature."""
    best: tuple[int, list[list[int]]] = (0, [])
    for at in range(min(len(table.columns), 30)):  # ids stand near the start
        if at == 0 and not table.columns[0] and are_row_numbers(table.iloc[:, 0].tolist()):
            continue  # R's row numbers would match numbered features by chance
        exact: dict[str, list[int]] = {}
        loose: dict[str, list[int]] = {}
        for row, name in enumerate(table.iloc[:, at]):
            exact.setdefault(name, []).append(row)
        for name, rows in exact.items():  # two ids that differ only in case match neither loosely
            key = _loose(name)
            loose[key] = [] if key in loose else rows
        found = [exact.get(name) or loose.get(_loose(name), []) for name in features]
        if sum(map(bool, found)) > sum(map(bool, best[1])):
            best = at, found
        if 2 * sum(map(bool, found)) > min(len(features), len(table)):
            break
    return best


def _loose(name: str) -> str:
    return kind_of_id(_VERSIONED.sub(r"\1", name))[1].casefold().lstrip("0")


def _unshared(aliases: list[str], symbols: list[str]) -> list[str]:
    """An alias that another gene has too, as its symbol or its alias, would match the wrong one."""
    names: dict[str, list[str]] = {}
    for symbol, cell in zip(symbols, aliases, strict=True):
        names.setdefault(symbol, symbol.split(SEPARATOR)).extend(cell.split(SEPARATOR))
    owned = sole_owners(names)
    return [
        cell and joined(name for name in cell.split(SEPARATOR) if name in owned) for cell in aliases
    ]


def _best_column(columns: dict[str, list[str]], kind: IdKind) -> list[str]:
    for heading in HEADINGS[kind]:
        cells = columns.get(heading, [])
        if kind == "symbol" and _is_prose(cells):  # "gene name" is as often a description
            continue
        if any(ids := [_ids_of_kind(cell, kind) for cell in cells]):
            return ids
    return []


def _in_fasta_headers(columns: dict[str, list[str]]) -> list[str]:
    """A protein search that was not told to list genes still copies UniProt's `GN=TP53`."""
    for heading in ("fastaheaders", "description", "proteindescription"):
        cells = columns.get(heading, [])
        if any(found := [joined(re.findall(r" GN=([^\s;]+)", cell)) for cell in cells]):
            return found
    return []


def _is_prose(cells: Sequence[str]) -> bool:
    firsts = [ids[0] for cell in cells[:500] if (ids := split_ids(_unspaced(cell)))]
    return 2 * sum(" " in name for name in firsts) > len(firsts)


def _unspaced(cell: str) -> str:
    """SomaScan parts a complex's genes by spaces alone: `C4A C4B`, or `720 721`."""
    return cell.replace(" ", "|") if " " in cell and _SPACED.fullmatch(cell) else cell


def _ids_of_kind(cell: str, kind: IdKind) -> str:
    if cell in ("", "-"):  # as most cells of NCBI's tables are
        return ""
    cell = _unspaced(cell)
    if kind == "ensembl":
        return joined(map(plain_ensembl, ENSEMBL.findall(cell)))
    wanted = "symbol" if kind == "alias" else kind
    if cell.isdecimal():
        return cell if wanted == "entrez" else ""
    ids = (each for part in split_ids(cell) for each in ids_in_name(part, numbered=" (" in part))
    return joined(name for found, name in ids if found == wanted)
