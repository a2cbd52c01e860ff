"""Release 0.3.0's analysis.npz as plain data, under the names that today's records have.

That file names private classes of its own release. The names are passed over.
"""

import hashlib
import json
from collections import Counter
from typing import Any

import pandas as pd

from omegadiff._archive import Arrays, revived

_MARK = "\0"  # the key that marks an object as more than plain JSON
# That release stored no verdicts, and drew each from one of these q-values.
_VERDICTS = {
    "differs": "q_value",
    "stands_out": "q_specific",
    "differs_twice": "q_replication",
    "replicated": "q_agreement",
    "opposed": "q_opposed",
}


def read_030(arrays: Arrays) -> Any:
    def hook(part: dict[str, Any]) -> Any:
        kind = part.pop(_MARK, None)
        if kind == "array":
            return arrays[part["name"]]
        return part["fields"] if kind == "record" else revived(kind, part)

    _version, data = json.loads(arrays["json"].tobytes(), object_hook=hook)
    if "extracted" in data:
        _update_comparison(data)
    else:
        for part in data["parts"]:
            noun = "samples in the outer thirds" if part["groups"]["trait"] else "samples"
            part["counted"] = sum(part["sizes"]), noun
        for name in ("pathways", "comparisons"):
            data[name] = _with_verdicts(data[name], data["settings"]["test"]["alpha"])
    return data


def _update_comparison(data: dict[str, Any]) -> None:
    result, study = data["result"], data["extracted"]["study"]
    result["fingerprint"] = hashlib.sha256(result["pathways"].to_csv().encode()).hexdigest()
    alpha = result["settings"]["test"]["alpha"]
    result["pathways"] = _with_verdicts(result["pathways"], alpha)
    for tested in data["ranked"]["records"]:
        for name in ("differs", "stands_out"):
            tested[name] = (tested[_VERDICTS[name]] or 1) <= alpha
        tested["outcomes"] = tested.pop("verdicts")
    for record in (result["record"], study["record"]):
        record["samples_left_out"] = _without_names(record["samples_left_out"])


def _with_verdicts(table: pd.DataFrame, alpha: float) -> pd.DataFrame:
    return table.assign(**{name: table[q] <= alpha for name, q in _VERDICTS.items() if q in table})


def _without_names(left_out: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """That release named the samples that a label excluded, beside the label."""
    counts = Counter[str]()
    for entry in left_out:
        if not entry["lost"]:
            counts[entry["reason"]] += entry["number"]
    counted = [{"samples": "", "reason": why, "number": number} for why, number in counts.items()]
    return counted + [entry for entry in left_out if entry["lost"]]
