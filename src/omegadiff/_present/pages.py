"""What every HTML page shares: the template environment, and writing one self-contained file.

A page's template extends `base.html`, which brings the styles and the scripts for tables and plots.
"""

import os
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from omegadiff._files import whole_file
from omegadiff._present import style, words

_SHARED_TEMPLATES = Path(__file__).with_name("page")


def write_page(template: Path, context: dict[str, Any], path: str | os.PathLike[str]) -> None:
    """Render `template`, which may include the files beside it as well as the shared ones."""
    page = _templates(template.parent).get_template(template.name).render(context)
    with whole_file(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace", newline="\n")


@cache  # compiling the templates takes longer than filling them
def _templates(folder: Path) -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, _SHARED_TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.globals.update(words=words, style=style)
    templates.filters["breakable"] = _breakable
    return templates


def _breakable(text: str) -> Markup:
    """So that a name such as HALLMARK_APICAL_SURFACE wraps between its words."""
    return Markup("_<wbr>").join(text.split("_"))


def records(frame: pd.DataFrame, decimals: int) -> list[dict[Any, Any]]:
    """Rows for a page's `data`. JSON has no NaN, so a missing value is None."""
    return frame.round(decimals).astype(object).where(frame.notna(), None).to_dict("records")
