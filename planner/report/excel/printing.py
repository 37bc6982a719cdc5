"""The print settings of a sheet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.utils import get_column_letter

# The width of a page in characters, when the type is reduced to about 8 points.
_PORTRAIT, _LANDSCAPE = 110, 148
_WIDEST_UNSPLIT = 170  # a sheet up to this width stays one page wide, at about 7 points or more
_A4 = 9  # as the file format numbers paper
_MARGIN_INCHES = 0.5
_MOST_ROWS_PRINTED, _ROWS_OF_A_SAMPLE = 150, 30  # of a sheet that is for the screen
_LONGEST_NAME = 80


def set_up_printing(sheet: Any, widths: Sequence[float], rows: int, *, keys: int, whole: bool, name: str) -> None:
    """Repeats the header row and the first `keys` columns on every page, and splits a wide sheet across pages.

    Unless `whole`, a long sheet prints only its first rows, and says so.
    """
    sheet.print_title_rows = "1:1"
    sheet.print_options.gridLines = True
    sheet.oddHeader.left.text = f" {name[:_LONGEST_NAME]}".replace("&", "&&") if name.isprintable() else None
    sheet.oddHeader.right.text = "&A, page &P of &N"  # &A is the sheet's name
    sheet.page_margins.left = sheet.page_margins.right = _MARGIN_INCHES
    sheet.page_setup.orientation = "landscape" if sum(widths) > _PORTRAIT else "portrait"
    repeated = min(sum(widths[:keys]), _LANDSCAPE / 2)
    fits = sum(widths) <= _WIDEST_UNSPLIT
    pages_across = 1 if fits else math.ceil((sum(widths) - repeated) / (_LANDSCAPE - repeated))
    sheet.page_setup.paperSize = _A4
    if pages_across > 1:
        sheet.print_title_cols = f"A:{get_column_letter(max(1, keys))}"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = pages_across, 0
    if not whole and rows * pages_across > _MOST_ROWS_PRINTED and rows > _ROWS_OF_A_SAMPLE:
        sheet.print_area = f"A1:{get_column_letter(len(widths))}{_ROWS_OF_A_SAMPLE + 1}"
        sheet.oddFooter.center.text = (
            f"The first {_ROWS_OF_A_SAMPLE} of {rows:,} rows. To print them all: Page Layout, Print Area, Clear."
        )
