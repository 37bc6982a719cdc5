"""Cases in which given goods must all leave on one day, so that their optimum can be worked out by hand."""

from planner.model.case import Case, Part, Source, Truck
from planner.model.geography import Distance
from planner.solver.clock import Clock
from planner.solver.instance.presolve import by_source
from planner.solver.models.cuts import strengthened
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model

LORRY = Truck("Lorry", 1000.0, 10.0, 100.0, stop_cost=10.0)


def one_day_case(goods, trucks=(LORRY,), km=None, **changes):
    """`goods` are (supplier, packs, kg, m³), and `km` is by pair of places."""
    parts = [
        Part(f"P{row}", kg, m3, None, 0.0, demand_by_day=(0.0, packs)) for row, (_, packs, kg, m3) in enumerate(goods)
    ]
    sources = [Source(supplier, f"P{row}", 0.0, packs) for row, (supplier, packs, _, _) in enumerate(goods)]
    distances = tuple(Distance(*pair, length) for pair, length in (km or {}).items())
    return Case(tuple(parts), tuple(sources), tuple(trucks), days=1, ending="open", distances=distances, **changes)


def root_bounds(case):
    """Returns the relaxation's bound without cuts and with them."""
    instance = by_source(case)
    plain = Formulation(instance, Model(Clock(600))).model.solve()
    return plain * instance.money, strengthened(instance, Clock(600))[1] * instance.money
