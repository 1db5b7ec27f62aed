"""The draughtsman's choices, checked once."""

from collections.abc import Mapping
from typing import Literal

from msgspec import Struct

from epure.case import Case
from epure.errors import InputError, suggestion
from epure.geometry import Paper
from epure.reading.quantities import positive, quantity

METHODS = ("first", "second", "angle", "eye")
SCALES = {"flow": "m^3/s", "level": "m", "volume": "m^3", "time": "s"}

_LARGEST_EYE_ERROR = 20.0


class Settings(Struct, frozen=True):
    method: str
    dt: float | Literal["auto"] | None
    paper: Paper
    scales: Mapping[str, float]
    eye_error: float
    seed: int

    def schedule(self, case: Case) -> tuple[tuple[float, float], ...]:
        """The [from time, Δt] rows that are given; none for automatic steps."""
        if self.dt is None:
            return case.event.steps
        return () if self.dt == "auto" else ((0.0, self.dt),)


def checked_settings(
    method: str,
    dt: float | str | None,
    paper: str,
    scales: Mapping[str, float | str],
    eye_error: float | str,
    seed: int,
) -> Settings:
    if method not in METHODS:
        raise InputError(f"unknown method '{method}'; {suggestion(method, METHODS)}")
    for name in scales:
        if name not in SCALES:
            raise InputError(f"unknown scale '{name}'; {suggestion(name, SCALES)}")
    error = quantity(eye_error, "mm", "eye error")
    if not 0 <= error <= _LARGEST_EYE_ERROR:
        raise InputError(f"eye error must be from 0 to {_LARGEST_EYE_ERROR:g} mm, not {error:g}")
    return Settings(
        method,
        None if dt is None else "auto" if str(dt).lower() == "auto" else positive(dt, "s", "dt"),
        Paper.named(paper),
        {name: positive(size, SCALES[name], f"{name} scale") for name, size in scales.items()},
        error,
        seed,
    )
