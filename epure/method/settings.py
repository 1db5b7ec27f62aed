"""The draughtsman's choices, checked once."""

import re
from collections.abc import Mapping
from typing import Literal

from msgspec import Struct

from epure.case import Case
from epure.case.model import SHEETS
from epure.errors import InputError, suggestion
from epure.geometry import Paper
from epure.reading.quantities import positive, quantity

METHODS = ("first", "second", "angle", "eye")
SCALES = {"flow": "m^3/s", "level": "m", "volume": "m^3", "time": "s"}

_LARGEST_EYE_ERROR, _BLUNTEST_PENCIL = 20.0, 2.0
_NAMED_STEPS: dict[str, Literal["auto", "hand"]] = {"auto": "auto", "hand": "hand"}


class Settings(Struct, frozen=True):
    """A sheet that `is_for_a_note` has room for the head under a throttle, and omits Thoma's area."""

    method: str = "second"
    dt: float | Literal["auto", "hand"] | None = None
    paper: Paper = Paper.named("A3")
    scales: Mapping[str, float] = {}
    eye_error: float = 0.0
    seed: int = 0
    pencil: float = 0.0
    sheet: str | None = None
    is_for_a_note: bool = False

    @property
    def needs_paper(self) -> bool:
        """Whether the figures, or a refusal, may depend on the layout."""
        return self.method in ("angle", "eye") or bool(self.pencil or self.scales)

    @property
    def rough_method(self) -> str:
        """The estimates of M only stand for the second approximation."""
        return "first" if self.method == "first" else "second"

    def schedule(self, case: Case) -> tuple[tuple[float, float], ...]:
        """The [from time, Δt] rows that are given; none for automatic or hand steps."""
        if self.dt is None:
            return case.event.steps
        return () if isinstance(self.dt, str) else ((0.0, self.dt),)


def checked_settings(
    method: str,
    dt: float | str | None,
    paper: str,
    scales: Mapping[str, float | str],
    eye_error: float | str,
    seed: int,
    pencil: float | str,
    sheet: str | None,
) -> Settings:
    if method not in METHODS:
        raise InputError(f"unknown method '{method}'; {suggestion(method, METHODS)}")
    for name in scales:
        if name not in SCALES:
            raise InputError(f"unknown scale '{name}'; {suggestion(name, SCALES)}")
    error = quantity(eye_error, "mm", "eye error")
    if not 0 <= error <= _LARGEST_EYE_ERROR:
        raise InputError(f"eye error must be from 0 to {_LARGEST_EYE_ERROR:g} mm, not {error:g}")
    if not 0 <= (slip := quantity(pencil, "mm", "pencil")) <= _BLUNTEST_PENCIL:
        raise InputError(f"pencil must be from 0 to {_BLUNTEST_PENCIL:g} mm, not {slip:g}")
    return Settings(
        method,
        None if dt is None else _NAMED_STEPS.get(str(dt).lower()) or positive(dt, "s", "dt"),
        Paper.named(paper),
        {name: _scale(name, size) for name, size in scales.items()},
        error,
        seed,
        slip,
        checked_sheet(sheet),
    )


def _scale(name: str, size: float | str) -> float:
    """An old sheet gives that of its levels as a ratio."""
    if name == "level" and (ratio := re.fullmatch(r"1 *[:/] *(\d{1,9})", str(size).strip())):
        size = int(ratio[1]) / 100
    return positive(size, SCALES[name], f"{name} scale")


def checked_sheet(sheet: str | None) -> str | None:
    if sheet is not None and sheet not in SHEETS:
        raise InputError(f"unknown sheet '{sheet}'; {suggestion(str(sheet), SHEETS)}")
    return sheet
