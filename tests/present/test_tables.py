import csv

import numpy as np
import pandas as pd
import pytest

from omegadiff._results.tsv import write_table


def cells(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream, delimiter="\t"))


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_formulas_become_text_and_numbers_stay_numbers(tmp_path, dtype):
    formulas = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", " =1"]
    frame = pd.DataFrame({"=name": pd.Series(formulas, dtype=dtype), "w": -1.5})
    write_table(frame, tmp_path / "t.tsv")
    assert cells(tmp_path / "t.tsv") == [["'=name", "w"], *([f"'{f}", "-1.5"] for f in formulas)]
    assert list(frame["=name"]) == formulas


def test_other_text_is_kept_and_a_row_stays_one_line(tmp_path):
    names = ["007", 'say "hi"', "<b>$x$/{y}", "細胞", "HLA-A"]
    write_table(pd.DataFrame({"gene": [*names, "a\tb\r\nc"], "n": 1}), tmp_path / "t.tsv")
    assert [row[0] for row in cells(tmp_path / "t.tsv")[1:]] == [*names, "a b  c"]


def test_numbers_keep_their_precision_and_missing_ones_are_empty(tmp_path):
    frame = pd.DataFrame(
        {"p": [1.234567891e-30, np.inf], "edges": [12, np.nan], "ok": [True, False]}
    )
    write_table(frame, tmp_path / "t.tsv")
    assert cells(tmp_path / "t.tsv")[1:] == [
        ["1.234567891e-30", "12", "True"],
        ["inf", "", "False"],
    ]


def test_an_empty_table_keeps_its_header(tmp_path):
    write_table(pd.DataFrame(columns=["gene_a", "gene_b"]), tmp_path / "t.tsv")
    assert cells(tmp_path / "t.tsv") == [["gene_a", "gene_b"]]
