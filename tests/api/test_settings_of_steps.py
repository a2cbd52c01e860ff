"""A step is run again only for the settings declared for it, so it may read no others."""

import pytest
from support.in_memory import GROUPS, arrays, compared, counts

from omegadiff._settings.block import Block, first_rule
from omegadiff._steps.graph import rules_read_by
from omegadiff._steps.work import Work

IN_THE_RECIPE = {("test", "alpha")}  # by way of `lowest_stop`
ONLY_TO_REFUSE = {("extract", "always"), ("split", "always")}  # a misspelt name, found early
ONLY_TO_PASS_ON = {("split", "details")}  # to the comparisons, which share them
ONLY_TO_PLAN = {"name", "compare", "by"}


def transcripts():
    data, sheet = counts()
    names = [
        f"ENST{n:011}|ENSG{n // 2:011}|-|-|T{n}|G{n // 2}|900|protein_coding|" for n in range(150)
    ]
    return data.set_axis(names, axis=1), sheet


@pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")
@pytest.mark.parametrize(
    ("study", "groups"),
    [
        (transcripts, GROUPS),
        (lambda: arrays(4, ("no", "mild", "yes")), {"column": "ill", "compare": ["mild", "yes"]}),
    ],
)
def test_no_step_reads_a_setting_that_would_not_rerun_it(monkeypatch, study, groups):
    running, read, run = [], set(), Work.run

    def watched(block, name):
        field = type(block).__dict__.get("__pydantic_fields__", {}).get(name)
        if running and field and first_rule(field):
            read.add((running[0], name, first_rule(field)))
        return object.__getattribute__(block, name)

    def watched_run(work):
        running.append(work.task.step)
        product = run(work)
        running.pop()
        return product

    monkeypatch.setattr(Block, "__getattribute__", watched, raising=False)
    monkeypatch.setattr(Work, "run", watched_run)
    compared(*study(), groups=groups, hidden_factors=1)

    assert {step for step, _, _ in read} >= {"test", "rank", "edges", "draw"}
    early = {
        (step, name)
        for step, name, declared in read
        if rules_read_by(step).isdisjoint(declared.split(", ")) and name not in ONLY_TO_PLAN
    }
    assert early <= IN_THE_RECIPE | ONLY_TO_REFUSE | ONLY_TO_PASS_ON
