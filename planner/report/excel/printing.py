"""How a sheet goes on paper."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from openpyxl.utils import get_column_letter

# In characters: what a page holds upright and on its side, before the type gets too small to read.
_UPRIGHT, _ON_ITS_SIDE = 110, 230
_MOST_COLUMNS = 24  # that are always kept on one page
_A4 = 9  # as the file format numbers paper
_MARGIN_INCHES = 0.5
_MOST_ROWS_PRINTED, _ROWS_OF_A_SAMPLE = 150, 30  # of a sheet that is for the screen
_LONGEST_NAME = 80


def set_up_printing(sheet: Any, widths: Sequence[float], rows: int, *, keys: int, whole: bool, name: str) -> None:
    """Every page has the header row and the first `keys` columns, and no row is split unless it is a long run of days.

    Unless `whole`, a long sheet prints only its first rows, and says so.
    """
    sheet.print_title_rows = "1:1"
    sheet.print_options.gridLines = True
    sheet.oddHeader.left.text = f" {name[:_LONGEST_NAME]}".replace("&", "&&") if name.isprintable() else None
    sheet.oddHeader.right.text = "&A, page &P of &N"  # &A is the sheet's name
    sheet.page_margins.left = sheet.page_margins.right = _MARGIN_INCHES
    sheet.page_setup.orientation = "landscape" if sum(widths) > _UPRIGHT else "portrait"
    repeated = min(sum(widths[:keys]), _ON_ITS_SIDE / 2)
    pages_across = math.ceil((sum(widths) - repeated) / (_ON_ITS_SIDE - repeated)) if len(widths) > _MOST_COLUMNS else 1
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
