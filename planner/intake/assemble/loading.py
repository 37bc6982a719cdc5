"""Decides whether a case is loaded by floor or by volume, and checks the columns that this calls for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from planner.intake.apply.cells import read_choices
from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Typed
from planner.intake.assemble.size_columns import size_names
from planner.intake.notation.normalise import fold, quote
from planner.intake.notation.vocabulary import terms
from planner.intake.table import Table
from planner.model.case import Loading
from planner.model.problems import Problem
from planner.model.schema import AXLE_COLUMNS, PACK_SIZES, PARTS
from planner.model.text import amount, listed

OF_A_PACK, OF_A_UNIT = "A pack's, as a forklift lifts it", "One unit's"
_MM3_IN_M3 = 1e9
_MOST_NOTED = 3
_PALLET_MM = 1_000


def settle_loading(parts: Typed, trucks: Typed, settings: Settings) -> Loading:
    """Also fills in the volumes that loading by volume needs, from the sizes."""
    if settings.loading != "floor":
        _settle_bare_sizes(parts, can_offer=settings.loading is None and not _without_sizes(trucks))
    unsized = [(typed, index) for typed in (parts, trucks) for index in _without_sizes(typed)]
    loading = settings.loading or ("volume" if unsized else "floor")
    with parts.table.holding_back():
        _apply_stackable(parts)
        _check_nesting(parts)
    with trucks.table.holding_back():
        _check_axles(trucks)
    by_loading_metre = _check_loading_metres(parts, trucks)
    for typed in parts, trucks:
        if loading == "floor":
            _demand_sizes(typed)
        needs_sizes = loading == "floor" or _fill_volumes(typed)
        _release(typed.table, needs_sizes or (typed is parts and by_loading_metre))
    if unsized and settings.loading is None and any(map(any, (parts.columns[name] for name in PACK_SIZES))):
        names = listed(str(next(iter(typed.columns.values()))[index]) for typed, index in unsized)
        message = f"Trucks are loaded by volume only, since sizes are missing for {names}. For floor plans, give each"
        settings.table.diagnostics.notes.append(Problem(f"{message} part and truck a length, a width and a height."))
    elif unsized and settings.loading is None and any(trucks.columns["length_mm"]):
        message = "trucks are loaded by volume only, since pack sizes are missing for"
        names = listed(map(str, parts.columns["part"]))
        parts.table.note(f"{message} {names}. For floor plans, add {listed(PACK_SIZES)}.")
    return loading


def fresh_floor_columns(typed: Typed, by_floor: bool) -> None:
    """For a sheet that is laid over a case, whose rows need not be complete."""
    with typed.table.holding_back():
        _apply_stackable(typed)
    _release(typed.table, by_floor)


def has_bare_sizes(parts: Table) -> bool:
    """Whether it has sizes, and none of their headings says that they are a pack's."""
    headings = [parts.columns[name].heading for name in PACK_SIZES if name in parts.columns]
    return bool(headings) and all(map(_is_bare, headings))


def _sized_rows(typed: Typed) -> list[int]:
    """Returns the rows to which sizes and a volume apply: all but those of groupage services."""
    return [index for index in range(typed.table.size) if index not in typed.needs_no_sizes]


def _check_loading_metres(parts: Typed, trucks: Typed) -> bool:
    """Returns whether a groupage service charges by the loading metre, and reports packs that lack the sizes for it."""
    services = [index for index in sorted(trucks.needs_no_sizes) if trucks.columns["kg_per_ldm"][index]]
    unsized = [
        str(name)
        for index, name in enumerate(parts.columns["part"])
        if any(parts.is_blank(size, index) for size in PACK_SIZES[:2])
    ]
    if services and unsized:
        message = f"kg_per_ldm needs each pack's length and width, and they are missing for {listed(unsized)}."
        remedy = f"Enter {listed(PACK_SIZES[:2])} on Parts, or clear kg_per_ldm."
        trucks.table.flag("kg_per_ldm", services[0], f"{message} {remedy}")
    return bool(services)


def _without_sizes(typed: Typed) -> list[int]:
    names = size_names(typed.table)
    return [index for index in _sized_rows(typed) if any(typed.is_blank(name, index) for name in names)]


def _volume_name(typed: Typed) -> str:
    return "volume_m3" if typed.table.sheet is PARTS else "max_volume_m3"


def _without_volume(typed: Typed) -> Iterator[int]:
    table, name = typed.table, _volume_name(typed)
    if name not in table.columns:  # then it has been reported, unless sizes stand in for it or some rows need none
        return iter(_sized_rows(typed) if size_names(table)[0] in table.columns or name in table.dispensable else ())
    return (index for index in _sized_rows(typed) if typed.is_blank(name, index))


def _settle_bare_sizes(parts: Typed, *, can_offer: bool) -> None:
    """A heading such as Length does not say whether it is a pack's, and is taken for that only if the user says so."""
    table = parts.table
    if not has_bare_sizes(table):
        return
    headings = dict.fromkeys(table.columns[name].heading for name in PACK_SIZES if name in table.columns)
    named, unmeasured = listed(map(quote, headings)), list(_without_volume(parts))
    is_needed = bool(unmeasured) and len(_without_sizes(parts)) < table.size
    answer = None
    if is_needed or (can_offer and not _without_sizes(parts)):
        prompt = f"Are {named} of {table.label} a pack's sizes or one unit's? A pack's sizes give floor plans."
        longest = max(filter(None, parts.columns[PACK_SIZES[0]]), default=0)
        likely = OF_A_PACK if longest >= _PALLET_MM else OF_A_UNIT
        (answer,) = table.decide("sizes", "", prompt, (OF_A_PACK, OF_A_UNIT), required=is_needed, likely=(likely,)) or (
            None,
        )
    if answer == OF_A_PACK:
        return
    remedy = "For a pack, use headings such as 'Pack length (mm)', or set loading to floor."
    cell = next(table.columns[name].heading_cell for name in PACK_SIZES if name in table.columns)
    if is_needed:
        _fill_volumes(parts, of_a_unit=True, quietly=not answer)
        _release(table, needed=bool(answer))
    if is_needed and not answer:
        message = f"{named} could be the sizes of one unit or of a pack. {remedy} For a unit, add volume_m3."
        table.problem(message, cell)
    elif not answer:
        table.note(f"{named} were not used. They could be the sizes of one unit or of a pack. {remedy}", cell)
    table.held_back.clear()
    for name in PACK_SIZES:
        if name in table.columns and is_needed:
            table.columns.pop(name).use.purpose = "The volume of one unit"
        table.drop_column(name, "not known to be the size of a pack")
        parts.columns[name] = [None] * table.size


def _is_bare(heading: str) -> bool:
    return fold(heading).startswith(tuple(terms.bare_sizes)) and not any(word in fold(heading) for word in terms.packs)


def _fill_volumes(typed: Typed, *, of_a_unit: bool = False, quietly: bool = False) -> bool:
    """Gives each blank volume that of its sizes, or reports it. Says whether sizes were needed."""
    table, name, unsized = typed.table, _volume_name(typed), set(_without_sizes(typed))
    blank = list(_without_volume(typed))
    units = typed.columns["pack_size"] if table.sheet is PARTS and not of_a_unit else [1] * table.size
    for index in blank:
        sizes = [typed.columns[size][index] for size in size_names(table)]
        if index in unsized:
            heading = table.columns[name].heading if name in table.columns else name
            message = f"{heading} is blank. Enter a figure, or the length, width and height."
            table.flag(name if name in table.columns else size_names(table)[0], index, message)
        elif None not in sizes:
            typed.columns[name][index] = math.prod(sizes) / _MM3_IN_M3 / (units[index] or 1)
    if (needed := not unsized.issuperset(blank)) and not quietly:
        table.note(f"where {name} is not given, it was calculated from the length, width and height.")
    return needed


def _demand_sizes(typed: Typed) -> None:
    table, remedy = typed.table, "or set loading to volume."
    if absent := [name for name in size_names(table) if name not in table.columns and _sized_rows(typed)]:
        table.problem(f"loading by floor needs {listed(absent)}. Add them to the header row, {remedy}")
    for index in _without_sizes(typed) if not absent else ():
        name = next(name for name in size_names(table) if typed.is_blank(name, index))
        message = f"{table.columns[name].heading} is blank, and loading by floor needs every size."
        table.flag(name, index, f"{message} Enter it, {remedy}")


def _release(table: Table, needed: bool) -> None:
    """Where the floor columns do not count, what is wrong with them is only noted."""
    held = table.held_back
    if needed:
        table.diagnostics.take(held)
    else:
        table.diagnostics.notes += [
            replace(problem, message=f"{problem.message} This does not matter while loading by volume.")
            for problem in held.problems[:_MOST_NOTED]
        ]
    held.clear()


def _apply_stackable(parts: Typed) -> None:
    if (raw := parts.table.columns.get("stackable")) is None:
        return
    is_denied = fold(raw.heading).startswith(tuple(terms.denials))
    for index, answer in enumerate(read_choices(parts.table, "stackable")):
        if answer is is_denied:
            parts.columns["max_stack"][index] = 1
    parts.table.note(f"parts that cannot be stacked, according to {quote(raw.heading)}, were given a max_stack of 1.")


def _check_nesting(parts: Typed) -> None:
    for index, (nesting, height) in enumerate(
        zip(parts.columns["nesting_mm"], parts.columns["pack_height_mm"], strict=True)
    ):
        if nesting and height and nesting >= height:
            message = f"the nesting depth is {amount(nesting)} mm, but the pack is only {amount(height)} mm high."
            parts.table.flag("nesting_mm", index, f"{message} Enter less than its height.")
        parts.columns["nesting_mm"][index] = nesting or 0.0  # an unfit one stays in a case that is loaded by volume


def _check_axles(trucks: Typed) -> None:
    table = trucks.table
    for index in range(table.size):
        blank = [name for name in AXLE_COLUMNS if trucks.is_blank(name, index)]
        front, rear = (trucks.columns[name][index] for name in AXLE_COLUMNS[:2])
        if 0 < len(blank) < len(AXLE_COLUMNS):
            name = next(name for name in (*blank, *AXLE_COLUMNS) if name in table.columns)
            message = f"axle limits need all four figures, and this truck lacks {listed(blank)}."
            table.flag(name, index, f"{message} Enter them all, or none.")
        elif None not in (front, rear) and rear <= front:
            message = f"the rear axle, at {amount(rear)} mm, is not behind the front one, at {amount(front)} mm."
            table.flag("rear_axle_mm", index, f"{message} Measure both from the front wall, towards the door.")
