"""The steps that bring several comparisons or cohorts together."""

import posixpath

from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint import pairs
from omegadiff._analysis.joint.gather import gather_joint
from omegadiff._analysis.joint.join import join_cohorts, join_groups
from omegadiff._analysis.joint.overlap import refuse_shared_samples
from omegadiff._analysis.records import Examined, Ranked
from omegadiff._results.joint import Joined, JointPairs, JointResult
from omegadiff._steps.shares import Comparisons
from omegadiff._steps.work import Work


def overlap(work: Work) -> bool:
    refuse_shared_samples(work.task.name, work.parts())
    return True


def join(work: Work) -> Joined:
    name, parts, ranked = work.task.name, work.parts(), work.take_all(Ranked, "rank")
    if work.plan.joints[name].kind == "cohorts":
        return join_cohorts(name, parts, ranked, work.plan.config.shared(), work.threads)
    joined, rankings = join_groups(parts, ranked, work.threads)
    for part, ranking in zip(parts, rankings, strict=True):
        work.share_out(part.name, ranking)
    return joined


def joint_pairs(work: Work) -> dict[int, JointPairs]:
    scores = [
        {index: each.scores for index, each in examined.items()}
        for examined in work.take_all(dict[int, Examined], "edges")
    ]
    joined, shared = work.take(Joined, "join"), work.plan.config.shared()
    return pairs.joint_pairs(work.parts(), joined, scores, shared, work.threads)


def joint_report(work: Work) -> JointResult:
    name = work.task.name
    kind, names = work.plan.joints[name]
    folders = [posixpath.relpath(f"/{part}", f"/{name}") for part in names]
    listed = work.take_all(Comparisons, "split")
    return gather_joint(
        name,
        kind,
        dict(zip(folders, work.take_all(Analysed, "draw"), strict=True)),
        work.take(Joined, "join"),
        work.take(dict[int, JointPairs], "joint_pairs"),
        work.warnings(),
        work.plan.config.shared(),
        listed[0]["passed_over"] if listed else {},
    )
