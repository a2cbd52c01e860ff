"""A folder or an archive with one file for each sample, as counting programs and GEO give them."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import dropwhile, takewhile
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from omegadiff._checksums import PROGRAMS_TABLES
from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.archives import chosen_files, companion_names
from omegadiff._sources.files.cells import Table, read_table
from omegadiff._sources.files.numbers import check_count, is_number
from omegadiff._sources.files.rows import first_words, read_rows
from omegadiff._sources.tables.cells_by_genes import read_10x
from omegadiff._sources.tables.headings import describes_genes, file_stems, measure_column
from omegadiff._sources.tables.layout import Columns, Layout
from omegadiff._sources.tables.matrix import Matrix, Request, numbered_repeats
from omegadiff._sources.tables.plain_table import table_matrix
from omegadiff._sources.tables.sample_matching import match_samples
from omegadiff._sources.tables.sample_sheet import no_sample_named, sheet_of

_PACKED = re.compile(r"\.(gz|bz2|xz|zip)$")
_NO_TABLE = re.compile(
    r"(\.(cel|chp|idat|gpr|bam|bai|sam|cram|fastq|fq|bw|bigwig|bed|raw|mzml|h5|h5ad|rds|rda|pdf"
    r"|png|html|json|log|md|ya?ml|gmt|gtf|summary|r|py|sh)|(^|/)(readme|filelist|manifest)[^/]*)$"
)


def read_sample_files(request: Request) -> Matrix:
    path, unlisted = request.path, list[str]()
    with chosen_files(path, partial(_choose, request)) as files:
        if matrix := next((name for name in files if _bare(name).endswith(".mtx")), None):
            beside = companion_names(matrix, list(files), path)
            return read_10x(request, files[matrix], {k: files[v] for k, v in beside.items()})
        samples = dict(zip(_sample_names(list(files)), files.values(), strict=True))
        if (sheet := sheet_of(request, samples)) is not None:
            if not (listed := match_samples(sheet, list(samples)).cells):
                raise no_sample_named(request.files["samples"], sheet, list(samples))
            unlisted = [name for name in samples if name not in listed]
        parts = {}
        for name in (name for name in samples if name not in unlisted):
            parts[name] = _read_one(samples[name])
            check_count(len(parts[name].values) * (len(samples) - len(unlisted)), path)
    return replace(_joined(path, parts), unlisted=unlisted)


def _bare(name: str) -> str:
    return _PACKED.sub("", name.casefold())


def _choose(request: Request, names: list[str]) -> list[str]:
    path = request.path
    if ".zarr" in path.suffixes or "zarr.json" in names or (path / ".zgroup").is_file():
        raise OmegadiffError(
            f"{path} is a Zarr store. Read it with anndata.read_zarr, and save it with write_h5ad."
        )
    # One that was unpacked may still have its packed copy beside it.
    if matrices := list({_bare(n): n for n in names if _bare(n).endswith(".mtx")}.values()):
        if len(matrices) > 1:
            raise OmegadiffError(
                f"{path} holds several matrices of cells ({listing(matrices, 3)}). Give one, or "
                "join them into one .h5ad file, with scanpy.read_10x_mtx and anndata.concat."
            )
        return [*matrices, *companion_names(matrices[0], names, path).values()]
    for ending in PROGRAMS_TABLES:
        if len(found := [name for name in names if _bare(name).endswith(ending)]) > 1:
            return found
    others = {file.resolve() for file in request.files.values()}
    tables = [n for n in names if not _NO_TABLE.search(_bare(n))]
    kinds = {
        n: PurePosixPath(_bare(n)).suffix for n in tables if (path / n).resolve() not in others
    }
    for commonest, count in Counter(kinds.values()).most_common(1):
        if count > 1:
            return [name for name, kind in kinds.items() if kind == commonest]
    if path.is_dir() and (deep := next(path.glob("[!.]*/[!.]*/[!.]*"), None)):
        raise OmegadiffError(
            f"{path} has its files too deep, as {deep} is. Put each sample's table in the folder "
            "itself, or in a subfolder that is named for the sample."
        )
    if any(_bare(name).endswith((".cel", ".idat", ".gpr")) for name in names):
        raise OmegadiffError(
            f"{path} holds raw scans of arrays ({listing(names, 2)}). Normalize them into one "
            "table first, or give the series' accession as dataset.geo."
        )
    raise OmegadiffError(
        f"{path} holds {listing(names, 3) or 'nothing'}, and not a table of genes for each sample. "
        "If one of its files has all the samples, give that file."
    )


def _sample_names(names: list[str]) -> list[str]:
    """A file's stem or, where those are alike, the nearest of its folders that differs."""
    bare = [re.sub(r"(?i)\.(bz2|xz|zip)$", "", name) for name in names]
    stems = [stem.rpartition("/")[2] for stem in file_stems(bare)]
    folders = zip(*(PurePosixPath(name).parent.parts[::-1] for name in names), strict=False)
    return next(list(each) for each in (stems, *folders, names) if len(set(each)) == len(names))


def _rcc_table(path: Path) -> Table:
    """NanoString's RCC file has its counts between two tags."""
    below = dropwhile(lambda row: row[1][0] != "<Code_Summary>", read_rows(path, ragged=True))
    rows = list(takewhile(lambda row: row[1][0] != "</Code_Summary>", below))
    if len(rows) < 3:
        raise OmegadiffError(f"{path} is an RCC file without counts. Get it again.")
    return Table(path, rows[1][1], rows[2:], iter(()))


def _read_one(path: Path) -> Matrix:
    table = _rcc_table(path) if first_words(path, 1) == [["<Header>"]] else read_table(path)
    if is_number(table.header[-1]) and table.header[0]:  # HTSeq and STAR write no header
        header = [""]
        if table.header[0] == "N_unmapped":  # STAR's
            header += ["unstranded", "first strand", "second strand"]
        header += [f"column {at + 1}" for at in range(len(header), len(table.header))]
        table = replace(table, header=header, head=[(1, table.header), *table.head])
    columns = Columns(table)
    numbers = {at: table.header[at] for at in columns.numeric}
    at = measure_column({at: name for at, name in numbers.items() if not describes_genes(name)})
    if at is None:
        raise OmegadiffError(
            f"{path} should hold one sample, but has the columns {listing(numbers.values(), 6)}. "
            "Name the one to use 'value' in each file, or join the files into one table."
        )
    return table_matrix(table, {}, Layout(columns.text, {at: numbers[at]}))


def _joined(path: Path, parts: dict[str, Matrix]) -> Matrix:
    """Files are joined by their rows' names, so they need not list them in one order."""
    first = next(iter(parts.values()))
    ids, notes = first.values.index, first.row_notes
    if all(part.values.index.equals(ids) for part in parts.values()):
        values = np.hstack([part.values.to_numpy() for part in parts.values()])
    else:
        keys = {name: numbered_repeats(part.values.index) for name, part in parts.items()}
        total = len(set().union(*keys.values()))
        _judge_gaps(path, {name: len(own) for name, own in keys.items()}, total)
        columns = [part.values.set_axis(keys[name]) for name, part in parts.items()]
        table = pd.concat(columns, axis=1, sort=False)
        own_names = {
            k: n for s in parts for k, n in zip(keys[s], parts[s].values.index, strict=True)
        }
        values, ids = table.to_numpy(), pd.Index(table.index.map(own_names), name=ids.name)
        notes = pd.concat([part.row_notes.set_axis(keys[name]) for name, part in parts.items()])
        notes = notes[~notes.index.duplicated()].reindex(table.index).fillna("").set_axis(ids)
    headings = Counter(str(part.values.columns[0]) for part in parts.values())
    if 1 < len(headings) < len(parts):  # otherwise each is headed by its own sample
        raise OmegadiffError(
            f"The files of {path} hold different measures: {listing(headings, 4)}. Keep one kind."
        )
    heading = next(iter(headings))
    sentence = f"The values were read from {len(parts):,} files, one for each sample"
    if len(headings) == 1 and not heading.startswith("column "):
        sentence += f", in the column '{heading}'"
    samples = pd.Index(list(parts), dtype=object)
    return Matrix(
        pd.DataFrame(values, ids, samples, copy=False),
        notes,
        pd.DataFrame(index=samples),
        features_left_out=first.features_left_out,
        preparation=[f"{sentence}."],
    )


def _judge_gaps(path: Path, rows: dict[str, int], total: int) -> None:
    short = sorted((name for name in rows if rows[name] < total), key=rows.__getitem__)
    if not short:
        return
    problem = f"The files of {path} list different genes: {short[0]!r} has {rows[short[0]]:,} of "
    problem += f"the {total:,}."
    if 2 * rows[short[0]] <= total:
        raise OmegadiffError(f"{problem} Check that all are whole, and of one kind.")
    warn(f"{problem} The absent ones are taken as missing, in {listing(short, 5)}.")
