"""Finds the characters that no installed font can print. Typst would leave them blank without a warning."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from planner.model.case import Case
from planner.model.problems import Problem

FONT = "Vazirmatn"  # comes with the program, and has Latin and Persian letters
# By the first word of a character's Unicode name. Most other scripts have a Noto font named after that word.
_FONT_OF_SCRIPT = {
    "HANGUL": "Noto Sans KR",
    "CJK": "Noto Sans CJK",
    "IDEOGRAPHIC": "Noto Sans CJK",
    "FULLWIDTH": "Noto Sans CJK",
    "HALFWIDTH": "Noto Sans CJK",
    "HIRAGANA": "Noto Sans JP",
    "KATAKANA": "Noto Sans JP",
    "KATAKANA-HIRAGANA": "Noto Sans JP",
    **dict.fromkeys(("LATIN", "GREEK", "CYRILLIC"), "Noto Sans"),
}
# A missing character is drawn as the font's empty glyph, so it measures the same as one that no font has.
_PROBE = f"""
#set text(font: "{FONT}", top-edge: "bounds", bottom-edge: "bounds")
#context [#metadata(json(bytes(sys.inputs.letters)).filter(one => measure(one) == measure("\\u{{378}}"))) <missing>]
""".encode()


@cache
def installed_fonts() -> Any:
    """Returns our font and the computer's fonts, for Typst."""
    import typst

    return typst.Fonts(font_paths=[str(Path(__file__).with_name("fonts"))])


def missing_characters(text: str) -> frozenset[str]:
    """Returns the visible characters of the text that no installed font has."""
    letters = sorted(one for one in set(text) if not one.isascii() and unicodedata.category(one)[0] in "LMNPS")
    if not letters:
        return frozenset()
    import typst

    probe = typst.Compiler(_PROBE, font_paths=installed_fonts(), sys_inputs={"letters": json.dumps(letters)})
    return frozenset(json.loads(probe.query("<missing>", field="value", one=True)))


def fonts_to_install(characters: Iterable[str]) -> str:
    """Returns the names of free fonts that have these characters, separated by commas."""
    return ", ".join(sorted(set(map(_font_for, characters))))


def font_notes(case: Case) -> tuple[Problem, ...]:
    """Returns a note if the documents cannot print some of the case's names, and otherwise nothing."""
    names = [*case.suppliers, *case.part_index, *case.truck_index, *(lane.name for lane in case.lanes)]
    names += [*(part.description for part in case.parts), case.name]
    try:
        missing = missing_characters("".join(names))
    except ImportError:  # planning must work on a computer where Typst does not load
        return ()
    if not (affected := [name for name in dict.fromkeys(names) if not missing.isdisjoint(name)]):
        return ()
    which = f"the name {affected[0]}" if len(affected) == 1 else f"{len(affected):,} names, such as {affected[0]}"
    message = (
        f"The PDF documents cannot print {which}. No installed font has these "
        f"characters. Install the font {fonts_to_install(missing)} on the computer that runs Inbound Planner, and "
        "restart the program."
    )
    return (Problem(message, level="warning"),)


def _font_for(character: str) -> str:
    script = unicodedata.name(character, "").partition(" ")[0]
    if script in _FONT_OF_SCRIPT:
        return _FONT_OF_SCRIPT[script]
    is_letter = script and unicodedata.category(character)[0] in "LM"
    return f"Noto Sans {script.title()}" if is_letter else "Noto Sans Symbols 2"
