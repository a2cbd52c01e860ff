"""Time and peak memory of reading large GEO files, beside GEOparse. The files are simulated.

    python benchmarks/reading.py [--features 54675] [--family 100] [--matrix 2000]

Each reader runs in a fresh process, so the figures include starting Python and importing pandas.
"""

import argparse
import gzip
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from multiprocessing import Process
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.simulated_geo import family_soft, platform_soft, sample_soft, series_matrix

READ_GEO = "from omegadiff._sources.geo.read import read_geo; table = read_geo(path).expression"
GEOPARSE = (
    "import GEOparse; GEOparse.set_verbosity('ERROR');"
    "table = GEOparse.get_GEO(filepath=path).pivot_samples('VALUE')"
)
TO_STUDY = """
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.read_dataset import read_dataset
read_dataset({}, {"files": [{"role": "file", "path": path}]}).save(path + ".npz")
table = Dataset.load(path + ".npz").expression
"""
PREPARE = """
from omegadiff._sources.dataset import Dataset
from omegadiff._study.prepare import prepare_study
data = Dataset.load(path + ".npz")
groups = {"column": "group", "reference": "a", "case": "b"}
prepare_study(data, {}, groups, []).save(path + ".study")
table = data.expression
"""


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


def write_apart(write: Callable[..., None], *arguments: object) -> None:
    """In another process, since a child's peak memory starts from its parent's."""
    process = Process(target=write, args=arguments)
    process.start()
    process.join()


def measure(name: str, code: str, path: Path, shape: tuple[int, int]) -> tuple[float, float]:
    """CPU seconds and peak gigabytes."""
    program = f"path = {str(path)!r}\n{code}\nassert table.shape == {shape}"
    process = subprocess.Popen([sys.executable, "-c", program])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{name} failed")
    seconds = usage.ru_utime + usage.ru_stime
    gigabytes = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"  {name:<28} {seconds:6.1f} s {gigabytes:6.2f} GB", flush=True)
    return seconds, gigabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--features", type=int, default=54_675)
    parser.add_argument("--family", type=int, default=100, help="samples of the family file")
    parser.add_argument("--matrix", type=int, default=2000, help="samples of the series matrix")
    size = parser.parse_args()
    rng, ids = np.random.default_rng(0), [f"{1_550_000 + n}_at" for n in range(size.features)]
    with tempfile.TemporaryDirectory() as folder:
        print(f"Family file, {size.features:,} by {size.family:,}")
        write_apart(
            write_family, path := Path(folder, "GSE1_family.soft.gz"), ids, size.family, rng
        )
        ours = measure("read_geo", READ_GEO, path, (size.features, size.family))
        theirs = measure("GEOparse", GEOPARSE, path, (size.features, size.family))
        print(
            f"  {theirs[0] / ours[0]:.1f} times quicker, in {ours[1] / theirs[1]:.2f} of the memory"
        )
        print(f"Series matrix, {size.features:,} by {size.matrix:,}")
        write_apart(
            write_matrix, path := Path(folder, "GSE2_series_matrix.txt.gz"), ids, size.matrix, rng
        )
        measure("reading and saving", TO_STUDY, path, (size.features, size.matrix))
        measure("preparing the two groups", PREPARE, path, (size.features, size.matrix))


if __name__ == "__main__":
    main()
