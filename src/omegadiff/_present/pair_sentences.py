"""What is said of changed pairs, of a gene's partners, and of known interactions."""

import pandas as pd

from omegadiff._analysis.pairs.links import WAYS
from omegadiff._present.words import correlation, count, equals, percent, series
from omegadiff._results.pairs import KnownShare, Pairs, Partners

_MOST_NAMED = 5
WAYS_TOLD = {"tighter": "gained or stronger", "looser": "lost or weaker", "reversed": "reversed"}


def pairs_sentences(pairs: Pairs) -> list[str]:
    changed, tested = int(pairs.changed.sum()), count(len(pairs.scores), "pair")
    rate = f"at a false discovery rate of {percent(pairs.fdr)}"
    if not changed:
        return [f"Of {tested} of genes, none clearly changes its correlation {rate}."]
    direct = int((pairs.changed & pairs.direct).sum())
    verb = "changes its" if changed == 1 else "change their"
    told = [
        f"Of {tested} of genes, {changed:,} {verb} correlation {rate}.",
        f"Direct changes, which remain with the other genes allowed for: {direct:,}. Where a "
        "factor that the genes share grows greatly, up to a quarter of these can be false."
        if direct
        else "No such change clearly remains once the other genes are allowed for.",
    ]
    return told + known_sentences(pairs.known_share, "pairs")


def known_sentences(share: KnownShare | None, noun: str) -> list[str]:
    if share is None or not share.changed:
        return []
    if not share.known:
        return [f"None of the {noun} that were tested is a known interaction."]
    verdict = "commoner" if share.commoner else "not clearly commoner"
    return [
        f"Known interactions are {verdict} among the changed {noun} ({share.known_changed:,} of "
        f"{share.changed:,}, {percent(share.known_changed / share.changed)}) than among all that "
        f"were tested ({percent(share.known / share.tested)}; p {equals(share.p_value)})."
    ]


def partners_in_brief(partners: Partners, labels: tuple[str, str], alpha: float) -> list[str]:
    """The answer for one gene. `partners_sentences` goes on from it."""
    if partners.untested:
        return cautions(partners, labels)
    others = count(len(partners.table), "other gene")
    verdict = "differ" if partners.p_value <= alpha else "do not clearly differ"
    return [
        f"Taken together, the correlations of {partners.gene} with {others} {verdict} "
        f"(p {equals(partners.p_value, alpha)}).",
        _changed(partners, labels[1]),
        *cautions(partners, labels),
    ]


def partners_sentences(partners: Partners, labels: tuple[str, str], alpha: float) -> list[str]:
    told = partners_in_brief(partners, labels, alpha)
    if leading := partners.changed.head(_MOST_NAMED).to_dict("records"):
        named = series(
            f"{row['gene']} ({correlation(row['correlation_reference'])} to "
            f"{correlation(row['correlation_case'])})"
            for row in leading
        )
        told.append(f"The clearest, with r from {labels[0]} to {labels[1]}: {named}.")
    for way, words in WAYS_TOLD.items():
        if sets := partners.falling_in(way):  # names may hold commas
            named = "; ".join(f"{s.name} ({s.partners:,} of {s.genes:,} genes)" for s in sets)
            told.append(f"The {words} partners are over-represented in: {named}.")
    return told + known_sentences(partners.known_share, "partners")


def cautions(partners: Partners, labels: tuple[str, str]) -> list[str]:
    told = []
    if partners.untested:
        told.append(f"{partners.gene} was left out ({partners.untested}), so has no partners.")
    if partners.switched_off is not None:
        told.append(
            f"{partners.gene} may be switched off in {labels[partners.switched_off]}, where it is "
            "at the noise floor. A gene that is off loses every partner, whatever its wiring."
        )
    return told


def by_way(changed: pd.DataFrame) -> dict[str, pd.DataFrame]:
    kinds = {WAYS_TOLD[way]: words for way, words in WAYS.items()}
    kinds["slight or faint"] = ("slight", "faint")
    return {told: changed[changed["change"].isin(words)] for told, words in kinds.items()}


def _changed(partners: Partners, case: str) -> str:
    changes, rate = partners.changed, percent(partners.fdr)
    if changes.empty:
        return f"No single partner passes at a false discovery rate of {rate}."
    kinds = series(f"{len(own):,} {told}" for told, own in by_way(changes).items() if len(own))
    passing = count(len(changes), "partner passes", "partners pass")
    return f"{passing} at a false discovery rate of {rate}: in {case}, {kinds}."
