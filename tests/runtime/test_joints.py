"""From `groups.compare` and `combine` to jobs, and what is refused."""

import pytest
from support.workflow import ROOT

from omegadiff import OmegadiffError
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.load import load_config
from omegadiff._steps.plan import Task

TWO = {"reference": "no", "case": "yes"}


def analysis(name="a", **groups):
    given = {"dataset": {"geo": "GDS1"}, "pathways": {"genes": "all"}}
    return {"name": name, "groups": {"column": "c", **groups}, **given}


def jobs_of(*analyses, **more):
    return Jobs(load_config(ROOT, [], {"analyses": list(analyses), **more}))


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ({"compare": ["A", "B", "C"]}, ["b_vs_a", "c_vs_a", "c_vs_b"]),
        ({"compare": ["A", "B", "C"], "reference": "B"}, ["a_vs_b", "c_vs_b"]),
        ({"compare": ["B", "C"], "reference": ["A", "Z"]}, ["b_vs_a_z", "c_vs_a_z"]),
        ({"compare": ["ER+", "ER-"]}, ["er_vs_er_plus"]),
        ({"compare": ["A", "B", "C"], "against": "rest"}, ["a_vs_rest", "b_vs_rest", "c_vs_rest"]),
    ],
)
def test_compare_stands_for_every_pair_or_each_group_with_the_reference(groups, expected):
    jobs = jobs_of(analysis(**groups))
    assert jobs.joints["a"].parts == list(jobs.comparisons) == [f"a/{name}" for name in expected]
    assert jobs.reports == ["a"]
    assert len({tuple(each.groups.compare) for each in jobs.comparisons.values()}) == 1
    assert (
        len({jobs.tasks("read_dataset", Task("test", name))[0] for name in jobs.comparisons}) == 1
    )


def test_any_labels_give_distinct_and_safe_folders():
    labels = ["../x", "x", "X", "甲", "乙", "{a}", "y" * 300, "y" * 301]
    folders = [name.removeprefix("a/") for name in jobs_of(analysis(compare=labels)).comparisons]
    assert len({folder.casefold() for folder in folders}) == 28
    assert all(folder.replace("-", "").isidentifier() and len(folder) < 70 for folder in folders)


def test_two_groups_have_no_joint_jobs():
    jobs = jobs_of(analysis(**TWO))
    assert not jobs.joints and list(jobs.comparisons) == jobs.reports == ["a"]


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ({"compare": ["A"]}, "only one group"),
        ({"compare": ["A"], "reference": "A"}, "only one group"),
        ({"compare": ["A", "B", "A"]}, "lists 'A' twice"),
        ({"compare": ["A", "B"], "case": "C"}, "both case and compare"),
    ],
)
def test_faulty_groups_are_refused(groups, message):
    with pytest.raises(OmegadiffError, match=message):
        jobs_of(analysis(**groups))


@pytest.mark.parametrize(
    ("name", "cohorts", "message"),
    [
        ("both", ["one", "twoo"], "no analysis 'twoo'. Did you mean 'two'"),
        ("both", ["one"], "needs at least two"),
        ("both", ["one", "one"], "lists 'one' twice"),
        ("both", ["one", "several"], "must have two groups"),
        ("both", ["one", "tissues"], "'tissues' has groups.by, and a cohort must be one"),
        ("both", ["one", "swapped"], "the reference of 'one' is the case of 'swapped'"),
        ("One", ["one", "two"], "is taken"),
        ("../up", ["one", "two"], "cannot name a folder"),
    ],
)
def test_faulty_cohorts_are_refused(name, cohorts, message):
    analyses = [analysis("one", **TWO), analysis("two", **TWO), analysis("several", compare=[1, 2])]
    analyses.append(analysis("tissues", **TWO, by="tissue"))
    analyses.append(analysis("swapped", reference="Yes", case="No"))
    with pytest.raises(OmegadiffError, match=message):
        jobs_of(*analyses, combine=[{"name": name, "analyses": cohorts}])


def test_a_joint_result_is_made_from_the_settings_of_all_its_cohorts():
    def recipes(first=TWO, order=("one", "two"), **more):
        combine = [{"name": "both", "analyses": list(order)}]
        jobs = jobs_of(analysis("one", **first), analysis("two", **TWO), combine=combine, **more)
        return [jobs.recipe(Task(rule, "both")) for rule in ("join", "joint_pairs", "joint_report")]

    def changed(**change):
        return [str(a) != str(b) for a, b in zip(recipes(), recipes(**change), strict=True)]

    assert changed(first=TWO | {"pairs": "patient"}) == [True] * 3
    assert changed(order=("two", "one")) == [True] * 3
    assert changed(edges={"fdr": 0.2}) == [False, True, True]
    assert changed(figures={"formats": ["svg"]}) == [False, False, True]
    assert changed(figures={"formats": ["pdf", "png", "svg"]}) == [False] * 3
    assert changed(mirrors={"geo": "http://127.0.0.1/geo"}) == [False] * 3
