import contextlib
import math
import signal
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.problems import Problem
from planner.model.result import Result, judge
from planner.storage import record
from planner.storage.store import FORMAT, Store, StoreError, data_folder
from tests.cases import random_case_with_plan, source, tiny_case, tiny_plan, trip
from tests.freight_cases import freight_case, freight_plan
from tests.kept import plant
from tests.processes import die_on_writing, fill_the_disk, posix_only, python

RESULT = judge(tiny_case(currency="EUR"), tiny_plan(), bound=200, method="exact", seconds=1.5, notes=(Problem("Hm"),))
LARGE_SAVE = """
import os
from dataclasses import replace
from planner.model.problems import Problem
from planner.storage.store import Store
from tests.storage.test_store import RESULT
large = replace(RESULT, notes=(Problem(os.urandom(200_000).hex()),))
{fault}
Store(sys.argv[1]).save("Large", large)
"""


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "new" / "folder")
    store.save("First", RESULT)
    return store


def run_sql(store, statement):
    with contextlib.closing(sqlite3.connect(store.path, isolation_level=None)) as db:
        db.execute(statement)


def assert_refused_and_untouched(store, words):
    before = store.path.read_bytes()
    for action in store.list, lambda: store.open(1), lambda: store.save("New", RESULT), lambda: store.delete(1):
        with pytest.raises(StoreError, match=words):
            action()
    assert store.path.read_bytes() == before


def test_a_saved_plan_is_listed_and_reopened_after_a_restart(store):
    restarted = Store(store.path.parent)
    (saved,) = restarted.list()
    assert (saved.name, saved.case_name, saved.currency, saved.trips) == ("First", "Tiny", "EUR", 4)
    assert (saved.cost, saved.gap, saved.status, saved.method) == (RESULT.cost, RESULT.gap, "feasible", "exact")
    assert restarted.open(saved.id) == RESULT


@given(st.integers(0, 10_000))
def test_any_case_and_plan_come_back_the_same(seed):
    case, plan = random_case_with_plan(seed)
    result = judge(replace(case, notes=(Problem("Read", sheet="Parts", cell="A1"),)), plan, bound=0)
    back = record.decode(record.encode(result))
    assert back == result and (back.case.name, back.case.notes) == (case.name, result.case.notes)
    assert [trip.label for trip in back.case.booked] == [trip.label for trip in case.booked]


@pytest.mark.parametrize(
    "result", [Result("infeasible", tiny_case(), problems=(Problem("Short", day=2),)), judge(tiny_case(), ())]
)
def test_a_case_without_a_sound_plan_can_be_saved(store, result):
    assert store.open(store.save("Trouble", result)) == result


@pytest.mark.parametrize(
    "name", ["'; --", "=1+1", "<b>x</b>", "../../plan", "00123", "برنامهٔ هفته", '"); DROP TABLE plans']
)
def test_a_name_stays_text(store, name):
    store.save(name, RESULT)
    assert [saved.name for saved in store.list()] == [name, "First"]
    assert list(store.path.parent.iterdir()) == [store.path]


def test_the_same_plan_under_the_same_name_is_one_entry_with_the_better_bound(store):
    proved = judge(RESULT.case, RESULT.trips, bound=RESULT.cost, method="exact")
    assert [store.save("First", result) for result in (replace(RESULT, seconds=9), proved, RESULT)] == [1, 1, 1]
    assert [(saved.status, store.open(saved.id)) for saved in store.list()] == [("optimal", proved)]


def test_another_name_case_or_plan_is_another_entry(store):
    other_case = judge(replace(RESULT.case, currency="USD"), RESULT.trips)
    relabelled = judge(RESULT.case, (replace(RESULT.trips[0], label="Own"), *RESULT.trips[1:]))
    assert [store.save("Second", RESULT), store.save("First", other_case), store.save("First", relabelled)] == [2, 3, 4]


def test_a_result_that_would_not_open_again_is_not_saved(store):
    with pytest.raises(StoreError, match="cannot be saved.*days"):
        store.save("Odd", replace(RESULT, case=replace(RESULT.case, days="six")))
    assert len(store.list()) == 1


def test_a_deleted_plans_number_is_never_used_again(store):
    store.delete(1)
    assert store.save("Second", RESULT) == 2
    with pytest.raises(StoreError, match="no longer saved"):
        store.open(1)


def test_looking_creates_nothing(tmp_path):
    assert Store(tmp_path / "missing").list() == []
    assert not list(tmp_path.iterdir())


def test_many_can_save_at_once_into_a_new_store(tmp_path):
    with ThreadPoolExecutor(6) as pool:
        ids = list(pool.map(lambda number: Store(tmp_path).save(f"Plan {number}", RESULT), range(12)))
    assert sorted(ids) == sorted(saved.id for saved in Store(tmp_path).list()) == list(range(1, 13))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"x",
        lambda data: b"Not a database" * 100,
        lambda data: data[:5000],
        lambda data: data[:4096] + b"\xff" * (len(data) - 4096),
    ],
)
def test_a_damaged_store_is_reported_and_never_overwritten(store, damage):
    store.path.write_bytes(damage(store.path.read_bytes()))
    assert_refused_and_untouched(store, "damaged")


def test_a_newer_store_is_reported_and_never_overwritten(store):
    run_sql(store, f"PRAGMA user_version = {FORMAT + 1}")
    assert_refused_and_untouched(store, "newer Inbound Planner")


def test_another_programs_database_is_left_alone(tmp_path):
    run_sql(Store(tmp_path), "CREATE TABLE plans (id)")
    assert_refused_and_untouched(Store(tmp_path), "not a file of saved plans")


def test_one_damaged_plan_does_not_spoil_the_others(store):
    run_sql(store, "UPDATE plans SET body = x'00ff'")
    second = store.save("Second", RESULT)
    with pytest.raises(StoreError, match="That plan is damaged"):
        store.open(1)
    assert store.open(second) == RESULT


def test_a_folder_that_cannot_be_made_is_named(store):
    with pytest.raises(StoreError, match="--data-dir"):
        Store(store.path / "below a file").save("Plan", RESULT)


@posix_only
@pytest.mark.parametrize("room", [2_000, 60_000])
@pytest.mark.parametrize("fault", [fill_the_disk, die_on_writing])
def test_a_full_disk_or_a_kill_during_a_save_leaves_earlier_plans_whole(store, fault, room):
    saving = subprocess.run(python(LARGE_SAVE.format(fault=fault(room)), store.path.parent), capture_output=True)
    if fault is fill_the_disk:
        assert b"StoreError: The disk that holds" in saving.stderr
    else:
        assert saving.returncode == -signal.SIGXFSZ
    assert [store.open(saved.id) for saved in store.list()] == [RESULT]
    assert store.open(store.save("After", RESULT)) == RESULT


def test_the_data_folder_is_the_users_own_unless_set(monkeypatch, tmp_path):
    monkeypatch.setenv("INBOUND_PLANNER_DATA_DIR", str(tmp_path))
    assert data_folder() == tmp_path
    monkeypatch.delenv("INBOUND_PLANNER_DATA_DIR")
    assert data_folder().name == "inbound-planner"


@pytest.mark.parametrize("make", [plant.planned, plant.with_an_impossible_lane])
def test_a_plant_comes_back_field_by_field_with_each_lanes_own_result(make):
    result = make()
    back = record.decode(record.encode(result))
    assert asdict(back) == asdict(result)  # unlike ==, this sees routes, stacks, labels and notes
    assert {type(line.quantity) for one in (*back.planned.trips, *back.case.booked) for line in one.load} == {int}


def test_an_endless_limit_and_a_fraction_of_a_unit_come_back():
    case = tiny_case(sources=(source(capacity=math.inf), source("Beta", "Seat", stock=np.float32(4.5))))
    result = judge(case, (trip(1, "Van", ("Beta", "Seat", 2.5)),))
    assert record.decode(record.encode(result)) == result


def test_a_booking_opens_with_its_chosen_route_or_still_without_one():
    chosen = freight_plan()[0]
    booked = replace(chosen, route=("Beta", "Alpha")), replace(chosen, day=2, route=())
    opened = record.decode(record.encode(judge(freight_case(booked=booked), booked))).case.booked
    assert [(one.route, one.has_route) for one in opened] == [(("Beta", "Alpha"), True), (("Alpha", "Beta"), False)]
