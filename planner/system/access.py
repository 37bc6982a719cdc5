"""Who may use the dashboard: which addresses need a password, and how guesses at it are slowed."""

from __future__ import annotations

import hmac
import ipaddress
import secrets
import threading
import time
from collections.abc import Callable

PASSWORD_VARIABLE = "INBOUND_PLANNER_PASSWORD"
HOW_TO_SET_A_PASSWORD = (
    f"Set the environment variable {PASSWORD_VARIABLE}, or the same name in .streamlit/secrets.toml, and start again."
)
FREE_GUESSES = 2
LONGEST_WAIT_SECONDS = 30
FORGIVE_SECONDS = 15 * 60
PASS_SECONDS = 12 * 3600


def is_loopback(host: str | None) -> bool:
    """True only for an address that no other computer can reach. No address at all means every address."""
    try:
        return ipaddress.ip_address((host or "").strip("[]")).is_loopback
    except ValueError:
        return (host or "").lower() == "localhost"


class Gate:
    """One for the whole server. Behind a proxy all visitors look alike, and a new browser session costs nothing, so
    wrong guesses are counted together. During a wait no guess is looked at, right or wrong.
    """

    def __init__(self, password: str, clock: Callable[[], float] = time.monotonic) -> None:
        self._password, self._clock = _bytes(password), clock
        self._lock = threading.Lock()
        self._wrong_guesses = 0
        self._closed_until = clock()
        self._passes: dict[str, float] = {}  # and when each runs out

    def seconds_to_wait(self) -> float:
        return max(0.0, self._closed_until - self._clock())

    def try_password(self, guess: str) -> str | None:
        """A pass for the right password. None for a wrong one, and for any during a wait."""
        with self._lock:
            now = self._clock()
            if now < self._closed_until:
                return None
            if hmac.compare_digest(_bytes(guess), self._password):
                token = secrets.token_urlsafe(32)
                self._passes = {held: end for held, end in self._passes.items() if end > now}
                self._passes[token] = now + PASS_SECONDS
                return token
            self._wrong_guesses = 1 if now > self._closed_until + FORGIVE_SECONDS else self._wrong_guesses + 1
            doublings = min(self._wrong_guesses - FREE_GUESSES, 10)
            self._closed_until = now + (min(2**doublings, LONGEST_WAIT_SECONDS) if doublings > 0 else 0)
            return None

    def admits(self, token: object) -> bool:
        return isinstance(token, str) and self._passes.get(token, float("-inf")) > self._clock()


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")
