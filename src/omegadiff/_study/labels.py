"""Finding a sample column, and the samples that carry a label."""

import re

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, suggestion, warn
from omegadiff._sources.files.text import squashed, tidy
from omegadiff._sources.geo.samples import SEVERAL


def sample_column(samples: pd.DataFrame, name: str, setting: str) -> "pd.Series[str]":
    """The column of that name, in any letter case. `sample` is always there: the samples' names."""
    columns = {"sample": samples.index.to_series(name="sample")} | {
        str(k): v for k, v in samples.items()
    }
    fitting = (
        [tidy(name)]
        if tidy(name) in columns
        else [c for c in columns if squashed(c) == squashed(name)]
    )
    if len(fitting) == 1:
        return columns[fitting[0]]
    hint = "" if len(samples.columns) else " Set dataset.samples to a sample sheet."
    raise OmegadiffError(
        f"{setting}: the samples have no column {name!r}.{suggestion(name, columns)} "
        f"The columns are {listing(columns, 30)}.{hint}"
    )


def carrying(
    values: "pd.Series[str]", labels: list[str], setting: str, rivals: tuple[str, ...] = ()
) -> "pd.Series[bool]":
    """Labels match whole values. Letter case counts only where it tells a label from a rival."""
    present = [value for value in values.unique() if value]
    chosen = []
    for label in map(tidy, labels):
        strict = any(tidy(r) != label and tidy(r).casefold() == label.casefold() for r in rivals)
        found = [
            v for v in present if v == label or (not strict and v.casefold() == label.casefold())
        ]
        if len(found) > 1:
            warn(f"{setting}: {listing(found)} differ only in letter case, and count as one label.")
        if not found and not strict:  # one of a repeated key's values, or 1 saved as 1.0
            found = [v for v in present if label.casefold() in v.casefold().split(SEVERAL)]
            found = found or [v for v in present if _as_number(v) == _as_number(label)]
        if not found:
            raise OmegadiffError(
                f"{setting}: no sample has {label!r} under {values.name!r}."
                f"{suggestion(label, present)} The labels are {counted(values)}."
            )
        chosen += found
    return values.isin(chosen)


def captured(values: "pd.Series[str]", pattern: str) -> "pd.Series[str]":
    """What the pattern's first group matches in each value, or the whole match if it has none."""
    try:
        compiled = re.compile(pattern, re.IGNORECASE)
    except re.error as error:
        raise OmegadiffError(
            f"groups.pattern {pattern!r} is no regular expression: {error}."
        ) from None

    def capture(value: str) -> str:
        found = compiled.search(value)
        return tidy(next(filter(None, found.groups() or [found[0]]), "")) if found else ""

    result = values.map(capture)
    if not result.any():
        raise OmegadiffError(
            f"groups.pattern {pattern!r} matches nothing under {values.name!r}, which has "
            f"{listing(values.unique(), 5)}."
        )
    return result


def counted(values: "pd.Series[str]", most: int = 20) -> str:
    counts = (
        values[values != ""].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    )
    rest = f" and {len(counts) - most} more" if len(counts) > most else ""
    return (", ".join(f"{k!r} ({n})" for k, n in counts.head(most).items()) or "all empty") + rest


def _as_number(label: str) -> str:
    return re.sub(r"^0*(\d+)(?:[.,]0*)?$", r"\1", label)
