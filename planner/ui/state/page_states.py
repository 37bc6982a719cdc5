"""What each page keeps about the open case, in a class of its own."""

from __future__ import annotations

from typing import Protocol, TypeVar, cast, runtime_checkable

State = TypeVar("State")


@runtime_checkable
class Stoppable(Protocol):
    """A state that runs solves."""

    def stop(self) -> None: ...


class PageStates:
    """At most one object of each class. One that has a `stop()` is stopped when it is replaced or dropped."""

    def __init__(self) -> None:
        self._states: dict[type, object] = {}

    def find(self, kind: type[State]) -> State | None:
        return cast("State | None", self._states.get(kind))

    def get(self, kind: type[State]) -> State:
        """The one that is kept, or else a new `kind()`."""
        return cast(State, self._states[kind]) if kind in self._states else self.put(kind())

    def put(self, state: State) -> State:
        if self._states.get(type(state)) is not state:
            self.drop(type(state))
        self._states[type(state)] = state
        return state

    def drop(self, kind: type) -> None:
        if isinstance(state := self._states.pop(kind, None), Stoppable):
            state.stop()

    def clear(self) -> None:
        for kind in list(self._states):
            self.drop(kind)
