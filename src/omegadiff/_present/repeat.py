"""What a report gives a reader to repeat its run with: a config, or else a Python call."""

from collections.abc import Iterator, Sequence
from pprint import pformat
from typing import Any, Literal, NamedTuple

import yaml

from omegadiff._results.types import Asked
from omegadiff._settings.block import Block
from omegadiff._settings.config import Analysis
from omegadiff._settings.locations import DATA_IN_MEMORY, INTERACTIONS_IN_MEMORY, SETS_IN_MEMORY


class Repeat(NamedTuple):
    language: Literal["yaml", "python"]
    text: str


def how_to_repeat(analyses: Sequence[Asked], combined: str = "") -> Repeat:
    """`combined` names the joint result, if the analyses are its cohorts."""
    shared = [_given(each.settings.shared()) for each in analyses]
    # A config cannot name what is in memory, nor give each cohort a seed or a test of its own.
    if any(map(_is_in_memory, analyses)) or any(own != shared[0] for own in shared):
        return Repeat("python", "\n".join(_python(analyses, combined)))
    own = [_given(each.settings, Analysis) for each in analyses]
    config: dict[str, Any] = {"analyses": own}
    if combined:
        config["combine"] = [{"name": combined, "analyses": [each["name"] for each in own]}]
    text = yaml.safe_dump(
        config | shared[0], sort_keys=False, allow_unicode=True, default_flow_style=None
    )
    return Repeat("yaml", text)


def _is_in_memory(asked: Asked) -> bool:
    settings = asked.settings
    return (
        asked.sheet_in_memory
        or settings.dataset.file == DATA_IN_MEMORY
        or settings.pathways.gmt == SETS_IN_MEMORY
        or settings.interactions == INTERACTIONS_IN_MEMORY
    )


def _given(block: Block, kind: type[Block] | None = None) -> dict[str, Any]:
    """Every setting of `kind` that has a value. A later version may have other defaults."""
    given: dict[str, Any] = {}
    for name, field in (kind or type(block)).model_fields.items():
        value = getattr(block, name)
        if isinstance(value, Block):
            given[name] = _given(value)
        elif value is not None and (value not in ([], {}) or field.default):
            given[name] = block.model_dump(include={name})[name]
    given.pop("check", None)  # which has a page of its own
    return given


def _python(analyses: Sequence[Asked], combined: str) -> Iterator[str]:
    yield "from math import inf\n\nimport omegadiff as od\n"
    if not combined:
        yield f"result = {_call(analyses[0], '')}"
        return
    yield "cohorts = {}"
    for number, each in enumerate(analyses, 1):
        yield f"cohorts[{each.settings.name!r}] = {_call(each, f'_{number}')}"
    yield f"result = od.combine(cohorts, name={combined!r})"


def _call(asked: Asked, suffix: str) -> str:
    """What was in memory has the name of its argument, followed by `suffix`."""
    settings = _given(asked.settings, Analysis) | _given(asked.settings.shared())
    source = settings["dataset"].pop("file", None) or settings["dataset"].pop("geo")
    arguments = [f"data{suffix}" if source == DATA_IN_MEMORY else repr(source)]
    if asked.settings.pathways.gmt == SETS_IN_MEMORY:
        del settings["pathways"]["gmt"]
        arguments.append(f"gene_sets{suffix}")
    if asked.sheet_in_memory:
        arguments.append(f"samples=samples{suffix}")
    if asked.settings.interactions == INTERACTIONS_IN_MEMORY:
        del settings["interactions"]
        arguments.append(f"interactions=interactions{suffix}")
    for name, value in settings.items():
        arguments.append(f"{name}={pformat(value, width=1000, sort_dicts=False)}")
    return "od.compare(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
