"""Plotly figures, one chart a file. `palette` and `style` give them one look."""
