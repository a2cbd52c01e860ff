"""Which of a table's columns are samples, and which columns and rows only describe the others."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import takewhile

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._sources.files.cells import Table, are_row_numbers
from omegadiff._sources.files.numbers import is_no_value, is_number
from omegadiff._sources.files.text import tidy
from omegadiff._sources.tables.headings import (
    DOUBTFUL,
    MEASURES,
    QUALITIES,
    describes_genes,
    file_stems,
    is_remark,
    names_ids,
    split_heading,
    without_totals,
)
from omegadiff._sources.tables.non_genes import flag_reason
from omegadiff._sources.tables.sample_matching import covers_most, match_samples

MetadataRows = dict[str, list[str]]  # by name, with a cell for each column of the table

# Rows of numbers that are known by name: Cluster's weights, a `#` row, and codes that people add.
_METADATA_NAMES = re.compile(
    r"#\S.*|EWEIGHT|EORDER|group|class|condition|label|batch|age|sex", re.I
)
_PERSEUS = re.compile(r"#!\{(?:\w:)?(.*?)\}(.*)")


@dataclass(frozen=True)
class Layout:
    text_at: list[int]
    numbers: dict[int, str]  # each column of values, with its name
    measure: str = ""
    unlisted: list[str] = field(default_factory=list)  # samples that the sheet does not name


class Columns:
    """A table's columns, as its first rows show them. A format may state how many are text."""

    def __init__(self, table: Table, text_count: int | None = None) -> None:
        self._path, self._header = table.path, table.header
        rows = [cells for _, cells in table.head]
        self.cells = [
            [row[at] for row in rows if at < len(row) and not is_no_value(row[at])]
            for at in range(len(table.header))
        ]
        used = [at for at, name in enumerate(table.header) if name or self.cells[at]]
        if text_count is None:
            self.numeric = [at for at in used if self._holds_values(at)]
        else:
            self.numeric = [at for at in used if at >= text_count]
        self.text = sorted(set(used) - set(self.numeric))
        if not rows or not self.numeric:
            raise OmegadiffError(
                f"{self._path} has no rows of numbers under its header "
                f"({listing(self._header, 5)}). An expression table has a row for each gene or "
                "probe, and a column for each sample."
            )
        if not self.text:
            raise OmegadiffError(
                f"{self._path} has no column that names its rows: it starts with numbers under "
                f"{self._header[0]!r}. Put the genes in its first column."
            )

    def by_headings(self) -> Layout:
        """Without a sample sheet: the columns of numbers that nothing marks as something else."""
        self._refuse_shifted([at for at in self.numeric if self._is_misplaced(at)])
        samples, measure = self._likely_samples()
        if not samples:
            raise OmegadiffError(
                f"{self._path} has no column for each sample: its numbers are "
                f"{listing((self._header[at] for at in self.numeric), 6)}. If it is one sample's "
                "output, join the samples' counts into one table first."
            )
        return Layout(self._notes(samples), {at: self._header[at] for at in samples}, measure)

    def by_sheet(self, sheet: pd.DataFrame, within: bool) -> Layout:
        """The columns that the sheet names: whole, by a file's stem or a measure's, or in part."""
        full = {at: name for at, name in enumerate(self._header) if at or at in self.numeric}
        spellings = [full, *self._measures(self.numeric).values()]
        spellings += [dict(zip(s, file_stems(list(s.values())), strict=True)) for s in spellings]
        listed = [match_samples(sheet, list(names.values()), within=False) for names in spellings]
        names, found = max(zip(spellings, listed, strict=True), key=lambda pair: len(pair[1].cells))
        likely = {at: self._header[at] for at in self._likely_samples()[0]}
        if within and not covers_most(found, sheet, len(likely)):
            in_part = match_samples(sheet, list(likely.values()))
            if len(in_part.cells) > len(found.cells):
                names, found = likely, in_part
        numbers = {at: name for at, name in names.items() if name in found.cells}
        terms = {split_heading(self._header[at]).term for at in numbers}
        measure = terms.pop() if len(terms) == 1 and terms <= set(MEASURES) else ""
        others = [at for at in self._likely_samples(measure)[0] if at not in numbers]
        unlisted = [names.get(at, self._header[at]) for at in others if self._header[at]]
        return Layout(self._notes(list(numbers)), numbers, measure, unlisted)

    def check(self, layout: Layout) -> None:
        """That the sheet's samples hold numbers, and that no heading seems to have slipped."""
        if wordy := [name for at, name in layout.numbers.items() if not self._are_numbers(at)]:
            raise OmegadiffError(
                f"{self._path} has text in place of numbers under {listing(wordy)}."
            )
        if not self._header[0] and 1 in self.numeric and names_ids(self._header[1]):
            self._refuse_shifted([1])
        if not self._header[last := self.numeric[-1]]:
            warn(
                f"{self._path}: column {last + 1} has numbers but no heading, and was not read. "
                "Check that each heading stands over its own values."
            )

    def with_samples_in_rows(self) -> Layout:
        self._refuse_shifted([at for at in self.numeric if self._is_misplaced(at)])
        return Layout(self.text, {at: self._header[at] for at in self.numeric})

    def _holds_values(self, at: int) -> bool:
        heading, cells = self._header[at], self.cells[at]
        if flag_reason(heading) or is_remark(heading) or not self._are_numbers(at):
            return False
        are_whole = all(cell.strip().removesuffix(".0").isdecimal() for cell in cells)
        if not any(self._header[:at]) and not any(self.cells[:at]):
            # The first column names the rows, unless it is plainly a sample's, as Perseus writes.
            is_measure = split_heading(heading).term in MEASURES
            return bool(heading) and not names_ids(heading) and (is_measure or not are_whole)
        if not names_ids(heading):
            return True
        after_row_numbers = at == 1 and are_row_numbers([cell.strip() for cell in self.cells[0]])
        return not (are_whole or after_row_numbers)

    def _are_numbers(self, at: int) -> bool:
        cells = self.cells[at]
        return all(map(is_number, cells[:3] + cells[-3:])) or (
            2 * sum(map(is_number, cells)) >= len(cells)
        )

    def _is_misplaced(self, at: int) -> bool:
        return not self._header[at] or names_ids(self._header[at])

    def _refuse_shifted(self, positions: list[int]) -> None:
        for at in positions:
            raise OmegadiffError(
                f"{self._path}: the header does not line up with the values: column {at + 1} holds "
                f"numbers under the heading {self._header[at]!r}. Give every column one heading."
            )

    def _notes(self, samples: list[int]) -> list[int]:
        """The columns of text, without those that stand beside each sample, such as its calls."""
        times, taken = Counter(self._header), set(samples)
        text = [at for at in self.text if at not in taken] or self.text
        return text[:1] + [
            at
            for at in text[1:]
            if (at < min(samples, default=0) or times[self._header[at]] == 1)
            and split_heading(self._header[at]).term not in (*QUALITIES, *DOUBTFUL)
        ]

    def _measures(self, positions: list[int]) -> dict[str, dict[int, str]]:
        """The measures that several samples have, best first, with each column's sample."""
        found: dict[str, dict[int, str]] = {measure: {} for measure in MEASURES}
        for at in positions:
            term, sample = split_heading(self._header[at])
            if term in found and sample:
                found[term][at] = sample
        return {measure: columns for measure, columns in found.items() if len(columns) > 1}

    def _likely_samples(self, measure: str = "") -> tuple[list[int], str]:
        headings = {at: split_heading(self._header[at]) for at in self.numeric}
        times = Counter(heading.sample for heading in headings.values())
        kept = [
            at
            for at, (term, sample) in headings.items()
            if term not in QUALITIES
            and (sample or not term)
            and not (term in DOUBTFUL and times[sample] > 1)
            and not describes_genes(self._header[at])
        ]
        measures = self._measures(kept)
        if measure := measure if measure in measures else next(iter(measures), ""):
            columns = measures[measure]
            has_others = all(times[sample] > 1 for sample in columns.values())
            if has_others or len(columns) == len(kept) or "intensity" in measure.casefold():
                return without_totals(columns), measure
        return self._without_companions(kept), ""

    def _without_companions(self, kept: list[int]) -> list[int]:
        """Drops columns that follow each sample under one heading, or that can only be p-values."""
        for step in range(2, 1 + min(8, len(kept) // 3)):
            samples, others = kept[::step], [kept[n::step] for n in range(1, step)]
            if len(kept) % step or len({self._header[at] for at in samples}) < len(samples):
                continue
            if not any(map(self._are_fractions, samples)) and all(
                len({self._header[at] for at in column}) == 1
                or all(map(self._are_fractions, column))
                for column in others
            ):
                return samples
        return kept

    def _are_fractions(self, at: int) -> bool:
        try:
            return all(0 <= float(cell.replace(",", ".")) <= 1 for cell in self.cells[at])
        except ValueError:
            return False


def split_metadata(table: Table, count: int | None = None) -> tuple[Table, MetadataRows]:
    """The table without its metadata rows, and those. A format may state their `count`."""
    width = len(table.header)
    rows = [cells + [""] * (width - len(cells)) for _, cells in table.head]
    if count is None:
        last = rows[len(rows) // 2 :][-5:]
        numeric = [at for at in range(1, width) if any(is_number(row[at]) for row in last)]
        count = len(list(takewhile(lambda row: _is_metadata(row, numeric), rows[:-1])))
    metadata: MetadataRows = {}
    for (number, _), row in zip(table.head[:count], rows, strict=False):
        cells = list(map(tidy, row[:width]))
        name = cells[0].lstrip("#") or f"line {number}"
        if perseus := _PERSEUS.fullmatch(cells[0]):
            name, cells[0] = perseus.groups()
        metadata[f"{name} (line {number})" if name in metadata else name] = cells
    header = _with_measures(table.header, next(iter(metadata.values()), []))
    return replace(table, header=header, head=table.head[count:]), metadata


def _is_metadata(row: list[str], numeric: list[int]) -> bool:
    if _METADATA_NAMES.fullmatch(tidy(row[0])):
        return True
    known = [row[at] for at in numeric if not is_no_value(row[at])]
    return 2 * len(known) > len(numeric) and not any(map(is_number, known))


def _with_measures(header: list[str], second: list[str]) -> list[str]:
    """MAGE-TAB repeats each sample's name, and says in a second row what each column measures."""
    if len(set(header)) == len(header) or not any(
        split_heading(c).term in MEASURES for c in second
    ):
        return header
    joined = [f"{sample} {measure}" for sample, measure in zip(header, second, strict=True)]
    return [second[0] or header[0], *joined[1:]]
