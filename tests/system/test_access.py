import pytest

from planner.system.access import FORGIVE_SECONDS, PASS_SECONDS, Gate, is_loopback


class Clock:
    now = 1000.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def gate(clock):
    return Gate("رمز right", clock)


@pytest.mark.parametrize("host", ["127.0.0.1", "127.0.0.2", "localhost", "LocalHost", "::1", "[::1]"])
def test_loopback_addresses(host):
    assert is_loopback(host)


@pytest.mark.parametrize("host", [None, "", "0.0.0.0", "::", "192.0.2.1", "planner.example", "127.0.0.1.example"])
def test_every_other_address_is_open(host):
    assert not is_loopback(host)


def test_only_the_right_password_earns_a_pass_and_the_pass_runs_out(gate, clock):
    assert gate.try_password("رمز") is None
    token = gate.try_password("رمز right")
    assert gate.admits(token)
    assert not any(map(gate.admits, [None, "", "رمز right", token[:-1]]))
    clock.now += PASS_SECONDS
    assert not gate.admits(token)


def test_wrong_guesses_are_slowed_more_and_more(gate, clock):
    waits = []
    for _ in range(8):
        gate.try_password("wrong")
        waits.append(gate.seconds_to_wait())
        clock.now += waits[-1]
    assert waits == [0, 0, 2, 4, 8, 16, 30, 30]
    clock.now += FORGIVE_SECONDS + 1
    gate.try_password("wrong")
    assert gate.seconds_to_wait() == 0


def test_during_a_wait_no_guess_is_looked_at_and_those_inside_stay_in(gate, clock):
    inside = gate.try_password("رمز right")
    for _ in range(50):
        gate.try_password("wrong")
    assert gate.try_password("رمز right") is None and gate.admits(inside)
    clock.now += 2
    assert gate.try_password("رمز right")
