"""CPU time and peak memory of reading large simulated files, beside pandas and GEOparse.

    python benchmarks/reading.py [tables] [geo] [--shrink 10]

Each reader runs in a fresh process. Its time does not include starting Python or importing.
"""

import argparse
import gzip
import sys
import tempfile
from pathlib import Path

import numpy as np
from processes import run_measured, write_apart

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.simulated_geo import family_soft, platform_soft, sample_soft, series_matrix

TABLES = ((60_000, 1000), (600_000, 100))
PROBES, FAMILY, SERIES = 54_675, 100, 2000

PROGRAM = """
import sys, time
{imports}
path, start = sys.argv[1], time.process_time()
table = {reading}
print(time.process_time() - start, *table.shape)
"""
OURS = (
    """
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._sources.read_dataset import read_dataset
def read(**files):
    manifest = {"files": [{"role": role, "path": path} for role, path in files.items()]}
    return read_dataset(DatasetSettings(**files), manifest).expression
""",
    "read(file=path)",
)
WITH_SHEET = (OURS[0], "read(file=path, samples=path + '.sheet')")
PANDAS = ("import pandas", "pandas.read_csv(path, sep='\\t', index_col=0)")
READ_GEO = ("from omegadiff import read_geo", "read_geo(path).expression")
GEOPARSE = (
    "import GEOparse; GEOparse.set_verbosity('ERROR')",
    "GEOparse.get_GEO(filepath=path).pivot_samples('VALUE')",
)


def write_table(path: Path, genes: int, samples: int, rng: np.random.Generator) -> None:
    names = [f"S{number}" for number in range(samples)]
    rows = ["\t".join(f"{x:.4f}" for x in row) for row in rng.normal(8, 2, (500, samples))]
    with path.open("w") as stream:
        stream.write("\t".join(["gene", *names]) + "\n")
        for number in range(genes):  # the rows repeat, to keep the writing quick
            stream.write(f"GENE{number}\t{rows[number % 500]}\n")
    sheet = "".join(f"{name}\t{'ab'[number % 2]}\n" for number, name in enumerate(names))
    Path(f"{path}.sheet").write_text(f"sample\tgroup\n{sheet}")


def write_family(path: Path, ids: list[str], samples: int, rng: np.random.Generator) -> None:
    numbers = [str(number // 2 + 1) for number in range(len(ids))]
    columns = {"ID": ids, "Gene Symbol": [f"SIM{n}" for n in numbers], "ENTREZ_GENE_ID": numbers}
    columns["Description"] = [f"simulated transcript {n} " * 20 for n in numbers]
    with gzip.open(path, "wt", compresslevel=1) as stream:
        stream.write(family_soft("GSE1", [platform_soft("GPL1", columns)], []))
        for number in range(samples):
            stream.write(sample_soft(f"GSM{number}", "GPL1", ids, rng.normal(8, 2, len(ids))))


def write_matrix(path: Path, ids: list[str], samples: int, rng: np.random.Generator) -> None:
    labels = [("characteristics_ch1", [f"group: {'ab'[n % 2]}" for n in range(samples)])]
    lines = series_matrix("GSE2", ["ID"] * 500, rng.normal(8, 2, (500, samples)), labels).split(
        "\n"
    )
    head, rows, end = lines[:-502], lines[-502:-2], lines[-2]
    with gzip.open(path, "wt", compresslevel=1) as stream:
        stream.write("\n".join(head) + "\n")
        for number, name in enumerate(ids):  # the rows repeat, to keep the writing quick
            stream.write(rows[number % 500].replace("ID", name) + "\n")
        stream.write(end + "\n")


def measure(name: str, reader: tuple[str, str], path: Path, shape: tuple[int, int]) -> float:
    """Prints the CPU seconds and the peak memory, and returns the seconds."""
    program = PROGRAM.format(imports=reader[0], reading=reader[1])
    printed, gigabytes = run_measured([sys.executable, "-c", program, str(path)])
    seconds, *found = printed.split()
    if tuple(map(int, found)) != shape:
        sys.exit(f"{name} read a table of {found}, and not of {shape}")
    print(f"  {name:<28} {float(seconds):6.1f} s {gigabytes:6.2f} GB", flush=True)
    return float(seconds)


def tables(folder: Path, shrink: int, rng: np.random.Generator) -> None:
    for genes, samples in TABLES:
        path, shape = folder / "table.tsv", (genes // shrink, samples)
        print(f"Table, {shape[0]:,} by {samples:,}")
        write_apart(write_table, path, *shape, rng)
        theirs = measure("pandas.read_csv", PANDAS, path, shape)
        for name, reader in {"omegadiff": OURS, "with a sample sheet": WITH_SHEET}.items():
            print(f"    {measure(name, reader, path, shape) / theirs:.2f} times pandas' time")


def geo(folder: Path, shrink: int, rng: np.random.Generator) -> None:
    ids = [f"{1_550_000 + number}_at" for number in range(PROBES // shrink)]
    print(f"Family file, {len(ids):,} by {FAMILY:,}")
    write_apart(write_family, path := folder / "GSE1_family.soft.gz", ids, FAMILY, rng)
    measure("read_geo", READ_GEO, path, (len(ids), FAMILY))
    measure("GEOparse", GEOPARSE, path, (len(ids), FAMILY))
    print(f"Series matrix, {len(ids):,} by {SERIES:,}")
    write_apart(write_matrix, path := folder / "GSE2_series_matrix.txt.gz", ids, SERIES, rng)
    measure("read_geo", READ_GEO, path, (len(ids), SERIES))


def main() -> None:
    parts = {"tables": tables, "geo": geo}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help="tables, geo, or by default both")
    parser.add_argument("--shrink", type=int, default=1, help="divide the rows by this")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            parts[name](Path(folder), arguments.shrink, np.random.default_rng(0))


if __name__ == "__main__":
    main()
