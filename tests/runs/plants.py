"""Made-up plants whose lanes are copies of `tiny_case()`."""

from dataclasses import replace

from planner.model.case import Lane
from tests.cases import tiny_case


def plant_of(names="ABC", **changes):
    """Lane A has the parts "Brake disc A" and "Seat A" from "Alpha A" and "Beta A", and so on."""
    tiny = tiny_case()
    plant = replace(
        tiny,
        parts=tuple(replace(part, name=f"{part.name} {lane}") for lane in names for part in tiny.parts),
        sources=tuple(
            replace(source, supplier=f"{source.supplier} {lane}", part=f"{source.part} {lane}", lane=lane)
            for lane in names
            for source in tiny.sources
        ),
        lanes=tuple(map(Lane, names)),
    )
    return replace(plant, **changes)


def with_part(case, name, **changes):
    return replace(case, parts=tuple(replace(part, **changes) if part.name == name else part for part in case.parts))
