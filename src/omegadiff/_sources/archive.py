"""One file of numbers and JSON, which needs no pickle and says which format it is."""

import json
import os
import zipfile
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import OmegadiffError
from omegadiff._files import whole_file

FORMAT = 1


def save_archive(
    path: str | os.PathLike[str], kind: str, values: NDArray[Any], **rest: Any
) -> None:
    text = json.dumps({"format": [kind, FORMAT], **rest})
    with whole_file(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, values=values, rest=np.frombuffer(text.encode(), np.uint8))


def load_archive(path: str | os.PathLike[str], kind: str) -> tuple[NDArray[Any], dict[str, Any]]:
    try:
        with np.load(path, allow_pickle=False) as archive:
            rest = json.loads(archive["rest"].tobytes())
            if rest.pop("format") == [kind, FORMAT]:
                return archive["values"], rest
    except (EOFError, KeyError, ValueError, zipfile.BadZipFile):
        pass
    raise OmegadiffError(f"{path} is not a {kind} saved by this version. Delete it and run again.")


def frame_to_json(frame: pd.DataFrame) -> dict[str, Any]:
    return {"index": list(frame.index), "columns": {k: v.tolist() for k, v in frame.items()}}


def frame_from_json(saved: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(saved["columns"], index=saved["index"])
