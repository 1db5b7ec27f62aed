"""Several designs side by side: a run of each, or a study of each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from epure.case import Case, CaseLike
from epure.case.other_units import units_for
from epure.comparison.designs import Vary, blaming, designs_of
from epure.comparison.figures import KEYS, Figure, of_a_run, of_a_study
from epure.method import Construction, construct
from epure.progress import Progress, portion
from epure.tabular import as_html
from epure.wording.cautions import Caution
from epure.wording.units import Units, system

if TYPE_CHECKING:
    from epure.design.study import Study


class Row(NamedTuple):
    """One figure of every design. It has a `place` where there are several tanks, or several conduits."""

    place: str
    key: str
    values: list[float | str | None]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The `designs` go by name. A run that meets a floor or a top has a line with walls `prolonged` too."""

    designs: "Mapping[str, Construction | Study]"
    prolonged: Mapping[str, Construction]

    @property
    def passed(self) -> bool:
        """Whether every study has passed, or every run is "ok"."""
        return all(
            each.status == "ok" if isinstance(each, Construction) else each.passed
            for each in self.designs.values()
        )

    @property
    def warnings(self) -> list[Caution]:
        """Each has the name of its design, unless all have it."""
        own = {name: each.warnings for name, each in self.designs.items()}
        found = (
            warning
            if all(warning in others for others in own.values())
            else Caution("at", place=name, caution=warning)
            for name, warnings in own.items()
            for warning in warnings
        )
        return list(dict.fromkeys(found))

    @cached_property
    def places(self) -> dict[str, dict[str, str]]:
        """For each design, the names under which its tanks and its conduits are compared.

        Lone ones go together, whatever their names. Beside several tanks, a lone one goes with the main one.
        """
        plants = {name: each.case.plant for name, each in self.designs.items()}
        networks = [plant for plant in plants.values() if plant.tanks[1:]]
        are_conduits_named = any(
            sum(bool(each.profile) for each in plant.conduits) > 1 for plant in plants.values()
        )
        places = {}
        for name, plant in plants.items():
            places[name] = {tank: tank for tank in plant.tank_named}
            if not plant.tanks[1:] and not any(plant.main_tank.name in each.tank_named for each in networks):
                places[name] = {plant.main_tank.name: networks[0].main_tank.name if networks else ""}
            places[name] |= {each.key: each.key if are_conduits_named else "" for each in plant.conduits}
        return places

    @cached_property
    def rows(self) -> list[Row]:
        """Those that any design has."""
        columns = [
            {(self.places[name].get(place, place), key): value for place, key, value in self._figures(name)}
            for name in self.designs
        ]
        places = [*dict.fromkeys(place for column in columns for place, _ in column)]
        rows = (
            Row(place, key, [each.get((place, key)) for each in columns]) for place in places for key in KEYS
        )
        return [row for row in rows if any(value is not None for value in row.values)]

    def _figures(self, name: str) -> Iterator[Figure]:
        design = self.designs[name]
        return (
            of_a_run(design, self.line_of(name)) if isinstance(design, Construction) else of_a_study(design)
        )

    def line_of(self, name: str) -> Construction:
        """That of a run, to its end, and by fine steps if its own are too long."""
        line = self.prolonged.get(name, self.designs[name])
        assert isinstance(line, Construction)
        return line.trusted

    def units_for(self, name: str) -> Units:
        """Those of a rig only if every design is one."""
        first, *others = {units_for(each.case, name) for each in self.designs.values()}
        return system(name) if others else first

    def shown_in(self, units: Units) -> "Comparison":
        return Comparison(
            {name: each.shown_in(units) for name, each in self.designs.items()},
            {name: each.shown_in(units) for name, each in self.prolonged.items()},
        )

    def table(self) -> dict[str, list[Any]]:
        """A row for each design: `pandas.DataFrame(comparison.table())`."""
        columns = {f"{key} of {place}" if place else key: values for place, key, values in self.rows}
        return {"name": list(self.designs), **columns}

    def to_dict(self) -> dict[str, Any]:
        """What `epure compare --json` prints."""
        designs = [{"name": name, **each.to_dict()} for name, each in self.designs.items()]
        return {"designs": [{key: each[key] for key in each if key != "points"} for each in designs]}

    def __repr__(self) -> str:
        return f"<Comparison of {'; '.join(self.designs)}>"

    def _repr_html_(self) -> str:
        (_, *keys), (names, *rows) = self.table(), self.table().values()
        columns = {name: [row[n] for row in rows] for n, name in enumerate(names)}
        return as_html("In SI units, with the walls prolonged", {"": keys, **columns})


def compare(
    *cases: CaseLike | list[CaseLike],
    vary: Vary | None = None,
    study: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Runs each case as `construct` does, or makes a `study` of each. The cases may come in a list.

    `vary` is such as {"tank.diameter": [8, 10]}, or as `--vary` takes it. Each case then has each value.
    """
    sources: list[CaseLike] = [
        each for given in cases for each in (given if isinstance(given, list | tuple) else [given])
    ]
    return compared(designs_of(sources, vary, study), study, progress)


def compared(designs: Mapping[str, Case], as_studies: bool, progress: Progress | None) -> Comparison:
    results, prolonged = dict[str, "Construction | Study"](), dict[str, Construction]()
    for done, (name, case) in enumerate(designs.items()):
        share = portion(progress, done / len(designs), (done + 1) / len(designs))
        with blaming(name):
            if as_studies:
                # numba is slow to load.
                from epure.design.study import study

                results[name] = study(case, progress=share)
                continue
            results[name] = line = construct(case, progress=share)
            if line.status in ("drained", "overtopped"):
                # The line's own case lasts long enough for swings that grow to pass the wall.
                prolonged[name] = construct(line.case.prolonged(), elastic=True)
    return Comparison(results, prolonged)
