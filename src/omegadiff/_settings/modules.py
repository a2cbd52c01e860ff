"""The settings of the search for modules."""

from omegadiff._settings.block import Block, setting
from omegadiff._settings.locations import on_disk
from omegadiff._settings.pathways import COLLECTIONS, PathwaySettings


class ModuleSettings(Block):
    enabled: bool = setting(
        True,
        "Find [modules](modules.md) among all the genes, and test them",
        rule="modules",
    )
    named_by: list[str] = setting(
        [],
        "Files of gene sets, or `reactome`, `wikipathways` or `hallmark`. They only name the "
        "modules, beside the analysis's pathways",
        rule="download_named_by",
    )

    def sources(self) -> dict[str, PathwaySettings]:
        """Each entry of `named_by`, as the pathways that it would stand for."""
        return {
            entry: PathwaySettings.model_validate(
                {"collection" if entry.casefold() in COLLECTIONS else "gmt": entry}
            )
            for entry in (self.named_by if self.enabled else [])
        }

    def local_files(self) -> dict[str, str]:
        numbered = enumerate(self.sources().values(), start=1)
        return on_disk({f"named_by[{number}]": source.gmt for number, source in numbered})
