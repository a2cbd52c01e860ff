"""The two names of each mitochondrial gene: NCBI writes ND1 where everyone else writes MT-ND1."""

from collections.abc import Iterable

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


def mitochondrial_genes(names: Iterable[str]) -> dict[str, str]:
    """Those of `names` that are mitochondrial genes, each with its official human symbol.

    COX2 counts only among NCBI's other names, such as ND1 and CYTB. Yeast has neither.
    """
    spellings = {name: name.upper().replace(".", "-") for name in names}
    as_ncbi = any(name in _NCBI and not name.startswith("ATP") for name in spellings.values())
    known = _CERTAIN | _NCBI_AMBIGUOUS if as_ncbi else _CERTAIN
    return {name: known[upper] for name, upper in spellings.items() if upper in known}
