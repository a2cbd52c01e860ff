"""A result as a notebook shows it: the answer in words, and the top of its main tables."""

import html
from collections.abc import Mapping

import pandas as pd

_SHOWN_ROWS = 5  # as many as pandas's `head` gives
_SHOWN_COLUMNS = {
    "confirmations": "found_in finding name tested_in r_reference r_case q_value outcome",
    "modules": "part module name genes r_reference r_case change q_value",
    "pathways": "pathway genes q_value q_specific q_agreement odd_group effect change core recurs",
}


def notebook_html(answer: str, tables: Mapping[str, pd.DataFrame]) -> str:
    """`tables` are by the result's own names for them."""
    words = f'<pre style="white-space: pre-wrap">{html.escape(answer)}</pre>'
    return words + "".join(_preview(name, table) for name, table in tables.items() if len(table))


def _preview(name: str, table: pd.DataFrame) -> str:
    shown = table[[each for each in _SHOWN_COLUMNS[name].split() if each in table]]
    cells = shown.head(_SHOWN_ROWS).dropna(axis=1, how="all").astype(object)
    rows = cells.where(cells.notna(), "").to_html(
        index=False, float_format="{:.2g}".format, classes="tex2jax_ignore mathjax_ignore"
    )
    return f"{rows}<p>{len(cells)} of the {len(table):,} rows of <code>.{name}</code></p>"
