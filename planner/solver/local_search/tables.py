"""The data of the local search, as tables of numbers that compiled code can read.

Each plain class describes one row of a table. Sources are numbered so that those of a supplier, and within it those
that can share a stack, are neighbours. A trip's lines are kept in that order.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any, NamedTuple, Protocol, TypeVar, get_type_hints, overload

import numpy as np

from planner.model.arrays import Floats, Ints

Row = TypeVar("Row", covariant=True)
Function = TypeVar("Function", bound=Callable[..., Any])

NO_TRIP = -1  # stands for the packs that do not leave at all
NO_TYPE = -1
MOST_CHANGED_TRIPS = 8  # by one move
MOST_TRANSFERS = 256  # in one move
MOST_PILES = 400  # on one truck
_CACHED_LAYOUTS = 2**14
MASK = 2**62 - 1
KERNELS: dict[Callable[..., Any], bool] = {}  # the functions to compile, and whether each is inlined


def kernel(function: Function) -> Function:
    """Marks a function that is compiled into its callers. It also runs as plain Python."""
    KERNELS[function] = True
    return function


def large_kernel(function: Function) -> Function:
    """Marks a function that is compiled once and then called, which keeps the compiling time down."""
    KERNELS[function] = False
    return function


class Table(Protocol[Row]):
    """A numpy array of records."""

    def __getitem__(self, index: int) -> Row: ...

    def __len__(self) -> int: ...


class Grid(Protocol[Row]):
    """A numpy array of records with two axes."""

    @overload
    def __getitem__(self, index: int) -> Table[Row]: ...

    @overload
    def __getitem__(self, index: tuple[int, int]) -> Row: ...


def table(row: type, shape: int | tuple[int, ...], **columns: Any) -> Any:
    """Returns a table of such rows. Columns that are not given are 0."""
    rows = np.zeros(shape, _record_type(row))
    for name, values in columns.items():
        rows[name] = values
    return rows


def as_objects(tables: Any) -> Any:
    """Returns a lane or a state whose rows are Python objects, which the interpreter reads ten times as fast."""
    if isinstance(tables, Lane | State | Floor):
        return type(tables)(*map(as_objects, tables))
    if not (names := tables.dtype.names):
        return tables
    rows = [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in tables.ravel().tolist()]
    return np.array(rows, dtype=object).reshape(tables.shape)


@cache
def _record_type(row: type) -> np.dtype[Any]:
    fields = [(name, np.float64 if kind is float else np.int64) for name, kind in get_type_hints(row).items()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


class Source:
    """One supplier's line of one part. Sizes are those of a pack."""

    supplier: int
    family: int  # equal where packs can share a stack
    profile: int  # equal where they also take the same share of its height
    footprint: int
    part_row: int
    sibling: int  # the next source of the same part, or this one
    types: int  # a bit for each truck type that can carry it
    weight: float  # as a share of the largest truck's
    volume: float
    kg: float
    m3: float
    loading_metres: float
    length: float
    width: float
    ways: int
    rise: float
    nesting: float
    max_stack: int
    max_on_top_kg: float


class TruckType:
    price: float
    stop_price: float
    km_price: float
    scale: float  # the price of a typical trip, in which penalties are measured
    origin: int  # the place where its route starts
    max_stops: int
    speed: int  # its row in `Lane.delays`
    weight: float
    volume: float
    length: float  # 0 where it has no floor plan
    width: float
    height: float
    front_mm: float
    rear_mm: float  # equal to `front_mm` where it has no axle limits
    max_front_kg: float
    max_rear_kg: float
    is_groupage: int
    max_kg: float
    kg_per_m3: float
    kg_per_ldm: float
    step_kg: float


class Stacking:
    """How a source's packs stand on a truck type."""

    per_stack: int
    share_alone: float  # of a stack, for one pack among its like
    share_mixed: float  # at least, for one pack among others
    floor_share: float  # of the floor, for one stack


class Band:
    from_kg: float
    to_kg: float
    price: float
    per_kg: float


class Lane(NamedTuple):
    """What stays the same in every run."""

    sources: Table[Source]
    types: Table[TruckType]
    stacking: Grid[Stacking]  # types by sources
    tariffs: Grid[Table[Band]]  # types by suppliers
    km: Floats  # between the suppliers, the plant, and a last place from which every leg is 0. Empty if km are free
    delays: Ints
    holding: Floats  # speeds by sources by days: what a pack that leaves then costs. Infinite if it may not leave
    move_kinds: Ints  # each kind of move, as often as it should be drawn
    selections: Ints  # likewise the ways to select goods: first for a move, then for its counter-move


class Trip:
    day: int
    position: int  # in its day's row of `State.trips_of_day`
    speed: int
    kind: int  # NO_TYPE while it is unused
    lines: int
    stops: int
    routed: int  # stops in its row of `State.routes`
    suppliers: int  # a bit for each, modulo 62
    weight: float
    volume: float
    km: float  # from the first stop
    cost: float
    score: float  # the cost with penalties
    overload: float
    penalty_factor: float
    is_changed: int


class Line:
    source: int
    packs: int


class Slack:
    """By how many packs a running total may fall and rise. A negative figure is a broken stock rule."""

    down: int
    up: int


class Day:
    used: int
    most: int  # trips


class Transfer:
    source: int
    packs: int
    giver: int
    taker: int


class Change:
    """A trip that the present move has changed."""

    trip: int
    new_stops: int  # whether a stop came or went
    kind: int
    km: float
    score: float


class Offer:
    """What is known so far of a changed trip on one truck type."""

    level: int
    cost: float
    fill: float
    overload: float
    floor_overload: float
    score: float


class Pile:
    source: int  # of the bottom pack
    packs: int
    max_stack: int
    height: float
    kg: float
    bears_kg: float
    x: float
    y: float
    along: float


class Group:
    """A run of piles of one family, or a run of such groups of one stop."""

    first: int
    count: int
    source: int
    kg: float
    floor: float
    key: float


class Layout:
    """The cached answer for a load on a truck type."""

    key: int
    attempt: int  # the best one. Below 0, it counts the rows of `Floor.given`
    overload: float
    km: float


class Stage:
    """One step of the cooling schedule."""

    temperature: float
    pickup_penalty: float  # for each one too many
    penalty: float  # for an overload of one truck, in prices of a trip
    discount: float  # on the empty share of a truck, so that filling and emptying it pay step by step
    penalty_growth: float  # for a trip that is overloaded when the stage starts
    work: int


class Counters:
    seed: int
    random: int
    last_attempt: int  # at a floor plan
    work: int  # roughly nanoseconds
    moves: int
    penalty: float
    discount: float
    first_day: int
    last_day: int
    busiest: int  # no day has more trips
    changes: int
    transfers: int
    layers: int
    holding: float  # the present move's effect
    shortage: int  # pack-days outside the stock windows
    extra_pickups: int
    overloaded: int
    cost: float  # against the start
    best_cost: float


class State(NamedTuple):
    """One run. The second half of `trips`, `lines` and `routes` holds the best plan so far."""

    counters: Table[Counters]
    trips: Table[Trip]
    lines: Grid[Line]  # trips by lines
    routes: Ints  # trips by stops
    days: Table[Day]
    trips_of_day: Ints  # the used ones first
    slack: Grid[Slack]  # rows by days
    trucks_left: Ints  # types by days
    pickups_left: Ints  # suppliers by days
    transfers: Table[Transfer]
    selected: Grid[Line]  # for a move and for its counter-move
    changes: Table[Change]
    new_routes: Ints  # changes by stops
    offers: Grid[Offer]  # changes by types
    floor: Floor


class Floor(NamedTuple):
    """The working space for floor plans."""

    cache: Table[Layout]
    given: Table[Layout]  # the start's loads, whose floor plans came from elsewhere
    piles: Table[Pile]
    layers: Table[Transfer]  # packs of a source, with their pile as the taker
    groups: Table[Group]
    stops: Table[Group]
    orders: Ints  # see the names of its rows in `loading`


def empty_lane() -> Lane:
    """Returns a lane with no rows, whose tables have the types that the code is compiled for."""
    sources, types, stacking, tariffs = (
        table(Source, 0),
        table(TruckType, 0),
        table(Stacking, (0, 0)),
        table(Band, (0, 0, 0)),
    )
    return Lane(
        sources, types, stacking, tariffs, np.zeros((0, 0)), _ints(0), np.zeros((0, 0, 0)), _ints(0), _ints(0, 0)
    )


def new_state(types: int, trips: int, lines: int, stops: int, given: int) -> State:
    """Returns the tables of a run, all 0. Those with a column for each day are empty."""
    return State(
        counters=table(Counters, 1),
        trips=table(Trip, 2 * trips),
        lines=table(Line, (2 * trips, lines)),
        routes=_ints(2 * trips, stops),
        days=table(Day, 0),
        trips_of_day=_ints(0, 0),
        slack=table(Slack, (0, 0)),
        trucks_left=_ints(0, 0),
        pickups_left=_ints(0, 0),
        transfers=table(Transfer, MOST_TRANSFERS),
        selected=table(Line, (2, lines)),
        changes=table(Change, MOST_CHANGED_TRIPS),
        new_routes=_ints(MOST_CHANGED_TRIPS, stops),
        offers=table(Offer, (MOST_CHANGED_TRIPS, types)),
        floor=Floor(
            cache=table(Layout, _CACHED_LAYOUTS),
            given=table(Layout, given),
            piles=table(Pile, MOST_PILES),
            layers=table(Transfer, 2 * MOST_PILES + lines),
            groups=table(Group, lines),
            stops=table(Group, lines),
            orders=_ints(5, max(lines, MOST_PILES)),
        ),
    )


def _ints(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)


@kernel
def supplier_bit(supplier: int) -> int:
    """Returns the supplier's bit in `Trip.suppliers`."""
    return 1 << (supplier if supplier < 62 else supplier % 62)


@kernel
def scramble(value: int) -> int:
    """Returns the next state of a linear congruential generator. Only its high bits are random."""
    return (int(value) * 2862933555777941757 + 3037000493) & MASK


@kernel
def as_fraction(value: int) -> float:
    """Returns a generator's state as a number from 0 up to 1."""
    return (value >> 10) * 2.0**-52


@kernel
def uniform(counters: Counters) -> float:
    """Returns a random number from 0 up to 1."""
    counters.random = scramble(counters.random)
    return as_fraction(counters.random)


@kernel
def below(counters: Counters, limit: int) -> int:
    """Returns a random whole number from 0 up to the limit."""
    return int(uniform(counters) * limit)
