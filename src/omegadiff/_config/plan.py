"""What the rules need to know before anything has run: paths, parameters and numbers of jobs.

The graph of jobs is fixed by the config alone, with no checkpoints, so a dry run shows all of it.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from omegadiff._config.load import Config
from omegadiff._sources.settings import as_list, kegg_entries, local_roles

_PATHWAYS_A_BATCH = 40  # fewer would not repay a job's start
_MANY = 10**6
_PREPARING = ("scale", "probes")  # these leave the parsed matrix as it is


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.outdir = str(Path(config["outdir"]).expanduser())
        self.work = str(Path(self.outdir, "_work"))
        self.downloads = str(Path(config["downloads"] or f"{self.outdir}/_downloads").expanduser())
        self.analyses = {analysis["name"]: analysis for analysis in config["analyses"]}
        self.sources = {
            self.source_of(name, block): self._source(name, block)
            for name in self.analyses
            for block in ("dataset", "pathways")
        }
        self.name_pattern = "|".join(map(re.escape, self.analyses))

    def source_of(self, name: str, block: str) -> str:
        """Analyses with the same `dataset` (or `pathways`) share one key, and so its jobs."""
        text = json.dumps(self._source(name, block), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def settings(self, name: str, *keys: str) -> dict[str, Any]:
        """The named settings of an analysis, such as `seed` or `test.kappa`; by default all."""
        shared = ("seed", "test", "edges", "network", "screen")
        resolved = self.analyses[name] | {key: self.config[key] for key in shared}
        chosen = {}
        for key in keys:
            block, _, inner = key.partition(".")
            chosen[inner or block] = resolved[block][inner] if inner else resolved[block]
        return chosen or resolved

    def batches(self, name: str) -> int:
        """A rough count of pathways will do, since no result depends on the batches."""
        wanted = _count_pathways(self.analyses[name]["pathways"]) // _PATHWAYS_A_BATCH
        return max(1, min(wanted, self.config["screen"]["batches"]))

    def simulation_jobs(self) -> int:
        return min(self.config["simulation"]["jobs"], self.config["simulation"]["replications"])

    def _source(self, name: str, block: str) -> dict[str, Any]:
        settings = self.analyses[name][block]
        unused = _PREPARING if block == "dataset" else ("min_genes", "max_genes")
        return {key: value for key, value in settings.items() if key not in unused}


def _count_pathways(pathways: dict[str, Any]) -> int:
    if "genes" in pathways:
        return 1
    if "select" in pathways:
        return len(as_list(pathways["select"]))
    if "kegg" in pathways:
        return sum(1 if entry[-1].isdigit() else 350 for entry in kegg_entries(pathways))
    if "gmt" in local_roles(pathways):
        with Path(local_roles(pathways)["gmt"]).open("rb") as stream:
            return len(stream.read(2**24).splitlines())
    return 50 if pathways.get("collection") == "hallmark" else _MANY
