"""The settings that say which samples are compared."""

from omegadiff._settings.block import REQUIRED, Block, Labels, setting


class GroupSettings(Block):
    column: str | None = setting(None, "The sample column that holds the labels", rule="extract")
    reference: Labels = setting(
        REQUIRED, "The label of the reference group, or a list of labels", rule="extract"
    )
    case: Labels = setting(REQUIRED, "The same for the case group", rule="extract")
    pattern: str | None = setting(
        None, "A regular expression that picks the label out of the column's text", rule="extract"
    )
    where: dict[str, Labels] = setting(
        {}, "Use only the samples with these labels in these columns", rule="extract"
    )
    pairs: str | None = setting(
        None, "For paired samples, the column that names the patient", rule="extract"
    )
