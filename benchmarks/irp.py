"""Writes workbooks from the inventory routing instances of Archetti and others, as the 12th DIMACS Challenge used them.

The files and their best published values are in the GitHub repository rafaelmartinelli/InventoryRoutingProblems.jl:
unpack data/data.7z, and see data/bounds.txt. Run: python -m benchmarks.irp FOLDER S_abs1n5_2_H3.dat ...

There a depot delivers to customers, and here a plant collects from suppliers. The problem is the same, with a
customer's empty room as a supplier's stock. A plan's cost plus the printed constant is its cost in the challenge.
The depot's stock is taken to be always enough. The challenge allows a visit that delivers nothing, which can gain a
unit of distance by rounding; a plan here has no such visits.
"""

from __future__ import annotations

import argparse
import math
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from planner.model.case import DEFAULT_PLANT, Case, Part, Source, Truck
from planner.model.geography import Distance
from planner.report.excel.case_sheets import case_workbook

_UNIT_M3, _TRUCK_M3 = 0.001, 99.0  # a case needs volumes, and these limit nothing


class Depot(NamedTuple):
    x: float
    y: float
    stock: float
    production: float
    holding_cost: float


class Customer(NamedTuple):
    x: float
    y: float
    stock: float
    most: float
    least: float
    use: float
    holding_cost: float


class Instance(NamedTuple):
    days: int
    capacity: float
    vehicles: int
    depot: Depot
    customers: list[Customer]


def read_instance(text: str) -> Instance:
    """Returns the instance in a file: a line of sizes, the depot's line, and one line a customer."""
    try:
        (nodes, days, capacity, vehicles), depot, *customers = (
            [float(word) for word in line.split()] for line in text.splitlines() if line.strip()
        )
        instance = Instance(
            int(days), capacity, int(vehicles), Depot(*depot[1:]), [Customer(*row[1:]) for row in customers]
        )
    except (ValueError, TypeError) as error:
        raise ValueError("expected 4 figures on the first line, 6 on the second, and 8 on each other") from error
    if len(customers) != nodes - 1:
        raise ValueError(f"the first line announces {nodes - 1:g} customers, and the file has {len(customers)}")
    return instance


def as_case(instance: Instance) -> Case:
    """Returns the case in which each customer is the supplier of one part."""
    parts, sources, points = [], [], {}
    for number, customer in enumerate(instance.customers, 1):
        at_supplier, at_plant = _holding_costs(instance.depot, customer)
        parts.append(Part(f"P{number}", 1, _UNIT_M3, 0, 0, holding_cost=at_supplier, plant_holding_cost=at_plant))
        room, most_room = customer.most - customer.stock, customer.most - customer.least
        sources.append(Source(f"S{number}", f"P{number}", customer.use, room, most_room))
        points[f"S{number}"] = customer[:2]
    points = {DEFAULT_PLANT: instance.depot[:2], **points}
    legs = (Distance(b, a, math.floor(math.dist(points[a], points[b]) + 0.5)) for a, b in combinations(points, 2))
    volume = max(_TRUCK_M3, _UNIT_M3 * instance.capacity)
    truck = Truck("Truck", instance.capacity, volume, 0, instance.vehicles, km_cost=1, round_trip=True)
    return Case(
        tuple(parts),
        tuple(sources),
        (truck,),
        days=instance.days,
        lead_time=0,
        ending="open",
        distances=tuple(legs),
        max_pickups=1,
    )


def constant(instance: Instance) -> float:
    """Returns the challenge's cost of any plan less the cost of that plan here."""
    days, depot = instance.days, instance.depot
    day_sum = days * (days + 1) / 2
    total = depot.holding_cost * (days * depot.stock + depot.production * day_sum)
    for customer in instance.customers:
        at_supplier, _ = _holding_costs(depot, customer)
        total += customer.holding_cost * (days * customer.stock - customer.use * day_sum)
        total -= at_supplier * (days * (customer.most - customer.stock) + customer.use * days**2 / 2)
    return total


def _holding_costs(depot: Depot, customer: Customer) -> tuple[float, float]:
    """Returns the costs at the supplier and at the plant. Only their difference matters, and neither is below 0."""
    dearer_at_customer = round(customer.holding_cost - depot.holding_cost, 9)
    return max(0.0, -dearer_at_customer), max(0.0, dearer_at_customer)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path, help="the folder for the workbooks")
    parser.add_argument("files", nargs="+", type=Path, help="the instances' .dat files")
    options = parser.parse_args(arguments)
    options.out.mkdir(parents=True, exist_ok=True)
    print("case,constant")
    for path in options.files:
        try:
            instance = read_instance(path.read_text(encoding="utf-8"))
        except (OSError, ValueError) as error:
            parser.error(f"{path} cannot be read: {error}")
        (options.out / f"irp-{path.stem}.xlsx").write_bytes(case_workbook(as_case(instance)))
        print(f"irp-{path.stem},{constant(instance):.3f}")


if __name__ == "__main__":
    main()
