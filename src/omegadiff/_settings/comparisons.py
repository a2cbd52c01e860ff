"""The two-group analyses that `groups.compare` and `groups.by` stand for."""

import hashlib
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from omegadiff._settings.config import AnalysisSettings
from omegadiff._settings.groups import GroupSettings

_FEWEST_DETAILS = 5  # however many comparisons there are, each can show its leading findings
_LONGEST_LABEL = 24  # leaves room under Windows' 260 characters for a whole path


def comparisons_of(
    analysis: AnalysisSettings, values: Sequence[str] = ()
) -> dict[str, AnalysisSettings]:
    """An ordinary analysis for each comparison, by a name that is also its folder.

    `values` are those of `groups.by`, which only the data can tell.
    """
    pairs = analysis.groups.comparisons() or [analysis.groups]
    if analysis.groups.by:
        pairs = [pair.within(value) for value in values for pair in pairs]
    # The comparisons share `screen.details`, or six of them would take six times as long.
    details = analysis.screen.details
    share = min(details, max(_FEWEST_DETAILS, math.ceil(details / (len(pairs) or 1))))
    screen = analysis.screen.model_copy(update={"details": share})
    folders = list(map(_folder, pairs))
    uses = Counter(folders)
    comparisons = {}
    for folder, pair in zip(folders, pairs, strict=True):
        labels = (pair.case, pair.reference, *filter(None, [pair.value]))
        digest = hashlib.sha256(ascii(labels).encode()).hexdigest()[:8]
        name = f"{analysis.name}/{folder}" + (f"-{digest}" if uses[folder] > 1 else "")
        update = {"name": name, "groups": pair, "screen": screen}
        comparisons[name] = analysis.model_copy(update=update)
    return comparisons


def _folder(pair: GroupSettings) -> str:
    within = [] if pair.value is None else ["in", _stem([pair.value])]
    reference = "rest" if pair.against else _stem(pair.reference)
    return "_".join(([_stem(pair.case), "vs", reference] if pair.compare else []) + within)


def _stem(labels: list[str]) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(labels)).casefold()
    plain = letters.encode("ascii", "ignore").decode().replace("+", " plus ")
    return "_".join(re.findall("[a-z0-9]+", plain))[:_LONGEST_LABEL].rstrip("_") or "group"
