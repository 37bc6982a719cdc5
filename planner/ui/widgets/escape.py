"""Users' text, made safe for the places where Streamlit reads Markdown."""

from __future__ import annotations

import re

from planner.report.formatting import fenced, isolated

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# After parsing, Streamlit still turns :smile: into an emoji, -- into a dash and www.x.com into a link, escaped or not.
# An empty coloured span at these places splits the text so that no such pattern is left, and shows nothing.
_PATTERN_JOINTS = re.compile(r"(?<=[:@])(?=\S)|(?<=[-<>~])(?=[->=])|(?<=www)(?=\.)", re.IGNORECASE)
_EMPTY_SPAN = ":gray[]"


def plain(name: str) -> str:
    """A name as Markdown that shows exactly that name."""
    return _escaped(isolated(name))


def sentence(message: str) -> str:
    """An English message as Markdown that shows exactly it, with any Persian names in it kept in their places."""
    return _escaped(fenced(message))


def _escaped(text: str) -> str:
    pieces = _PATTERN_JOINTS.split(" ".join(text.splitlines()))
    return _EMPTY_SPAN.join(_PUNCTUATION.sub(r"\\\g<0>", piece) for piece in pieces)
