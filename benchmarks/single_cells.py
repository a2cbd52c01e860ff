"""Time and peak memory of a whole run on a large, simulated, sparse AnnData file.

    python benchmarks/single_cells.py [--cells 200000] [--genes 20000] [--donors 60] [--by units]

The run tests ten pathways of 30 genes. Memory is that of all its processes together.
"""

import argparse
import tempfile
from pathlib import Path

import anndata
import h5py
import numpy as np
import pandas as pd
from processes import write_apart
from scipy import sparse
from whole_runs import ROOT, run, summary

READS = 1200  # of a typical cell
PATHWAYS, MEMBERS = 10, 30


def write_cells(path: Path, cells: int, genes: int, donors: int) -> None:
    rng = np.random.default_rng(0)
    usual = np.sort(rng.normal(0, 1.5, genes))[::-1]
    donor_of = np.arange(cells) * donors // cells
    columns = {"donor": [f"D{n}" for n in donor_of], "diagnosis": np.where(donor_of % 2, "b", "a")}
    anndata.AnnData(
        obs=pd.DataFrame(columns, [f"cell{n}" for n in range(cells)]),
        var=pd.DataFrame(index=[f"G{n}" for n in range(genes)]),
    ).write_h5ad(path)
    with h5py.File(path, "a") as file:
        for donor, count in enumerate(np.bincount(donor_of)):
            levels = usual + rng.normal(0, 0.3, genes)
            levels[:MEMBERS] += donor % 2 * rng.normal(0, 0.5)
            block = _counts(np.exp(levels), count, rng)
            if donor:
                anndata.io.sparse_dataset(file["X"]).append(block)
            else:
                anndata.io.write_elem(file, "X", block)


def _counts(levels: np.ndarray, cells: int, rng: np.random.Generator) -> sparse.csr_matrix:
    """Each cell draws its reads from one pool of the donor's molecules."""
    pool = np.repeat(np.arange(len(levels)), rng.poisson(10**6 * levels / levels.sum()))
    ends = np.cumsum([0, *(READS * rng.lognormal(0, 0.3, cells)).astype(int)])
    reads = rng.choice(pool.astype(np.int32), ends[-1])
    block = sparse.csr_matrix((np.ones(len(reads), np.float32), reads, ends), (cells, len(levels)))
    block.sum_duplicates()
    return block


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name, default in {"cells": 200_000, "genes": 20_000, "donors": 60, "cores": 2}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--by", choices=["merge", "units"], default="merge")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cells, sets = Path(folder, "cells.h5ad"), Path(folder, "sets.gmt")
        write_apart(write_cells, cells, given.cells, given.genes, given.donors)
        members = np.char.add("G", np.arange(PATHWAYS * MEMBERS).astype(str)).reshape(PATHWAYS, -1)
        sets.write_text("".join("\t".join([f"Set {row[0]}", "", *row]) + "\n" for row in members))
        analysis = {
            "name": "cells",
            "dataset": {"file": str(cells)},
            "groups": {"column": "diagnosis", "reference": "a", "case": "b", given.by: "donor"},
            "pathways": {"gmt": str(sets)},
        }
        print(
            f"{given.cells:,} cells by {given.genes:,} genes, {cells.stat().st_size / 1e9:.1f} GB"
        )
        summary(given.by, [run(ROOT, {"analyses": [analysis]}, given.cores)])


if __name__ == "__main__":
    main()
