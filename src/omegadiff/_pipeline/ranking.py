"""Gathering the batches: more draws where the floor hides a pathway, q-values, and the order."""

from dataclasses import replace
from functools import partial
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from omegadiff._errors import OmegadiffError, warn
from omegadiff._pipeline.extraction import Extracted, Pathway
from omegadiff._pipeline.records import Tested, load_tested
from omegadiff._pipeline.spread import spread
from omegadiff._pipeline.testing import TESTS_FILE, is_screen
from omegadiff._stats.calibrations import calibrate
from omegadiff._stats.norms import Verdict, make_grid
from omegadiff._stats.stopping import further_draws, held_by_floor, q_values


def rank(
    extracted: Extracted, batches: list[str], settings: dict[str, Any], cores: int
) -> list[Tested]:
    """Every pathway: the tested ones with the strongest evidence first, then the others."""
    found = {r.index: r for batch in batches for r in load_tested(Path(batch, TESTS_FILE))}
    records = [
        found.get(index) or Tested(index, {}, genes.untestable)
        for index, genes in enumerate(extracted.listed)
    ]
    tested = {record.index: record for record in records if record.verdicts}
    if not tested:
        first = next(iter(found.values()))
        name = extracted.listed[first.index].name
        raise OmegadiffError(f"No pathway can be tested. {name!r}: {first.note}")

    calibration = settings["calibration"]
    if is_screen(extracted, settings["details"]):
        _draw_further(extracted, tested, settings, cores)
    verdicts = [record.verdict(calibration) for record in tested.values()]
    if hidden := held_by_floor(verdicts, settings["alpha"]):
        key = (
            "screen.max_resamples"
            if is_screen(extracted, settings["details"])
            else "test.resamples"
        )
        warn(
            f"{len(hidden)} of the p-values are the smallest that their number of draws can give, "
            f"and yet not small enough for q <= {settings['alpha']:g}. Raise {key}."
        )
    found_q = q_values([verdict.pvalue for verdict in verdicts])
    ranked = sorted(
        (replace(record, q_value=q) for record, q in zip(tested.values(), found_q, strict=True)),
        key=lambda record: (
            record.verdict(calibration).pvalue,
            -record.verdict(calibration).excess,
        ),
    )
    return ranked + [record for record in records if not record.verdicts]


def _draw_further(
    extracted: Extracted, tested: dict[int, Tested], settings: dict[str, Any], cores: int
) -> None:
    calibration, indices = settings["calibration"], list(tested)
    # The first round also takes in narrow discoveries, whose q-values and order the floor blurs.
    for level in chain([settings["alpha"] / 5], repeat(settings["alpha"])):
        verdicts = [record.verdict(calibration) for record in tested.values()]
        wanted = further_draws(verdicts, level, settings["max_resamples"])
        draws = {indices[position]: count for position, count in wanted.items()}
        if not draws:
            return
        pathways = extracted.pathways(draws)
        again = spread(partial(_retest, settings, draws), pathways, cores)
        for pathway, verdict in zip(pathways, again, strict=True):
            record = tested[pathway.index]
            updated = (record.verdicts or {}) | {calibration: verdict}
            tested[pathway.index] = replace(record, verdicts=updated)


def _retest(
    settings: dict[str, Any], draws: dict[int, int], pathway: Pathway, threads: int
) -> Verdict:
    groups = pathway.groups()
    grid = make_grid(settings["s0"], settings["p"], len(groups.genes))
    calibration, kappa, seed = settings["calibration"], settings["kappa"], settings["seed"]
    return calibrate(groups, grid, calibration, kappa, draws[pathway.index], seed, threads)[0]
