"""Gene identifiers: telling their kinds and spellings apart, and undoing a spreadsheet's dates."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Literal

from omegadiff._errors import listing, warn
from omegadiff._sources.files.text import squashed

IdKind = Literal["symbol", "entrez", "ensembl", "alias"]
KINDS: tuple[IdKind, ...] = ("symbol", "entrez", "ensembl", "alias")
SEPARATOR = "///"
# FlyBase's and WormBase's ids are of the kind "ensembl", since Ensembl uses them as its own.
ENSEMBL = re.compile(
    r"(ENS[A-Z]*G\d{6,}|FBgn\d{7}|WBGene\d{8})(?:\.\d+(?:_\d+(?![A-Z\d]))?)?(?:_PAR_Y)?", re.I
)
# The systematic names of Arabidopsis, yeast, fly and worm, which never pass to another gene.
LOCUS_TAG = re.compile(
    r"AT[1-5CM]G\d{5}|Y[A-P][LR]\d{3}[WC](-[A-Z])?|Q0\d{3}|C[GR]\d{4,5}|[A-Z]\w*\d[A-Z]?\.\d+", re.I
)

# In a plant's `PIP1;2` the semicolon is part of the symbol, and divides nothing. Nor
# does it in a lipid's `18:1;O2`.
_ONE_ID = re.compile(r"(?:[^|;]|(?<=[A-Za-z\d]);(?=\d\d?[A-Za-z]?(?!\w|\.\d))|(?<=\d:\d);)+")
_POSITION = r"(?:\d\d?[A-Za-z]{0,5}|[NOSDLRZE]\d?|alpha|beta|cis|trans|all)['\u2032]*"
# A comma is part of a name between a molecule's positions, within brackets, and after words.
_NAME_WITH_COMMA = re.compile(
    rf"(?<![A-Za-z\d]){_POSITION}, ?{_POSITION}[- ]|[(\[][^)\]]*,|^[^,]*[a-z] [^,(]+,|, [DL]-?$"
)
_UNIPROT = re.compile(r"\b(?:sp|tr)\|([\w-]+)\|\w+")  # in `sp|P04637|P53_HUMAN`, sp is no gene
_BLANK = frozenset(("", "NA", "N/A", "null", "NULL", "?", "#N/A"))
# DepMap's `TP53 (7157)`, which R saves as `TP53..7157.`
_WITH_NUMBER = re.compile(r"(?P<symbol>\S+?)(?: ?\(|\.\.)(?P<entrez>\d+)[).]")
_BESIDE_ENSEMBL = re.compile(
    r"^gene[:-]|[_:](at|protein_coding|lncRNA|lincRNA|antisense|\w*pseudogene)$"
)

# Headings as `squashed` leaves them; for each kind the most trusted comes first.
HEADINGS: dict[IdKind, tuple[str, ...]] = {
    "symbol": (
        *("genesymbol", "symbol", "genesymbols", "hgncsymbol", "hugosymbol", "mgisymbol"),
        *("officialsymbol", "officialgenesymbol", "approvedsymbol", "externalgenename"),
        *("ilmngene", "genename", "genenames", "featurename", "gene", "genes", "orf"),
        *("pggenes", "targetid", "publicname", "agi", "entrezgenesymbol"),
    ),
    "entrez": (
        *("entrezgeneid", "entrezid", "entrez", "entrezgene", "ncbigeneid", "geneid", "geneids"),
        *("locuslinkid", "locuslink", "gene", "orf"),
    ),
    "ensembl": (
        *("ensemblgeneid", "ensemblid", "ensembl", "ensemblgene", "genestableid", "dbxrefs"),
        *("flybase", "flybaseid", "fbgn", "wormbase", "wormbaseid", "wbgene", "wbgeneid"),
        *("geneid", "geneids", "gene", "orf"),
    ),
    "alias": ("synonyms", "aliases", "alias", "locustag", "platformorf", "orf", "agi"),
}

_MONTHS = {"mar": 3, "mrz": 3, "mär": 3, "sep": 9, "oct": 10, "okt": 10, "dec": 12, "dez": 12}
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DATES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<day>\d\d?)(?:[-/ ]|\. ?){_MONTH}(?:[-/ ]\d{{2,4}})?",
        r"(?P<month>mar|mrz|sept?|dec|dez)[- ](?P<day>\d\d?)",
        r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)(?:[ T]00:00:00)?",
        r"\d\d?[/.]\d\d?[/.]\d{2,4}",
    )
]
_DAY_NUMBER = re.compile(r"(3[6-9]|4[0-8])\d{3}(\.0+)?")  # the years 1998 to 2034
_DAY_ZERO = datetime(1899, 12, 30)
# HGNC renamed these families in 2020 because of the dates, so both spellings are in use.
_RENAMED = {"SEPTIN": "SEPT", "MARCHF": "MARCH", "MTARC": "MARC", "DELEC": "DEC"}

_SUBUNITS = ("ND1", "ND2", "ND3", "ND4", "ND4L", "ND5", "ND6", "CYB", "ATP6", "ATP8")
_OXIDASE = ("CO1", "CO2", "CO3")
_TRANSFER_RNAS = (*"ACDEFGHIKMNPQRTVWY", "L1", "L2", "S1", "S2")

_NCBI = {name.replace("CYB", "CYTB"): f"MT-{name}" for name in _SUBUNITS}
# These are also names of nuclear genes: COX2 is more often PTGS2.
_NCBI_AMBIGUOUS = {
    **{name.replace("CO", "COX"): f"MT-{name}" for name in _OXIDASE},
    **{f"TRN{name}": f"MT-T{name}" for name in _TRANSFER_RNAS},
    **{name: f"MT-{name}" for name in ("RNR1", "RNR2")},
}
_CERTAIN = {
    **_NCBI,
    **{name: name for name in (*_NCBI.values(), *_NCBI_AMBIGUOUS.values())},
    **{f"MT{name}": f"MT-{name}" for name in (*_SUBUNITS, *_OXIDASE)},  # the former symbols
}


def kind_of_id(name: str) -> tuple[IdKind, str]:
    """An identifier's kind by its shape, and its plain form."""
    if name[:1].isdigit() and (number := re.fullmatch(r"([0-9]+)(?:\.0)?", name)):
        return "entrez", number[1]
    if ensembl := ENSEMBL.fullmatch(name):
        return "ensembl", plain_ensembl(ensembl[1])
    return "symbol", name


def plain_ensembl(name: str) -> str:
    return name.upper().replace("FBGN", "FBgn").replace("WBGENE", "WBGene")


def ids_in_name(name: str, *, numbered: bool = True) -> list[tuple[IdKind, str]]:
    """One gene's ids, from a name such as `TP53`, `TP53 (7157)` or `ENSG00000141510.18_TP53`."""
    if numbered and (parts := with_number(name)):
        return [("entrez", parts["entrez"]), kind_of_id(parts["symbol"])]
    if not (ensembl := ENSEMBL.search(name)):
        return [kind_of_id(name)]
    found: list[tuple[IdKind, str]] = [("ensembl", plain_ensembl(ensembl[1]))]
    symbol = ENSEMBL.sub("", _BESIDE_ENSEMBL.sub("", name))
    symbol = re.sub(r"^[\s_:.-]*\((.*)\)$|\(\)", r"\1", symbol).strip(" _:.-")
    is_symbol = symbol not in _BLANK and kind_of_id(symbol)[0] == "symbol"
    return [*found, ("symbol", symbol)] if is_symbol else found


def with_number(name: str) -> re.Match[str] | None:
    return _WITH_NUMBER.fullmatch(name) if name.endswith((")", ".")) else None


def column_kind(heading: str) -> IdKind | None:
    return next((kind for kind in KINDS if squashed(heading) in HEADINGS[kind]), None)


def split_ids(cell: str) -> list[str]:
    """The distinct identifiers of `A /// B`, `A///B`, `A|B`, `A;B` or `A, B`."""
    if cell.isalnum():
        return [] if cell in _BLANK else [cell]
    parts: list[str] = []
    cell = _UNIPROT.sub(r"\1", cell)
    for part in _ONE_ID.findall(re.sub("///?", "|", cell)):
        is_whole = "," not in part or _NAME_WITH_COMMA.search(part)
        for piece in (each.strip(' "') for each in ([part] if is_whole else part.split(","))):
            is_numbers = piece.replace(";", "").isdecimal()  # Entrez ids, as in `7157;12`
            parts += piece.split(";") if is_numbers else [piece]
    return list(dict.fromkeys(p for p in parts if p not in _BLANK and not p.startswith("-")))


def folded(symbol: str) -> str:
    """A symbol without the differences of case and spelling that leave it the same gene."""
    upper = symbol.upper().replace(".", "-")  # R saves HLA-A as HLA.A
    family = upper.rstrip("0123456789")
    return _RENAMED.get(family, family) + upper[len(family) :]


def sole_owners(names: Mapping[str, Iterable[str]]) -> dict[str, str]:
    """From each gene's names, the names that belong to one gene alone, with that gene."""
    owners = defaultdict(set)
    for gene, its_names in names.items():
        for name in its_names:
            owners[name].add(gene)
    return {name: genes.pop() for name, genes in owners.items() if name and len(genes) == 1}


def undo_dates(names: Sequence[str], source: str) -> list[str]:
    """Turn `2-Sep` back into SEPT2. A date that fits two genes stays, and so matches neither."""
    dates = {
        name: _gene_of_date(date.groupdict())
        for name in names
        if len(name) < 20 and not name.isalnum() and "_" not in name
        for pattern in _DATES
        if (date := pattern.fullmatch(name))
    } | _day_numbers(names)
    if mended := [f"{date} as {gene}" for date, gene in dates.items() if gene]:
        warn(
            f"{source} has gene symbols that a spreadsheet made into dates. Read {listing(mended)}."
        )
    if lost := [date for date, gene in dates.items() if not gene]:
        warn(
            f"{source} has dates where gene symbols should be, and they fit no single gene: "
            f"{listing(lost)} (1-Mar may be MARCH1 or MARC1). Retype them as text to use them."
        )
    return [dates.get(name) or name for name in names]


def _day_numbers(names: Sequence[str]) -> dict[str, str | None]:
    """A date that lost its format is a count of days, as 44806. Ids seldom all fit genes' dates."""
    days = {n: _DAY_ZERO + timedelta(int(n[:5])) for n in filter(_DAY_NUMBER.fullmatch, names)}
    fitting = sum(day.month in _MONTHS.values() and day.day <= 15 for day in days.values())
    if 2 * fitting <= len(days) or (fitting < 3 and all(map(str.isdecimal, names))):
        return {}
    if fitting < len(days):  # old Macs count from 1904, which shifts each date by a day
        return dict.fromkeys(days)
    return {
        name: _gene_of_date({part: str(getattr(day, part)) for part in ("year", "month", "day")})
        for name, day in days.items()
    }


def _gene_of_date(date: dict[str, str]) -> str | None:
    if not date:  # 2/9/2024 does not say which number is the month
        return None
    month = int(date["month"]) if "year" in date else _MONTHS[date["month"][:3].lower()]
    day = int(date["day"])
    if day == 1 and 2002 <= int(date.get("year", 0)) <= 2015:  # some locales read SEPT2 as 2002
        return None
    if month == 9 and day <= 15:
        return "SEP15" if day == 15 else f"SEPT{day}"
    if month == 3 and 3 <= day <= 11:
        return f"MARCH{day}"
    return f"OCT{day}" if month == 10 and day <= 11 else "DEC1" if (month, day) == (12, 1) else None


def mitochondrial_genes(names: Iterable[str]) -> dict[str, str]:
    """Those of `names` that are mitochondrial genes, each with its official human symbol.

    COX2 counts only among NCBI's other names, such as ND1 and CYTB. Yeast has neither.
    """
    spellings = {name: name.upper().replace(".", "-") for name in names}
    as_ncbi = any(name in _NCBI and not name.startswith("ATP") for name in spellings.values())
    known = _CERTAIN | _NCBI_AMBIGUOUS if as_ncbi else _CERTAIN
    return {name: known[upper] for name, upper in spellings.items() if upper in known}
