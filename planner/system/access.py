"""Who may use the dashboard: which addresses need a password, and how guesses at it are slowed."""

from __future__ import annotations

import hmac
import ipaddress
import math
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

PASSWORD_VARIABLE = "INBOUND_PLANNER_PASSWORD"
HOW_TO_SET_A_PASSWORD = (
    f"Set the environment variable {PASSWORD_VARIABLE}, or the same name in .streamlit/secrets.toml, and start again."
)
FREE_GUESSES = 2
LONGEST_WAIT_SECONDS = 30
MOST_WRONG_A_MINUTE = 20  # from all addresses together. One address alone cannot reach it
FORGIVE_SECONDS = 15 * 60
PASS_SECONDS = 12 * 3600


def is_loopback(host: str | None) -> bool:
    """True only for an address that no other computer can reach. No address at all means every address."""
    try:
        return ipaddress.ip_address((host or "").strip("[]")).is_loopback
    except ValueError:
        return (host or "").lower() == "localhost"


class _Failures(NamedTuple):
    guesses: int = 0
    wait_until: float = -math.inf


class Gate:
    """Checks passwords for the whole server. During a wait no guess is checked, right or wrong.

    Each address has its own wait, so one person's wrong guesses keep nobody else out. Guesses from many addresses
    also have a joint limit, which does not apply to an address that has signed in before.
    """

    def __init__(self, password: str, clock: Callable[[], float] = time.monotonic) -> None:
        self._password, self._clock = _bytes(password), clock
        self._lock = threading.RLock()
        self._failures: dict[str, _Failures] = {}
        self._last_wrong: deque[float] = deque([-math.inf] * MOST_WRONG_A_MINUTE, MOST_WRONG_A_MINUTE)
        self._known: set[str] = set()
        self._passes: dict[str, float] = {}  # and when each runs out

    def seconds_to_wait(self, address: str) -> float:
        with self._lock:
            network = _network(address)
            joint = -math.inf if network in self._known else self._last_wrong[0] + 60
            return max(0.0, max(joint, self._failures.get(network, _Failures()).wait_until) - self._clock())

    def try_password(self, guess: str, address: str) -> str | None:
        """Returns a pass for the right password. None for a wrong one, and for any during a wait."""
        with self._lock:
            if self.seconds_to_wait(address):
                return None
            now, network = self._clock(), _network(address)
            if hmac.compare_digest(_bytes(guess), self._password):
                token = secrets.token_urlsafe(32)
                self._passes = {held: end for held, end in self._passes.items() if end > now}
                self._passes[token] = now + PASS_SECONDS
                self._known.add(network)
                return token
            recent = {name: past for name, past in self._failures.items() if now <= past.wait_until + FORGIVE_SECONDS}
            guesses = recent.get(network, _Failures()).guesses + 1
            doublings = min(guesses - FREE_GUESSES, 10)
            wait = min(2**doublings, LONGEST_WAIT_SECONDS) if doublings > 0 else 0
            self._failures = recent | {network: _Failures(guesses, now + wait)}
            self._last_wrong.append(now)
            return None

    def admits(self, token: object) -> bool:
        return isinstance(token, str) and self._passes.get(token, -math.inf) > self._clock()


def _network(address: str) -> str:
    """Returns what counts as one visitor: an IPv4 address, or the block of IPv6 addresses that one site gets."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")
