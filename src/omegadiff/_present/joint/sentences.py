"""What a joint result says, in words."""

from typing import Any

import numpy as np

from omegadiff._present.joint.model import JointResult
from omegadiff._present.names import printable, shortened
from omegadiff._present.words import count, equals, percent, series

_MOST_LISTED = 5
_FEWEST_SIGNS = 10  # with fewer, their share says little
_SIGNS_TO_AGREE = 0.75  # halfway from chance to all


def verdict(result: JointResult) -> str:
    found, tested = int(result.differs.sum()), int(result.pathways["p_value"].notna().sum())
    subject = f"{found:,} of {tested:,} pathways {'is' if found == 1 else 'are'}"
    if tested == 1:
        subject = f"{result.pathways['pathway'].iloc[0]} is"
    groups = result.kind == "groups"
    where = f"among the {len(result.groups)} groups" if groups else "in at least one cohort"
    if not found:
        which = subject if tested == 1 else f"any of {tested:,} pathways is"
        where = where if groups else f"in the {len(result.parts)} cohorts"
        return f"No clear evidence that {which} wired differently {where}."
    if groups:
        return f"{subject} wired differently {where}."
    twice = int(replicated(result).sum())
    if tested == 1:
        again = "and that replicates" if twice else "but that does not replicate"
        return f"{subject} wired differently {where}, {again}."
    return f"{subject} wired differently {where}, and {f'{twice:,}' if twice else 'none'} in at least two."


def replicated(result: JointResult) -> np.ndarray:
    return (result.pathways["q_replication"] <= result.alpha).to_numpy()


def summary(result: JointResult) -> list[str]:
    """Which group is the odd one, or whether the cohorts agree."""
    if not result.differs.any():
        return ["That is not proof of no difference: changes in wiring take many samples to see."]
    return _odd_groups(result) if result.kind == "groups" else _agreement(result)


def _odd_groups(result: JointResult) -> list[str]:
    found = result.pathways[result.differs]
    named = found["odd_group"].dropna().value_counts()
    if len(result.groups) < 3:
        return []
    if named.empty:
        return ["No one group is the odd one out."]
    if len(found) == 1:
        return [f"The odd one out is {named.index[0]}."]
    if len(named) == 1 and named.iloc[0] == len(found):
        return [f"The odd one out is {named.index[0]}, in each of them."]
    places = series(f"{label} in {count(times, 'pathway')}" for label, times in named.items())
    rest = len(found) - named.sum()
    return [f"The odd one out is {places}."] + [
        f"In {count(rest, 'other')}, no one group stands apart."
    ] * bool(rest)


def confirmations(result: JointResult) -> list[tuple[int, int]]:
    """For each cohort: of the pathways that another finds, in how many it has p <= alpha."""
    pvalues, finds = result.by_part("p_value"), result.by_part("q_value") <= result.alpha
    counts = []
    for place, own in enumerate(pvalues.T):
        elsewhere = np.delete(finds, place, axis=1).any(axis=1) & np.isfinite(own)
        counts.append((int((own[elsewhere] <= result.alpha).sum()), int(elsewhere.sum())))
    return counts


def disagreements(result: JointResult) -> list[str]:
    """The reasons, if any, to say that the cohorts disagree."""
    if result.kind != "cohorts" or not result.differs.any():
        return []
    reasons = [
        f"{part.name} confirms {f'only {confirmed:,}' if confirmed else 'none'} of the "
        f"{count(asked, 'pathway')} found in another cohort (at p ≤ {result.alpha:g})."
        for part, (confirmed, asked) in zip(result.parts, confirmations(result), strict=True)
        if 2 * confirmed < asked
    ]
    kept, judged = _signs(result)
    if judged >= _FEWEST_SIGNS and kept < _SIGNS_TO_AGREE * judged:
        reasons.append(_signs_sentence(kept, judged))
    return reasons


def _agreement(result: JointResult) -> list[str]:
    kept, judged = _signs(result)
    signs = [_signs_sentence(kept, judged)] if judged else []
    if reasons := disagreements(result):
        return ["The cohorts disagree.", *dict.fromkeys(reasons + signs)]
    if not any(asked for _, asked in confirmations(result)):
        return ["No cohort finds a pathway on its own: the evidence comes from adding them up."]
    opening = "Each cohort confirms at least half of the pathways found in another."
    if judged < _FEWEST_SIGNS:
        return [opening, "Too few gene pairs pass to say whether the changes are the same ones."]
    return ["The cohorts broadly agree.", opening, *signs]


def _signs(result: JointResult) -> tuple[int, int]:
    kept, judged = np.sum([(0, 0), *(p.kept_signs for p in result.pairs.values())], axis=0)
    return int(kept), int(judged)


def _signs_sentence(kept: int, judged: int) -> str:
    return (
        f"Gene pairs that pass in one cohort change in the same direction in another in {kept:,} "
        f"of {count(judged, 'case')} ({percent(round(kept / judged, 2))}); chance gives half."
    )


def reading(result: JointResult, place: int, row: dict[Any, Any]) -> str:
    """One sentence or two on the pathway in that row of the table."""
    if not row["q_value"] <= result.alpha:
        return "No clear evidence of a difference."
    titles = np.array(result.titles)
    if result.kind == "cohorts":
        seen = titles[result.by_part("p_value")[place] <= result.alpha]
        where = (
            f"p ≤ {result.alpha:g} in {series(seen)}" if len(seen) else "no cohort shows it alone"
        )
        return f"{'Replicated' if row['q_replication'] <= result.alpha else 'Not replicated'}: {where}."
    if row["others_differ"] is True:
        return f"{row['odd_group']} is the odd one out, though the others also differ."
    if row["others_differ"] is False:
        rest = "from the reference" if result.against_reference else "among themselves"
        return f"{row['odd_group']} is the odd one out: the others show no difference {rest}."
    passing = titles[result.by_part("q_value")[place] <= result.alpha]
    if not len(passing):
        return "The groups differ, but no one comparison passes."
    if len(passing) == len(titles):
        return "It differs in every comparison."
    return f"It differs in {series(passing)}."


def headline(result: JointResult) -> str:
    """The few lines that end a run."""
    found = int(result.differs.sum())
    rows = result.pathways.head(max(1, min(found, _MOST_LISTED))).to_dict("records")
    names = [shortened(row["pathway"], 48) for row in rows]
    lines = [f"{result.name}: {verdict(result)}", *(f"  {text}" for text in summary(result))]
    for name, row in zip(names, rows, strict=True):
        line = f"  {name:{max(map(len, names))}}  q {equals(row['q_value'], result.alpha)}"
        if result.kind == "cohorts":
            line += f", replication q {equals(row['q_replication'], result.alpha)}"
        elif isinstance(row["odd_group"], str):
            line += f", odd one out: {shortened(row['odd_group'], 40)}"
        lines.append(line)
    if found > _MOST_LISTED:
        lines.append(f"  and {found - _MOST_LISTED:,} more at q <= {result.alpha:g}")
    if result.warnings:
        lines.append(f"  The report lists {count(len(result.warnings), 'warning')}.")
    return "\n".join(printable(line).replace("≤", "<=") for line in lines)
