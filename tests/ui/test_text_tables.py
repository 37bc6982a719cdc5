import lxml.html
import pandas as pd

from planner.ui.widgets import text_tables


def test_a_long_table_has_every_sentence_whole_and_as_text_and_is_offered_as_a_grid(monkeypatch):
    drawn, grids = [], []
    monkeypatch.setattr(text_tables.st, "html", drawn.append)
    monkeypatch.setattr(text_tables, "table", lambda frame, alt: grids.append(frame))
    rows = [["<img src=x>", "A long sentence & more. " * 20]] * 30
    text_tables.text_table(pd.DataFrame(rows, columns=["Part", "What changes"]), "The changes")
    page = lxml.html.fromstring(drawn[0])
    assert [[cell.text for cell in row] for row in page.xpath("//tbody/tr")] == rows
    assert [cell.get("class") for cell in page.xpath("//th")] == ["short", ""]
    assert len(grids[0]) == len(rows)
