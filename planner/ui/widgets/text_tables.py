"""Tables of text as HTML. Streamlit's grid cuts a long sentence off, and its table cannot align a heading."""

from __future__ import annotations

import html
from collections.abc import Container, Iterable

import pandas as pd
import streamlit as st

from planner.report.charts.palette import GRID, MUTED
from planner.report.formatting import fenced
from planner.ui.widgets.elements import table

MOST_UNSCROLLED, MOST_ROWS = 12, 500
_STYLE = f"""<style>
.text-table {{ overflow: auto; }}
.text-table.long {{ max-height: 28rem; }}
.text-table table {{ width: 100%; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }}
.text-table :is(th, td) {{ padding: 0.35rem 0.6rem; text-align: left; border-bottom: 1px solid {GRID}; }}
.text-table th {{ position: sticky; top: 0; background: white; color: {MUTED}; font-weight: 600; }}
.text-table td {{ vertical-align: top; }}
.text-table td p {{ margin: 0; font-size: inherit; }}
.text-table td p + p {{ margin-top: 0.4rem; }}
.text-table .figure {{ text-align: right; white-space: nowrap; }}
.text-table .short {{ white-space: nowrap; }}
</style>"""
_LONGEST_UNBROKEN = 24  # letters, such as a day with its date


def figure_table(frame: pd.DataFrame, figures: Container[int]) -> None:
    """A short table. The columns at `figures` stand to the right."""
    kinds = ["figure" if place in figures else "" for place in range(frame.shape[1])]
    st.html(f"{_STYLE}<div class='text-table'><table class='figures'>{_rows(frame, kinds)}</table></div>")


def text_table(frame: pd.DataFrame, alt: str, most_rows: int = MOST_ROWS) -> None:
    """Sentences wrap, and a long table scrolls. It is then also offered as a grid, which has every row."""
    shown = frame.head(most_rows)
    kinds = ["short" if shown[name].str.len().max() <= _LONGEST_UNBROKEN else "" for name in shown]
    classes = "text-table long" if len(shown) > MOST_UNSCROLLED else "text-table"
    markup = f"<table aria-label='{html.escape(alt)}'>{_rows(shown.map(fenced), kinds)}</table>"
    st.html(f"{_STYLE}<div class='{classes}'>{markup}</div>")
    if len(frame) > min(most_rows, MOST_UNSCROLLED):
        first = f"These are the first {len(shown):,}. " * (len(shown) < len(frame))
        with st.expander(f"{first}Search or download all {len(frame):,}"):
            table(frame, alt=alt)


def _rows(frame: pd.DataFrame, kinds: list[str]) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return f"<tr>{''.join(f'<{tag} class={kind!r}>{_lines(cell)}</{tag}>' for kind, cell in pairs)}</tr>"

    body = "".join(row("td", cells) for cells in frame.to_numpy())
    return f"<thead>{row('th', frame.columns)}</thead><tbody>{body}</tbody>"


def _lines(text: str) -> str:
    lines = html.escape(text).splitlines()
    return "".join(f"<p>{line}</p>" for line in lines) if len(lines) > 1 else "".join(lines)
