"""Boxes for numbers. They take text and read it as a cell is read: a browser's number box turns 23,4 into 234."""

from __future__ import annotations

import secrets
from typing import Any

import streamlit as st

from planner.intake.notation.numbers import parse_numeral

LARGEST = 1e15


class Form:
    """What was typed and chosen. It is kept in the workspace, so it outlives a change of page and a reload."""

    def __init__(self) -> None:
        self.faults: list[str] = []  # of this run of the page
        self._values: dict[str, Any] = {}
        self._token = secrets.token_hex(4)

    def field(self, name: str, default: Any) -> str:
        """The key for a widget that starts at `default`."""
        key = f"form_{self._token}_{name}"
        st.session_state.setdefault(key, self._values.get(name, default))
        self._values[name] = st.session_state[key]
        return key

    def text_box(self, label: str, name: str, default: str = "", **options: Any) -> str:
        """Draws a box and returns its text. In a popover, a box with a `field` would open empty after a rerun."""
        key = f"form_{self._token}_{name}"
        value = st.session_state.get(key, self._values.get(name, default))
        self._values[name] = text = st.text_input(label, value, key=key, **options) or ""
        return text

    def number(self, text: str, what: str, *, least: float | None = 0, whole: bool = False) -> float | None:
        """None for a blank, and for a fault, which is added to `faults`."""
        if not (text := text.strip()):
            return None
        numeral = parse_numeral(text)
        if numeral is None or numeral.unit or not abs(value := numeral.value(None)) < LARGEST:
            remedy = "Type a plain number, such as 20 or 12.5, with no unit."
        elif numeral.is_ambiguous:
            remedy = (
                f"This number can be read in two ways. Type {typed(numeral.with_point)} or {typed(numeral.with_comma)}."
            )
        elif least is not None and value < least:
            remedy = f"Type {least:g} or more."
        elif whole and value % 1:
            remedy = "Type a whole number."
        else:
            return value
        self.faults.append(f"{what} is “{text}”. {remedy}")
        return None


def typed(value: float | None) -> str:
    """A figure as a box shows it, so that it reads back the same: 1.125 could mean 1125, and 1.1250 cannot."""
    text = "" if value is None else f"{value:.12g}"
    numeral = parse_numeral(text) if text else None
    return f"{text}0" if numeral and numeral.is_ambiguous else text
