"""The words for a change of correlation, and the columns that pairs and partners share."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._stats.arrays import Floats

# A correlation nearer to 0 than this is no link to speak of. To be gained or lost, a link must also
# move by as much, or 0.21 to 0.19 would be lost.
LEAST_LINK = 0.2
_SLIGHT = 0.1  # in Fisher's z, as from 0.50 to 0.57 or from 0.95 to 0.96

# Which way each word goes, whatever the link's sign.
WAYS: dict[str, tuple[str, ...]] = {
    "tighter": ("gained", "stronger"),
    "looser": ("lost", "weaker"),
    "reversed": ("reversed",),
}


def change_words(reference: Floats, case: Floats) -> NDArray[np.str_]:
    before, after = np.abs(reference) >= LEAST_LINK, np.abs(case) >= LEAST_LINK
    far = np.abs(case - reference) >= LEAST_LINK
    # The tanh of a difference of Fisher's z is this fraction, which is safe at a correlation of 1.
    small = np.abs(case - reference) <= np.tanh(_SLIGHT) * (1 - case * reference)
    words = {
        "slight": small,
        "faint": ~(before | after),
        "reversed": before & after & (reference * case < 0),
        "gained": far & ~before,
        "lost": far & ~after,
        "stronger": np.abs(case) > np.abs(reference),
    }
    return np.select(list(words.values()), list(words), "weaker")


def link_table(
    correlations: tuple[Floats, Floats],
    scores: Floats,
    q_values: Floats,
    known: NDArray[np.bool_] | None,
) -> pd.DataFrame:
    """`known` is left empty where no interactions were given."""
    reference, case = correlations
    columns = {
        "correlation_reference": reference,
        "correlation_case": case,
        "change": change_words(reference, case).astype(object),
        "q_value": q_values,
        "known": pd.Series(known, range(len(scores)), "boolean"),
        "score": scores,
    }
    return pd.DataFrame(columns)


def strongest_first(table: pd.DataFrame) -> pd.DataFrame:
    order = np.argsort(-table["score"].abs().to_numpy(), kind="stable")
    return table.iloc[order].reset_index(drop=True)
