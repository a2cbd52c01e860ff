"""Saving figures in every format, with the same bytes each time."""

from pathlib import Path

import matplotlib

from omegadiff._errors import listing, warn
from omegadiff._files import whole_file
from omegadiff._present.drawing.fonts import fonts_for
from omegadiff._present.drawing.painting import as_png
from omegadiff._present.drawing.pdf import as_pdf
from omegadiff._present.drawing.sheet import Sheet
from omegadiff._present.drawing.svg import as_svg


def save(sheets: dict[str, Sheet], folder: Path, subject: str) -> None:
    """Write <stem>.png, .svg and .pdf for each sheet. `subject` names them in a warning."""
    fonts = fonts_for(text for sheet in sheets.values() for text in sheet.texts)
    if fonts.missing:
        warn(
            f"No installed font has {listing(fonts.missing)}, so the PNG and PDF figures of "
            f"{subject!r} show boxes instead. Install a font for that script, such as Noto, "
            f"and delete {matplotlib.get_cachedir()} so that Matplotlib finds it."
        )
    for stem, sheet in sheets.items():
        formats = {
            "png": as_png(sheet, fonts),
            "svg": as_svg(sheet).encode(),
            "pdf": as_pdf(sheet, fonts),
        }
        for suffix, content in formats.items():
            with whole_file(folder / f"{stem}.{suffix}") as scratch:
                scratch.write_bytes(content)
