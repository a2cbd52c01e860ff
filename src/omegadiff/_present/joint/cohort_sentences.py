"""Whether cohorts change alike, in words."""

from typing import Any

import numpy as np

from omegadiff._analysis.joint.results import JointResult
from omegadiff._present.words import count, equals, series, signed

RESULTS = ("Replicated", "Opposed", "Not replicated", "No clear evidence")


def results(result: JointResult) -> list[str]:
    """One of `RESULTS` for each pathway."""
    kinds = [result.replicated, result.opposed, result.differs]
    return list(map(str, np.select(kinds, RESULTS[:-1], RESULTS[-1])))


def verdict(result: JointResult) -> str:
    compared = result.pathways.dropna(subset="p_agreement")
    if compared.empty:
        return "The cohorts share too few genes of any pathway to compare their changes."
    where = "both cohorts" if len(result.parts) == 2 else f"all {len(result.parts)} cohorts"
    if (compared["cohorts"] < len(result.parts)).any():
        where = "every cohort that tested them" if len(compared) > 1 else "the cohorts that have it"

    def changing(found: int) -> str:
        if len(compared) == 1:
            return f"{compared['pathway'].iloc[0]} changes"
        return f"{found:,} of {len(compared):,} pathways change{'s' * (found == 1)}"

    if again := int(result.replicated.sum()):
        return f"Replicated: {changing(again)} in the same way in {where}."
    if against := int(result.opposed.sum()):
        return f"Nothing is replicated: {changing(against)} in opposite ways in the cohorts."
    which = changing(1) if len(compared) == 1 else f"any of {len(compared):,} pathways changes"
    return f"No clear evidence that {which} in the same way in {where}."


def summary(result: JointResult) -> list[str]:
    said = []
    again, against = int(result.replicated.sum()), int(result.opposed.sum())
    if again and against:
        said.append(f"The cohorts change in opposite ways in {count(against, 'other pathway')}.")
    if against > again:
        said.append("Check that the reference and the case mean the same in every cohort.")
    once, twice = int(result.differs.sum()), int(result.differs_twice.sum())
    if once:
        said.append(
            f"Whatever the direction, {count(once, 'pathway differs', 'pathways differ')} in at "
            f"least one cohort, and {f'{twice:,}' if twice else 'none'} in at least two."
        )
    if not (again or against):
        said.append("A cohort can be too small to show a change that it shares.")
    return said


def standing_out(result: JointResult) -> str:
    """It counts each cohort's own verdicts, since one cohort alone can carry the joint q-value."""
    standing, tested = result.pathways["stands_out_in"], result.pathways["cohorts"]
    everywhere = int(((standing == tested) & (tested > 1)).sum())
    elsewhere = int((standing > 0).sum()) - everywhere
    if not everywhere + elsewhere:
        return "No pathway stands out from random gene sets in any cohort."
    which = count(everywhere, "pathway stands", "pathways stand")
    others = f", and {elsewhere:,} in only {'one' if len(result.parts) == 2 else 'some'}"
    return (
        f"{which if everywhere else 'No pathway stands'} out from random gene sets in each cohort"
        f"{others * bool(elsewhere)}."
    )


def where_it_stands_out(row: dict[Any, Any]) -> str:
    if row["stands_out_in"] == row["cohorts"] > 1:
        return "each cohort"
    return count(row["stands_out_in"], "cohort") if row["stands_out_in"] else ""


def reading(result: JointResult, place: int, row: dict[Any, Any]) -> str:
    """A few sentences on the pathway in that row of the table."""
    titles, alpha = np.array(result.titles), result.alpha
    agreement = f"agreement {signed(row['agreement'])}"
    if result.replicated[place]:
        q_value = equals(row["q_agreement"], alpha)
        said = [f"Replicated: the cohorts change in the same way ({agreement}, q {q_value})."]
    elif result.opposed[place]:
        q_value = equals(row["q_opposed"], alpha)
        who = "they change in opposite ways" if row["cohorts"] == 2 else "one opposes the others"
        said = [f"The cohorts disagree: {who} ({agreement}, q {q_value})."]
    else:
        said = [f"Not replicated: no clear evidence that all cohorts change alike ({agreement})."]
    alike = titles[result.by_part("p_agreement")[place] <= alpha]
    if 0 < len(alike) < row["cohorts"] > 2:
        said.append(f"The change matches the other cohorts' in {series(alike)} (p ≤ {alpha:g}).")
    standing = titles[result.in_parts("stands_out")[place]]
    if len(standing):
        where = f"{series(standing)} alone" if len(standing) < row["cohorts"] else "each cohort"
        said.append(f"It stands out from random gene sets in {where}.")
    return " ".join(said)


def brief(result: JointResult, place: int, row: dict[Any, Any]) -> str:
    """What follows the pathway's name in the terminal."""
    said = [results(result)[place].lower()]
    if not np.isnan(row["agreement"]):
        q_value = row["q_opposed" if result.opposed[place] else "q_agreement"]
        said += [f"agreement {row['agreement']:+z.2f}", f"q {equals(q_value, result.alpha)}"]
    if where := where_it_stands_out(row):
        said.append(f"stands out in {where}")
    return ", ".join(said)
