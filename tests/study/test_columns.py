"""One reader serves traits, covariates and labels."""

import re

import numpy as np
import pandas as pd
import pytest

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._study.covariates import read_covariates
from omegadiff._study.trait_column import read_trait

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

AGES = list(range(30, 80, 2))


def sheet(cells, name="x"):
    return pd.DataFrame({name: list(map(str, cells))}).rename(index="s{}".format)


def covariate(cells, name="x"):
    return read_covariates(sheet(cells, name), [name])[name]


def trait(cells):
    return read_trait(sheet(cells), "x").values


@pytest.mark.parametrize("read", [covariate, trait])
@pytest.mark.parametrize(
    "form",
    [
        *("{} mg/L", "{}Y", "{} years old", "{} kg/m2", "{}%", "{} °C", "{} x10^9/L", "age: {}"),
        *("{},0 µg/ml", "{}e0", "<b>{}</b>", "{}\\t", "'{}'", "{}&nbsp;yrs"),
    ],
)
def test_units_and_stray_characters_leave_the_numbers(read, form):
    assert list(read(map(form.format, AGES))) == AGES


@pytest.mark.parametrize("read", [covariate, trait])
@pytest.mark.parametrize(
    ("cell", "years"),
    [("4Y6M", 4.5), ("18 months", 1.5), ("1 year", 1), ("2 yrs, 3 mo", 2.25), ("1461D", 4)],
)
def test_units_of_time_are_converted(read, cell, years):
    assert list(read([cell, *(f"{age}Y" for age in AGES)])) == pytest.approx([years, *AGES])


@pytest.mark.parametrize("read", [covariate, trait])
@pytest.mark.parametrize(
    ("odd", "form"),
    [
        *(("old", "{}"), ("4O", "{}"), ("40-45", "{}"), ("6 months", "{}"), ("inf", "{}")),
        *(("5 mg/dL", "{} mg/L"), ("45", "{} months"), ("30 m", "{} h")),
    ],
)
def test_an_odd_cell_is_quoted(read, odd, form):
    with pytest.raises(OmegadiffError, match=f"also has '{odd}'"):
        read([odd, *map(form.format, AGES)])


def test_numbers_that_words_outnumber_are_no_categories():
    with pytest.raises(OmegadiffError, match="also has 'below LOD'"):
        covariate(["below LOD"] * 40 + AGES)


@pytest.mark.parametrize("bound", ["90+", ">90", ">= 90", "≥90", "90 or older", "over 90", "<90"])
def test_a_bound_is_read_as_its_number_with_a_word(bound):
    with pytest.warns(OmegadiffWarning, match=f"bounds in place .*'{re.escape(bound)}'"):
        assert list(covariate([bound] * 30 + AGES)) == [90] * 30 + AGES


@pytest.mark.parametrize(
    "cells",
    [
        ["20-29", "30-39", "40-49"] * 8,
        ["0", "1+", "2+", "3+"] * 2 + ["3+"],
        ["0 mg", "5 mg", "1 g"] * 8,
        [f"day {age}" for age in AGES],
    ],
)
def test_numbers_become_categories_only_with_a_word(cells):
    with pytest.warns(OmegadiffWarning, match=r"taken as \d+ categories.*factor\(x\)"):
        assert list(covariate(cells)) == cells
    read_covariates(sheet(cells), ["factor(x)"])


@pytest.mark.parametrize("cells", [["<65", ">=65"], ["b1", "b2", "b3"], ["Apc<Min>", "Apc<fl>"]])
def test_labels_stay_labels(cells):
    assert list(covariate(cells * 8)) == cells * 8


@pytest.mark.parametrize(
    "codes", [[999] * 3, [-9], [-1], [99, 99], [998, 999], [9999.9], [0, 0], [555], [-200] * 2]
)
def test_a_code_for_missing_is_named_with_its_samples(codes):
    with pytest.warns(OmegadiffWarning, match=f"x is {codes[0]}.* in 's0'.*write NA"):
        covariate(codes + AGES)


@pytest.mark.parametrize(
    "cells", [range(100), range(-9, 30), [*AGES, 88], [0, 0, *range(5, 200, 5)], [6, 7, 8, 9] * 9]
)
def test_real_numbers_are_no_codes(cells):
    covariate(cells, "age")


@pytest.mark.parametrize(
    ("name", "cells"),
    [("plex", range(1, 13)), ("TMTset", list(range(101, 115)) * 6), ("seqRun", range(20))],
)
def test_numbers_that_are_batches_get_a_word(name, cells):
    with pytest.warns(OmegadiffWarning, match=rf"one slope.*factor\({name}\)"):
        covariate(cells, name)


def test_measurements_in_whole_numbers_are_no_batches():
    covariate(np.random.default_rng(0).normal(50, 6, 400).round())
    covariate(range(150, 180), "platelets")


@pytest.mark.parametrize(
    "stray", ["male\t", "<b>male</b>", "male\\t", '"male"', "Male&nbsp;", "\x1b[1mmale\x1b[0m"]
)
def test_a_stray_character_makes_no_level(prepare, stray):
    assert set(covariate([stray, "male", "female"] * 4)) == {"male", "female"}
    with pytest.warns(OmegadiffWarning, match="count as one label"):
        labels = {"group": [stray, *["male"] * 5, *"bbbbbb"]}
        assert len(prepare(columns=labels, groups={"reference": "male"}).reference) == 6


@pytest.mark.parametrize("slip", ["female.", "femal", "female see notes"])
def test_a_slip_in_a_covariate_is_named(slip):
    with pytest.warns(OmegadiffWarning, match=f"'{slip}' as a category of its own.*'s0'"):
        covariate([slip, *["male", "female"] * 6])


def test_an_empty_covariate_is_refused_as_that():
    with pytest.raises(OmegadiffError, match="'x' has no value for any"):
        covariate(["", "NA"] * 6)
