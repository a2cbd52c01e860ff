"""Where a pathway differs among several groups, or among the values of `by`, in words."""

from collections import Counter
from typing import Any

import numpy as np

from omegadiff._analysis.joint.results import JointResult
from omegadiff._names import shortened
from omegadiff._present.words import count, equals, series

_MOST_NAMED = 3  # comparisons, in one sentence


def verdict(result: JointResult) -> str:
    found, tested = int(result.differs.sum()), len(result.order)
    subject = f"{found:,} of {tested:,} pathways {'is' if found == 1 else 'are'}"
    if tested == 1:
        subject = f"{result.pathways['pathway'].iloc[0]} is"
    if found:
        return f"{subject} wired differently {_where(result, 'at least one')}."
    which = subject if tested == 1 else f"any of {tested:,} pathways is"
    return f"No clear evidence that {which} wired differently {_where(result, 'any')}."


def _where(result: JointResult, which: str) -> str:
    groups = result.groups
    among = f"among the {len(groups)} groups"
    if not result.by:
        return (
            f"in {which} of {len(groups)} groups against the rest" if result.against_rest else among
        )
    if result.traits:
        among = f"along {result.traits[0]}"
    elif not result.parts[0].groups.compare:
        among = f"between {groups[1]} and {groups[0]}"
    if len(result.values) == 1:
        return f"{among} in {result.values[0]}"
    return f"{among} in {which} of {len(result.values)} values of {result.by}"


def summary(result: JointResult) -> list[str]:
    """Which group is the odd one, or in which comparisons the findings lie."""
    if not result.differs.any():
        said = ["That is not proof of no difference: changes in wiring take many samples to see."]
    else:
        said = _odd_groups(result) if "odd_group" in result.pathways else _by_comparison(result)
    if passed := list(result.passed_over):
        names = series(passed) if len(passed) <= _MOST_NAMED else count(len(passed), "value")
        said.append(f"The comparison could not be made in {names}.")
    return said


def standing_out(result: JointResult) -> str:
    standing = int(result.stands_out.sum())
    which = count(standing, "pathway stands", "pathways stand") if standing else "No pathway stands"
    return f"{which} out from random gene sets."


def _by_comparison(result: JointResult) -> list[str]:
    found = result.in_parts("differs")[result.differs].sum(axis=0).tolist()
    most = (+Counter(dict(zip(result.titles, found, strict=True)))).most_common()
    if not most:
        return ["No one comparison passes by itself."]
    if len(result.parts) == 1:
        return []
    places = [f"{title} ({count(number, 'pathway')})" for title, number in most[:_MOST_NAMED]]
    if len(most) > _MOST_NAMED:
        places.append(f"{len(most) - _MOST_NAMED} more")
    caution = (
        "A group can also differ from the rest because one of the others is unusual."
        if result.against_rest
        else "Where there are more samples, smaller changes can be found."
    )
    return [f"The differences are in {series(places)}.", caution]


def _odd_groups(result: JointResult) -> list[str]:
    found = result.pathways[result.differs]
    named = found["odd_group"].dropna().value_counts()
    if len(result.groups) < 3:
        return []
    if named.empty:
        return ["The comparisons do not single out one group as the odd one."]
    if named.iloc[0] == len(found):
        return [f"The odd one out is {named.index[0]}{', in each of them' * (len(found) > 1)}."]
    places = series(f"{label} in {count(times, 'pathway')}" for label, times in named.items())
    said = [f"The odd one out is {places}."]
    if rest := len(found) - named.sum():
        said.append(f"In {count(rest, 'other')}, the comparisons do not single out one group.")
    return said


def reading(result: JointResult, place: int, row: dict[Any, Any]) -> str:
    """One sentence or two on the pathway in that row of the table."""
    passing = np.array(result.titles)[result.in_parts("differs")[place]]
    if not result.differs[place]:
        if len(passing):
            return f"It passes in {series(passing)}, but not with all its comparisons joined."
        return "No clear evidence of a difference."
    if isinstance(odd := row.get("odd_group"), str):
        if result.against_reference and odd == result.groups[0]:
            return (
                f"{odd} is the odd one out: every other group differs from it. The others were "
                "not compared with each other."
            )
        rest = "from the reference" if result.against_reference else "among themselves"
        others = "also differ" if row["others_differ"] else "show no clear difference"
        return f"{odd} is the odd one out. The other groups {others} {rest}."
    tested = np.isfinite(result.by_part("p_value")[place]).sum()
    if not len(passing):
        return "It differs over the comparisons together, but no one of them passes by itself."
    if len(passing) == len(result.parts) > 1:
        return "It differs in every comparison."
    if len(passing) > _MOST_NAMED:
        return f"It differs in {len(passing)} of the {tested} comparisons that tested it."
    return f"It differs in {series(passing)}."


def brief(result: JointResult, place: int, row: dict[Any, Any]) -> str:
    """What follows the pathway's name in the terminal."""
    said = [f"q {equals(row['q_value'], result.alpha)}"]
    if isinstance(row.get("odd_group"), str):
        said.append(f"odd one out: {shortened(row['odd_group'], 40)}")
    if isinstance(row.get("differs_in"), str):
        passing = result.in_parts("differs")[place].sum()
        where = row["differs_in"] if passing == 1 else count(passing, "comparison")
        said.append(f"in {shortened(where, 40)}")
    return ", ".join(said + ["stands out"] * bool(result.stands_out[place]))
