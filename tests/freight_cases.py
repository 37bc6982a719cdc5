"""A small made-up case with distances, a groupage tariff and an express van."""

from dataclasses import replace

from planner.model.case import Band, Case, Part, Source, Truck
from planner.model.geography import Distance, Place
from planner.model.plan import LoadLine, Trip

LORRY = Truck("Lorry", 5000.0, 40.0, 100.0, stop_cost=20.0, km_cost=2.0)
GROUPAGE = Truck("Groupage", 2000.0, None, 40.0, extra_days=1, kg_per_m3=250.0, step_kg=100.0)
VAN = Truck("Van", 800.0, 8.0, 400.0, extra_days=-1)
BANDS = Band("Groupage", 0.0, per_100kg=30.0), Band("Groupage", 500.0, per_100kg=20.0)


def freight_case(**changes):
    """Alpha is 105 km from the plant and Beta 100 km, with 10 km between them. A unit is 25 kg chargeable."""
    case = Case(
        parts=(Part("Disc", 10.0, 0.1, 10.0, 30.0), Part("Pad", 10.0, 0.1, 10.0, 30.0)),
        sources=(Source("Alpha", "Disc", 10.0, 40.0), Source("Beta", "Pad", 10.0, 40.0)),
        trucks=(LORRY, GROUPAGE, VAN),
        days=4,
        places=(
            Place("Alpha", 48.0, 9.0, "1 Mill Road", "Dispatch, 0100 200", "7:00 to 15:00"),
            Place("Beta", 48.05, 9.05),
            Place("Plant", 48.7, 9.2),
        ),
        distances=(
            Distance("Alpha", "Beta", 10.0),
            Distance("Alpha", "Plant", 105.0),
            Distance("Beta", "Plant", 100.0),
        ),
        tariffs=BANDS,
    )
    return replace(case, **changes)


def freight_plan():
    """A milk run of 110 km, a consignment of 250 kg chargeable, an express van, and a truck from Beta alone."""
    return (
        Trip(1, "Lorry", (LoadLine("Alpha", "Disc", 20), LoadLine("Beta", "Pad", 20)), "1", route=("Alpha", "Beta")),
        Trip(2, "Groupage", (LoadLine("Alpha", "Disc", 10),), "2"),
        Trip(3, "Lorry", (LoadLine("Beta", "Pad", 20),), "3"),
        Trip(4, "Van", (LoadLine("Alpha", "Disc", 10),), "4"),
    )
