"""The figures of a surge, whoever worked them out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from epure.tabular import as_html
from epure.wording.cautions import Caution

Array = NDArray[np.float64]
Status = Literal["ok", "drained", "overtopped", "collapsed", "unstable", "vapour"]

# A reversal smaller than this share of the swing is not counted as a peak or a trough.
_RIPPLE = 1e-3
# Levels closer than this many metres differ by rounding alone.
STILL = 1e-9
# As a share of the swing: with no friction, every peak is the first one again.
SAME_PEAK = 1e-8
# A tank that hardly moves is judged as if it swung by this share of the widest swing.
LEAST_SHARE = 0.02
# In metres. A plant at rest moves by rounding alone, which is no measure of anything.
_LEAST_SWING = 1e-3


class Extremes(NamedTuple):
    max: float
    max_at: float
    min: float
    min_at: float

    @staticmethod
    def of(t: Array, level: Array) -> "Extremes":
        alike = max(STILL, SAME_PEAK * np.ptp(level))
        high, low = np.argmax(level >= level.max() - alike), np.argmax(level <= level.min() + alike)
        return Extremes(float(level[high]), float(t[high]), float(level[low]), float(t[low]))

    @staticmethod
    def either_side(t: Array, before: Array, after: Array) -> "Extremes":
        """Of a quantity that may jump."""
        return Extremes.of(np.repeat(t, 2), np.column_stack([before, after]).ravel())


class Turn(NamedTuple):
    kind: Literal["peak", "trough"]
    t: float
    level: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TankMotion:
    """Arrays with one entry per instant, in SI units. Tunnel flow is positive as the turbines drive it.

    `levels` has those of each well, the main one's last, and `well_heads` their heads, which differ under an
    air cushion. `head` is the head under the tank, and `inflow` what it gains before any spill. These and
    `turbine_flow` are those just after any jump, while `head_extremes` counts both sides of one.
    `free_from` is when the last manoeuvre or spill ends. `branch_flows` has a column for each of two
    branches, or is None. A closed tank has `air_volumes`. A vessel that is known by its air alone `has_level`
    False: its water moves by a made-up hair, which is never reported.
    """

    name: str
    t: Array
    flow: Array
    levels: tuple[Array, ...]
    well_heads: tuple[Array, ...]
    head: Array
    head_extremes: Extremes
    turbine_flow: Array
    inflow: Array
    free_from: float
    branch_flows: Array | None
    spilled_volume: float
    air_volumes: Array | None
    has_level: bool

    @property
    def air_extremes(self) -> Extremes | None:
        return None if self.air_volumes is None else Extremes.of(self.t, self.air_volumes)

    @property
    def air_volume(self) -> float | None:
        """The greatest."""
        return None if self.air_volumes is None else float(self.air_volumes.max())

    @property
    def least_air_volume(self) -> float | None:
        return None if self.air_volumes is None else float(self.air_volumes.min())

    @property
    def level(self) -> Array:
        return self.levels[-1]

    @property
    def riser_level(self) -> Array | None:
        return self.levels[0] if len(self.levels) > 1 else None

    @property
    def well_extremes(self) -> list[Extremes]:
        return [Extremes.of(self.t, level) for level in self.levels]

    @property
    def extremes(self) -> Extremes:
        return Extremes.of(self.t, self.level)

    @property
    def riser_extremes(self) -> Extremes | None:
        return None if self.riser_level is None else Extremes.of(self.t, self.riser_level)

    @property
    def swing(self) -> float:
        """Highest level less lowest; the larger of the two wells' in a differential tank."""
        return max(float(np.ptp(level)) for level in self.levels)

    @property
    def turns(self) -> list[Turn]:
        """The tank's successive peaks and troughs."""
        levels, ripple = self.level.tolist(), max(_RIPPLE * self.swing, STILL)
        turns: list[Turn] = []
        best, sense = 0, 0
        for index, level in enumerate(levels):
            rise = level - levels[best]
            if rise * sense > 0:
                best = index
            elif abs(rise) > ripple:
                if sense:
                    turns.append(Turn("peak" if sense > 0 else "trough", float(self.t[best]), levels[best]))
                best, sense = index, 1 if rise > 0 else -1
        return turns

    @property
    def free_turns(self) -> list[Turn]:
        return [turn for turn in self.turns if turn.t > self.free_from]

    @property
    def period(self) -> float | None:
        """Of the free swings: the mean time between like turns. Half a swing does not tell it.

        A turn is timed by the instant at which the inflow changes sign, which falls between vertices.
        """
        inflow = self.inflow
        n = np.flatnonzero((np.diff(inflow > 0) != 0) & (self.t[1:] > self.free_from))
        reversals = self.t[n] + (self.t[n + 1] - self.t[n]) * inflow[n] / (inflow[n] - inflow[n + 1])
        nearest = {np.abs(reversals - turn.t).argmin() for turn in self.free_turns} if len(n) else set()
        times = reversals[sorted(nearest)] if nearest else reversals[:0]
        if len(times) < 3:
            return None
        halves = (len(times) - 1) // 2 * 2
        return float(2 * (times[halves] - times[0]) / halves)

    def by_head(self) -> Self:
        """With heads for levels, as the sheet has them."""
        return replace(self, levels=self.well_heads, has_level=True)

    def as_reported(self) -> Self:
        """The head in a vessel stands for the level that it lacks."""
        return self if self.has_level else self.by_head()

    def scaled(self, level: float, flow: float) -> Self:
        """In other units, of which there are so many to the metre and to the m³/s."""
        high, high_at, low, low_at = self.head_extremes
        return replace(
            self,
            flow=self.flow * flow,
            levels=tuple(each * level for each in self.levels),
            well_heads=tuple(each * level for each in self.well_heads),
            head=self.head * level,
            head_extremes=Extremes(high * level, high_at, low * level, low_at),
            turbine_flow=self.turbine_flow * flow,
            inflow=self.inflow * flow,
            branch_flows=None if self.branch_flows is None else self.branch_flows * flow,
            spilled_volume=self.spilled_volume * flow,
            air_volumes=None if self.air_volumes is None else self.air_volumes * flow,
        )

    def figures(self) -> dict[str, Any]:
        riser = self.riser_extremes
        return {
            "level": self.extremes._asdict() if self.has_level else None,
            "head": self.head_extremes._asdict(),
            "riser_level": riser and riser._asdict(),
            "spilled_volume": self.spilled_volume,
            "turns": [turn._asdict() for turn in self.as_reported().turns],
            "period": self.period,
        }

    def air_figures(self) -> dict[str, float | None]:
        return {"air_volume": self.air_volume, "least_air_volume": self.least_air_volume}

    def points(self) -> list[dict[str, Any]]:
        keys = ("t", "flow", "level", "riser_level", "branch_flows", "head", "turbine_flow")
        columns = [getattr(self, key) if self.has_level or key != "level" else None for key in keys]
        lists = [[None] * len(self.t) if column is None else column.tolist() for column in columns]
        return [dict(zip(keys, row, strict=True)) for row in zip(*lists, strict=True)]

    def table(self) -> dict[str, Array]:
        """A column for each quantity, and a row for each instant: `pandas.DataFrame(motion.table())`."""
        columns = {"t": self.t, "flow": self.flow}
        if self.has_level:
            columns["level"] = self.level
        elif self.air_volumes is not None:
            columns["air_volume"] = self.air_volumes
        if self.riser_level is not None:
            columns["riser_level"] = self.riser_level
        if self.branch_flows is not None:
            columns |= {f"branch_flow_{n}": flows for n, flows in enumerate(self.branch_flows.T, 1)}
        return columns | {"head": self.head, "turbine_flow": self.turbine_flow}

    def __repr__(self) -> str:
        return f"<TankMotion {self.name!r}: {_in_words(self)}>"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Motion(TankMotion):
    """That of a plant: of each of its `tanks` by name, and as its own figures those of the main one."""

    tanks: dict[str, TankMotion]
    status: Status
    warnings: list[Caution]

    @staticmethod
    def of(tanks: Sequence[TankMotion], main: str, status: Status) -> "Motion":
        by_name = {tank.name: tank for tank in tanks}
        return Motion(**vars(by_name[main]), tanks=by_name, status=status, warnings=[])

    def about(self, tank: str) -> Self:
        """With another tank for the main one."""
        return replace(self, **vars(self.tanks[tank]))

    def measure_of(self, tank: str) -> float:
        """The swing that an error in a tank's level is compared with."""
        own, widest = self.tanks[tank], max(each.swing for each in self.tanks.values())
        if not own.has_level and own.swing > STILL:
            return own.swing * self.by_head().measure_of(tank) / own.by_head().swing
        return max(own.swing, LEAST_SHARE * widest, _LEAST_SWING)

    def by_head(self) -> Self:
        return replace(super().by_head(), tanks={name: each.by_head() for name, each in self.tanks.items()})

    def scaled(self, level: float, flow: float) -> Self:
        tanks = {name: each.scaled(level, flow) for name, each in self.tanks.items()}
        return replace(super().scaled(level, flow), tanks=tanks)

    def to_dict(self, points: bool = True) -> dict[str, Any]:
        """What `epure run --json` prints."""
        tanks = [{"name": name, **tank.figures(), **tank.air_figures()} for name, tank in self.tanks.items()]
        summary = {
            "status": self.status,
            "warnings": [*map(str, self.warnings)],
            "warning_kinds": [each.kind for each in self.warnings],
            **self.figures(),
            "tanks": tanks,
        }
        return summary | {"points": self.points()} if points else summary

    def table(self) -> dict[str, Array]:
        """With several tanks, the columns of each follow, as "level of Left". Heads and turbines end it."""
        columns = super().table()
        for name, tank in self.tanks.items() if len(self.tanks) > 1 else ():
            columns |= {f"{key} of {name}": each for key, each in tank.table().items() if key != "t"}
        return dict(sorted(columns.items(), key=lambda each: each[0].startswith(("head", "turbine_flow"))))

    def _repr_html_(self) -> str:
        rows = []
        for name, tank in self.tanks.items():
            level = tank.extremes if tank.has_level else None
            found = {"level": level, "riser_level": tank.riser_extremes, "head": tank.head_extremes}
            whose = f" of {name}" if len(self.tanks) > 1 else ""
            rows += [(key + whose, *extremes) for key, extremes in found.items() if extremes]
        columns = zip(("", *Extremes._fields), zip(*rows, strict=True), strict=True)
        return as_html(f"{self.status}; in metres and seconds", dict(columns))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status}: {_in_words(self)}>"


def _in_words(motion: TankMotion) -> str:
    high, high_at, low, low_at = motion.extremes if motion.has_level else motion.head_extremes
    highest = "highest" if motion.has_level else "highest head"
    return f"{highest} {high:.3f} m at {high_at:g} s, lowest {low:.3f} m at {low_at:g} s"
