"""The settings of the search for modules."""

from omegadiff._settings.block import Block, setting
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
        rule="download_annotations",
    )

    def sources(self) -> list[PathwaySettings]:
        """Each entry of `named_by`, as the pathways that it would stand for."""
        return [
            PathwaySettings.model_validate(
                {"collection" if entry.casefold() in COLLECTIONS else "gmt": entry}
            )
            for entry in (self.named_by if self.enabled else [])
        ]
