"""From a data set and a config's groups to a `Study`."""

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._sources.dataset import Dataset
from omegadiff._study.covariate_columns import described, read_covariates
from omegadiff._study.labels import sample_column
from omegadiff._study.probes import choose_features
from omegadiff._study.sample_selection import Selection, select_samples
from omegadiff._study.scale import detect_scale, to_log_scale
from omegadiff._study.study import Study


def prepare_study(
    data: Dataset,
    dataset: DatasetSettings,
    groups: GroupSettings,
    covariates: list[str],
    seed: int = 1,
) -> Study:
    selection, adjusting = _usable_samples(data, groups, covariates)
    columns = data.expression.columns.get_indexer(pd.Index(selection.samples))
    copied = data.expression.to_numpy()[:, columns]
    expression = pd.DataFrame(copied, data.expression.index, selection.samples, copy=False)
    scale, detected = _scale(expression, data.source, dataset.scale)
    scaled = to_log_scale(expression, scale)
    genes = choose_features(scaled, data.genes, dataset.probes)
    if not genes.rows:
        raise OmegadiffError(
            f"No feature of {data.source['name']} is left: {listing(genes.left_out)}."
        )
    table = pd.DataFrame(scaled.values[genes.rows].T, selection.samples, genes.names, copy=False)
    left_out = data.samples_left_out | selection.left_out
    first, second = selection.reference, selection.case
    return Study(
        reference=table.iloc[: len(first)],
        case=table.iloc[len(first) :],
        covariates=(adjusting.loc[first], adjusting.loc[second]) if covariates else None,
        paired=groups.pairs is not None,
        labels=selection.labels,
        checks={
            "scale": {"scale": scale, "detected": detected, "description": scaled.description},
            "probe_rule": genes.rule,
            "covariates": described(adjusting),
            "missing_values": bool(np.isnan(table.to_numpy().min())),  # needs no mask of it all
            "samples_left_out": [{"sample": k, "reason": v} for k, v in left_out.items()],
            "features_left_out": [{"reason": k, "count": n} for k, n in genes.left_out.items()],
            "source": data.source,
            "preparation": [],  # further sentences for the Methods
            "level": "It is not about higher or lower expression.",
        },
        lookup=genes.lookup,
        samples=data.samples.loc[selection.samples],
        levels=pd.DataFrame(
            {
                "mean": table.mean(),
                "log2_fold_change": table.iloc[len(first) :].mean()
                - table.iloc[: len(first)].mean(),
                "at_floor": "",
            }
        ),
    )


def _usable_samples(
    data: Dataset, groups: GroupSettings, covariates: list[str]
) -> tuple[Selection, pd.DataFrame]:
    selection = select_samples(data.samples, groups)
    by_label = dict(selection.left_out)
    empty = data.expression.columns[data.expression.isna().all()]
    selection.leave_out(dict.fromkeys(empty, "has no values"))
    adjusting = read_covariates(data.samples.loc[selection.samples], covariates)
    for name, values in adjusting.items():
        selection.leave_out(dict.fromkeys(values.index[values.isna()], f"{name} is missing"))
    if groups.pairs is not None:
        selection.keep_pairs(sample_column(data.samples, groups.pairs, "groups.pairs"))
    selection.refuse_small(by_label)
    if lost := [f"{k}: {why}" for k, why in selection.left_out.items() if k not in by_label]:
        warn(f"Left out of the two groups: {listing(lost, 5)}.")
    return selection, adjusting


def _scale(expression: pd.DataFrame, source: dict[str, str], asked: str) -> tuple[str, bool]:
    """The scale to use, and whether it was detected."""
    if asked == "auto":
        return detect_scale(expression, source), True
    try:
        looks = detect_scale(expression, source)
    except OmegadiffError:
        return asked, False
    if (looks == "log") != (asked == "log"):
        warn(f"dataset.scale is {asked}, as set, though the values look like {looks}.")
    return asked, False
