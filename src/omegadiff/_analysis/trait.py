"""A study along a trait, as the statistics take it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._results.types import TraitFacts
from omegadiff._stats.arrays import Floats
from omegadiff._stats.design.adjustment import numeric_columns
from omegadiff._stats.design.units import FEWEST_UNITS
from omegadiff._stats.threads import serial_blas
from omegadiff._stats.trait.adjustment import residuals_along, with_curves_cut_down
from omegadiff._stats.trait.design import TraitDesign
from omegadiff._stats.trait.quick_slopes import QuickSlopes
from omegadiff._stats.trait.test import normal_scores
from omegadiff._study.study import Contrast, Study, Trait

_FEW_SAMPLES = 40  # as many as the two groups that get the same warning


def trait_of(contrast: Contrast) -> Trait:
    if contrast.trait is None:
        raise LookupError("The contrast is one of two groups.")
    return contrast.trait


@lru_cache(maxsize=4)
def trait_design(contrast: Contrast) -> TraitDesign:
    trait = trait_of(contrast)
    columns = [numeric_columns(str(name), values) for name, values in trait.covariates.items()]
    covariates = np.hstack([np.empty((len(trait.values), 0)), *columns])
    units = None if contrast.units is None else pd.factorize(contrast.units)[0]
    design = TraitDesign(trait.values.to_numpy(float), covariates, units)
    if not design.is_testable:
        raise OmegadiffError(
            f"{len(trait.values)} samples are too few to fit a curve along {trait.name} and to "
            f"adjust for {listing(trait.covariates.columns)}, or those tell {trait.name} exactly. "
            "Use fewer covariates, or fewer categories."
        )
    return design


def judge_design(contrast: Contrast) -> None:
    """Refuse a study that cannot be tested, and warn of one that is small."""
    name, design = trait_of(contrast).name, trait_design(contrast)
    if min(contrast.unit_counts or contrast.sizes) < FEWEST_UNITS:
        low, high = contrast.unit_counts or contrast.sizes
        raise OmegadiffError(
            f"The lowest and highest thirds of {name} have {low} and {high} units, and each needs "
            f"at least {FEWEST_UNITS}. More samples of the same units cannot make up for that."
        )
    if design.unit_count < _FEW_SAMPLES and design.between_units:
        noun = "samples" if design.units is None else "units"
        warn(
            f"A small study: with {design.unit_count} {noun}, only very large changes along {name} "
            f"can be found, and a sharp bend in the genes' levels is not wholly taken out."
        )
    if len(np.unique(design.values)) == 2:
        warn(
            f"{name} has only two values, so its thirds are those two groups. To name them in the "
            "report, write column, reference and case in place of trait."
        )


def trait_facts(contrast: Contrast) -> TraitFacts:
    trait, design = trait_of(contrast), trait_design(contrast)
    low, high = (float(part.median()) for part in contrast.split(trait.values))
    return TraitFacts(
        name=trait.name,
        samples=len(trait.values),
        units=None if design.units is None else design.unit_count,
        within_units=design.shuffling.reverses,
        span=(float(trait.values.min()), float(trait.values.max())),
        medians=(low, high),
        pieces=design.pieces if design.has_spline else None,
    )


def as_tested(values: pd.DataFrame, contrast: Contrast) -> pd.DataFrame:
    """The values without the trait's curves and the covariates' effects, and with no gaps."""
    measured = values.to_numpy(float)
    adjusted = with_curves_cut_down(measured, trait_design(contrast))
    # A gene that does not vary stays so, and is then left out as it is from two groups.
    adjusted *= np.fmax.reduce(measured) > np.fmin.reduce(measured)
    return pd.DataFrame(adjusted, values.index, values.columns, copy=False)


def slopes_of(study: Study, seed: int) -> tuple[QuickSlopes, pd.Index]:
    """How any set of the study's genes changes, by their normal scores, and which those are."""
    values, design = study.values, trait_design(study.contrast)
    values = values.loc[:, values.max() > values.min()]
    residuals = residuals_along(values.to_numpy(float), design)
    return QuickSlopes(normal_scores(residuals), design, seed), values.columns


def with_factors(study: Study, genes: pd.Index, loadings: Floats) -> Study:
    """Factors that were found in the outer thirds, as covariates of all the samples.

    `loadings` are factors by `genes`.
    """
    design = trait_design(study.contrast)
    residuals = residuals_along(study.values[genes].to_numpy(float), design)
    with serial_blas():
        scores = residuals @ np.linalg.pinv(loadings)
    names = [f"hidden factor {number + 1}" for number in range(len(loadings))]
    contrast = with_covariates(study.contrast, pd.DataFrame(scores, study.values.index, names))
    trait_design(contrast)  # refuses more factors than the samples allow
    return replace(study, contrast=contrast)


def with_covariates(contrast: Contrast, columns: pd.DataFrame) -> Contrast:
    """The thirds stay as they were. `columns` have no gaps."""
    trait = trait_of(contrast)
    covariates = pd.concat([trait.covariates, columns], axis=1)
    return replace(contrast, trait=replace(trait, covariates=covariates))
