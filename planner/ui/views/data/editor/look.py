"""How a grid looks: its headings and widths, the marks on edited cells, and its steady place on the page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from planner.model.case import Case
from planner.model.schema import SHEETS
from planner.report.formatting import date_label, day_label
from planner.report.tables.headings import heading
from planner.ui.views.data.editor.grids import DayGrid, Grid

ROW_PX = 35
_TICK_BOX_PX, _NUMBER_PX, _LETTER_PX, _PADDING_PX = 35, 50, 7, 34
_NARROWEST_PX, _WIDEST_PX = 84, 320
_SCROLL_BAR_PX = 16
_MOST_MARKED = 400
_MARK = "rgb(255 193 7 / 30%)"
_NARROW_TABS = "<style>.st-key-sheet button { padding-inline: 0.6rem; }</style>"  # so that all fit on one line
# While the tables are in use, what stands above them keeps its height, whatever the checks have to say.
_HOLD_STILL = """<script>
if (!window.holdsTablesStill) {
  window.holdsTablesStill = true;
  const style = document.head.appendChild(document.createElement("style"));
  const inGrid = (event) => event.target.closest?.(".st-key-grid, #portal, [data-testid=portal]");
  const hold = (event) => {
    const above = document.querySelector(".st-key-verdict");
    if (!above || style.textContent || !inGrid(event)) return;
    const height = above.getBoundingClientRect().height;
    style.textContent = `.st-key-verdict { flex: none !important; height: ${height}px !important; overflow-y: auto; }`;
  };
  document.addEventListener("pointerdown", hold, true);
  document.addEventListener("keydown", hold, true);
  document.addEventListener("click", (event) => { if (!inGrid(event)) style.textContent = ""; }, true);
}
</script>"""
# The browser sorts a grid and tells nobody. Its table for screen readers shows where each row in sight now stands.
_FOLLOW_ROWS = f"""<script>
if (!window.followsRows) {{
  const style = document.head.appendChild(document.createElement("style"));
  const follow = () => {{
    const tops = [...document.querySelectorAll(".st-key-grid tbody tr")].map((row) => {{
      const number = row.cells[0]?.textContent.replace(/\\D/g, "");
      return `--row-${{number}}: ${{(row.getAttribute("aria-rowindex") - 1) * {ROW_PX}}}px;`;
    }});
    const rule = `.st-key-grid {{ ${{tops.join(" ")}} }}`;
    if (style.textContent !== rule) style.textContent = rule;
  }};
  window.followsRows = new MutationObserver(follow);
  window.followsRows.observe(document.body, {{ childList: true, characterData: true, subtree: true }});
  follow();
}}
</script>"""


def headings(grid: Grid, case: Case | None) -> dict[str, str]:
    """Each column's, in words."""
    return {
        name: (date_label(case, int(name)) or f"Day {name}")
        if case and name.isdecimal()
        else heading(name, case.currency if case else "")
        for name in grid.cells.columns
    }


def widths(shown: pd.DataFrame, words: dict[str, str]) -> list[int]:
    letters = (max(len(words[name]), *map(len, shown[name].tolist()), 0) for name in shown.columns)
    return [min(_WIDEST_PX, max(_NARROWEST_PX, count * _LETTER_PX + _PADDING_PX)) for count in letters]


def pinned(grid: Grid) -> int:
    """How many columns stay in sight."""
    return len(grid.keys) if isinstance(grid, DayGrid) or grid.sheet in ("Parts", "Trucks") else 0


def column_config(grid: Grid, case: Case | None, words: dict[str, str], pixels: Sequence[int]) -> dict[str, Any]:
    """Text columns even for figures: a number column would read a pasted 23,4 as 234."""
    columns = {"_index": st.column_config.NumberColumn("Row", width=_NUMBER_PX, disabled=True, required=False)}
    for place, (name, width) in enumerate(zip(words, pixels, strict=True)):
        column = None if name.isdecimal() else SHEETS[grid.sheet].column(name)
        columns[name] = st.column_config.TextColumn(
            words[name],
            width=width,
            help=f"`{name}` · {column.meaning}" if column else day_label(case, int(name)) if case else None,
            alignment="right" if column is None or column.is_figure else "left",
            pinned=place < pinned(grid),
            disabled=isinstance(grid, DayGrid) and column is not None,
        )
    return columns


def mark_cells(
    grid: Grid, numbers: Sequence[int], cells: Sequence[tuple[int, int, str]], pixels: Sequence[int], rows_may: str
) -> None:
    """Streamlit styles no editable cell, so the marks are painted on the pane that scrolls over the grid.

    `numbers` are those of the rows on show. A grid to which rows can be added cannot be sorted.
    """

    def top(row: int) -> str:
        return f"{(row + 1) * ROW_PX}px" if rows_may == "dynamic" else f"var(--row-{numbers[row]}, -{ROW_PX}px)"

    ticked = rows_may != "fixed"
    lefts = [_NUMBER_PX + _TICK_BOX_PX * ticked + sum(pixels[:place]) for place in range(len(pixels) + 1)]
    marks = ", ".join(
        f"linear-gradient({_MARK} 0 0) {lefts[column]}px {top(row)} / {pixels[column]}px {ROW_PX}px no-repeat local"
        for row, column, _ in cells[:_MOST_MARKED]
    )
    # They must not show through the header or the pinned columns, and the scroll bars must.
    spots = (
        f"{lefts[pinned(grid)]}px {ROW_PX}px",
        f"right / {_SCROLL_BAR_PX}px 100%",
        f"bottom / 100% {_SCROLL_BAR_PX}px",
    )
    mask = ", ".join(f"linear-gradient(#000 0 0) {spot} no-repeat" for spot in spots)
    st.html(f"<style>.st-key-grid .dvn-scroller {{ background: {marks or 'none'}; mask: {mask}; }}</style>")


def add_scripts() -> None:
    st.html(_NARROW_TABS + _HOLD_STILL + _FOLLOW_ROWS, unsafe_allow_javascript=True)
