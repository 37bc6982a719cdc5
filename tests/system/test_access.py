import pytest

from planner.system.access import FORGIVE_SECONDS, MOST_WRONG_A_MINUTE, PASS_SECONDS, Gate, is_loopback

HERE = "192.0.2.1"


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
    assert gate.try_password("رمز", HERE) is None
    token = gate.try_password("رمز right", HERE)
    assert gate.admits(token)
    assert not any(map(gate.admits, [None, "", "رمز right", token[:-1]]))
    clock.now += PASS_SECONDS
    assert not gate.admits(token)


def test_wrong_guesses_are_slowed_more_and_more(gate, clock):
    waits = []
    for _ in range(8):
        gate.try_password("wrong", HERE)
        waits.append(gate.seconds_to_wait(HERE))
        clock.now += waits[-1]
    assert waits == [0, 0, 2, 4, 8, 16, 30, 30]
    clock.now += FORGIVE_SECONDS + 1
    gate.try_password("wrong", HERE)
    assert gate.seconds_to_wait(HERE) == 0


def test_during_a_wait_no_guess_is_looked_at_and_those_inside_stay_in(gate, clock):
    inside = gate.try_password("رمز right", HERE)
    for _ in range(50):
        gate.try_password("wrong", HERE)
    assert gate.try_password("رمز right", HERE) is None and gate.admits(inside)
    clock.now += 2
    assert gate.try_password("رمز right", HERE)


@pytest.mark.parametrize("stranger", ["192.0.2.9", "2001:db8::{:x}", "::ffff:192.0.2.9"])
def test_one_strangers_guesses_keep_nobody_else_out(gate, clock, stranger):
    for second in range(200):
        clock.now += 1
        gate.try_password("wrong", stranger.format(second))
        assert gate.seconds_to_wait(HERE) == gate.seconds_to_wait("::ffff:192.0.2.1") == 0
    assert gate.seconds_to_wait(stranger.format(0)) > 0


def test_guesses_from_many_addresses_are_limited_together_but_a_known_address_signs_in(gate, clock):
    assert gate.try_password("رمز right", HERE)
    for number in range(MOST_WRONG_A_MINUTE):
        gate.try_password("wrong", f"198.51.100.{number}")
    assert gate.try_password("رمز right", "192.0.2.2") is None and gate.try_password("رمز right", HERE)
    clock.now += 60
    assert gate.try_password("رمز right", "192.0.2.2")
