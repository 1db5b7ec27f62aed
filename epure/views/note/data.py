"""The data of a note, in the reader's words and units."""

import math
from collections.abc import Iterator, Sequence

from epure.case.ends import counted_from
from epure.case.manoeuvre import Manoeuvre
from epure.case.parts.crests import Crest
from epure.case.parts.reaches import Reach
from epure.case.parts.tanks import Tank
from epure.case.parts.throttle import Throttle
from epure.case.parts.tunnels import Tunnel
from epure.case.parts.turbines import Turbines
from epure.case.parts.wells import Well
from epure.design.conditions import Conditions
from epure.design.shares import pump_flow, turbine_flow
from epure.design.study import Study
from epure.drawing import pens
from epure.drawing.document import Document
from epure.views.case_words import Data, friction_words, shape_words, wave_speeds
from epure.views.note.words import capitalised, decimals, part_name, water_name
from epure.wording import Wording, Words
from epure.wording.cautions import said
from epure.wording.units import US

Row = tuple[Words, Words]
Group = tuple[Words, list[Row]]

_MOST_ROWS = 14


def data(note: Document, say: Wording, study: Study) -> None:
    table = _Table(say, study)
    groups = list(table.groups())
    note.make_room(height_of(groups))
    note.heading(say("note.data"))
    grouped(note, say, study, groups)
    reaches = (reach for conduit in study.case.plant.conduits for reach in conduit.reaches)
    if study.case.units == US and any(
        each.lining or {"strickler", "manning"} & {*each.given} for each in reaches
    ):
        note.paragraph(say("note.strickler_in_si"), pens.NORMAL)
    for remark in table.value.remarks():
        note.paragraph(remark)


def height_of(groups: Sequence[Group]) -> float:
    """About what a table needs, with its heading. A very long one will be broken anyway."""
    return min(20 + 5 * sum(len(rows) for _, rows in groups), 200)


def grouped(note: Document, say: Wording, study: Study, groups: Sequence[Group]) -> None:
    rows, ruled = [], []
    for name, own in groups:
        rows += [[() if n else capitalised(study, name), *row] for n, row in enumerate(own)]
        ruled.append(len(rows))
    note.listing([say(f"data.{key}") for key in ("part", "quantity", "value")], rows, (4, 5.4, 8.6), ruled)


class _Table:
    def __init__(self, say: Wording, study: Study) -> None:
        self.say, self.study, self.case = say, study, study.case
        self.value, self.conditions = Data(study.case, say), Conditions(study.case)

    def groups(self) -> Iterator[Group]:
        say, case, plant = self.say, self.case, self.case.plant
        yield say("data.waters"), list(self._waters())
        for conduit in plant.conduits:
            yield part_name(say, case, conduit.key), list(self._conduit(conduit))
        for tank in plant.tanks:
            yield from self._tank(tank)
        for lot in plant.turbines:
            yield part_name(say, case, lot.key), list(self._lot(lot))
        yield say("data.operation"), list(self._operation())
        if rows := list(self._requirements()):
            yield say("data.requirements"), rows

    def _row(self, entry: str, unit: str, value: float, key: str, digits: int = 6) -> Row:
        return self.say(f"data.{entry}"), self.say(f"data.in_{unit}", value=self.value(value, key, digits))

    def _level(self, value: float, key: str) -> str:
        return self.say.number(value, decimals(self.study)) + self.value.dagger(key)

    def _at_level(self, entry: str, value: float, key: str) -> Row:
        return self.say(f"data.{entry}"), self.say("data.in_level", value=self._level(value, key))

    def _waters(self) -> Iterator[Row]:
        say, plant = self.say, self.case.plant
        for each in plant.reservoirs:
            levels = dict.fromkeys(self.conditions.levels_of(each.name))
            texts = [self._level(z, each.key) for z in levels]
            value = (
                say("data.levels", low=texts[0], high=texts[-1])
                if texts[1:]
                else say("data.in_level", value=texts[0])
            )
            yield water_name(say, self.study, each.name), value

    def _conduit(self, conduit: Tunnel) -> Iterator[Row]:
        say, reaches = self.say, conduit.reaches
        if self.case.is_typed_as_network and conduit in self.case.plant.tunnels:
            yield (
                say("data.runs"),
                say("data.from_to", source=said(say, conduit.source), target=said(say, conduit.target)),
            )
        yield self._row("length", "length", conduit.length, f"{conduit.key}.length")
        if len(reaches) == 1:
            yield say("data.section"), say.listed(self._section(reaches[0], conduit.key))
            yield say("data.friction"), say.listed(self._friction(reaches[0], conduit.key))
        for number, reach in enumerate(reaches if len(reaches) > 1 else (), 1):
            length = say("data.in_length", value=self.value(reach.length, f"{conduit.key}.length"))
            words = [length, *self._section(reach, conduit.key), *self._friction(reach, conduit.key)]
            yield say("data.reach", number=number), say.listed(words)
        typed = next(each for each in self.study.typed.plant.conduits if each.key == conduit.key)
        for viscosity in dict.fromkeys(float(f"{r.viscosity:.4g}") for r in typed.reaches if r.viscosity):
            yield self._row("viscosity", "viscosity", 1e6 * viscosity, "viscosity")
        if any(reach.typed_wave_speed for reach in reaches):
            yield say("data.waves"), wave_speeds(say, self.case, [conduit])
        if profile := conduit.profile:
            rows = [
                say(
                    "data.crown_at",
                    level=self._level(z, f"{conduit.key}.profile"),
                    distance=say.rounded(x, 5),
                )
                for x, z in zip(profile.distances, profile.crowns, strict=True)
            ]
            yield (
                say("data.crown"),
                say(
                    "data.counted_from",
                    rows=self._listed(rows),
                    origin=said(say, counted_from(self.case, conduit)),
                ),
            )

    def _listed(self, rows: Sequence[Words]) -> Words:
        """A long table is cut short, and says so."""
        if len(rows) <= _MOST_ROWS:
            return self.say.listed(rows)
        return self.say.listed([*rows[:3], self.say("data.more_rows", count=len(rows) - 5), *rows[-2:]])

    def _section(self, reach: Reach, table: str) -> list[Words]:
        is_round = "diameter" in reach.given and reach.section.shape == "circle"
        size = self._size(reach.area, reach.given["diameter"] if is_round else None, table)
        return [size, *shape_words(self.say, self.value, reach, table)]

    def _size(self, area: float, diameter: float | None, table: str) -> Words:
        size = self.value(area, f"{table}.area", 4)
        if diameter is None:
            return self.say("data.in_area", value=size)
        return self.say("data.round", diameter=self.value(diameter, f"{table}.area", 4), area=size)

    def _friction(self, reach: Reach, table: str) -> list[Words]:
        words = friction_words(self.say, self.value, reach, table)
        if reach.given.get("head"):
            loss = self.value(reach.given["head"], f"{table}.loss", 4)
            words.insert(
                0, self.say("data.loss_at", loss=loss, flow=self.say.rounded(reach.given["at_flow"]))
            )
        return words or [self.say("data.none")]

    def _tank(self, tank: Tank) -> Iterator[Group]:
        say, name = self.say, part_name(self.say, self.case, tank.name)

        def fitting(entry: str) -> Words:
            own = say(f"data.{entry}")
            return say("data.fitting", fitting=own, tank=name) if len(self.study.tanks) > 1 else own

        brook = [self._row("brook", "flow", tank.brook, f"{tank.well.key}.brook")] if tank.brook else []
        if rows := [*(self._well(tank.well.water) if tank.has_section else ()), *brook]:
            yield name, rows
        if tank.riser:
            yield fitting("riser"), [*self._well(tank.riser), *(self._crest(tank.rim) if tank.rim else ())]
        if tank.throttle:
            yield fitting("throttle"), list(self._throttle(tank.throttle))
        if tank.weir:
            yield fitting("weir"), list(self._crest(tank.weir))
        if air := tank.air:
            rows = [
                self._at_level("air_level", air.level, f"{air.key}.level"),
                self._row("air_volume", "volume", air.volume, f"{air.key}.volume"),
                self._row("exponent", "number", air.exponent, f"{air.key}.exponent"),
                self._row("atmosphere", "level", air.atmosphere, f"{air.key}.atmosphere", 4),
            ]
            yield fitting("air"), rows

    def _well(self, well: Well) -> Iterator[Row]:
        say, key = self.say, f"{well.key}.area"
        if len(well.areas) == 1:
            name = say("data.free_surface" if "slope" in well.given else "data.section")
            yield name, self._size(well.areas[0], well.given.get("diameter"), well.key)
        else:
            entry, levels = ("area_at", well.levels[1:-1]) if well.flares else ("area_from", well.levels[:-1])
            rows = [
                say(f"data.{entry}", area=self.value(well.area_shown(z), key, 4), level=self._level(z, key))
                for z in levels
            ]
            yield say("data.sloping_sections" if well.flares else "data.sections"), self._listed(rows)
        if "slope" in well.given:
            yield self._row("slope", "degrees", well.given["slope"], f"{well.key}.slope")
        for entry, z in (("bottom", well.bottom), ("top", well.top)):
            if math.isfinite(z):
                yield self._at_level(entry, z, f"{well.key}.{entry}")

    def _crest(self, crest: Crest) -> Iterator[Row]:
        yield self._at_level("crest", crest.level, f"{crest.key}.crest")
        if "length" in crest.given:
            yield self._row("crest_length", "length", crest.given["length"], f"{crest.key}.length", 4)
            yield self._row("discharge", "number", crest.given["shape"], f"{crest.key}.discharge_coefficient")
        law = self.say("data.crest_law", value=self.value(crest.coefficient, f"{crest.key}.coefficient", 4))
        yield self.say("data.law"), law

    def _throttle(self, throttle: Throttle) -> Iterator[Row]:
        say, senses = self.say, ("both_ways",) if len(throttle.given) == 1 else ("inward", "outward")
        for sense, given, k in zip(senses, throttle.given, (throttle.inflow, throttle.outflow), strict=False):
            flow = given.get("at_flow") or full_flow(self.study)
            sizes = [
                say(f"block.orifice_{key}", value=self.value(given[key], f"{throttle.key}.{key}", 4))
                for key in ("diameter", "area", "discharge_coefficient", "loss_coefficient")
                if key in given
            ]
            loss = self.value(k * flow**2, f"{throttle.key}.head", 4)
            yield (
                say(f"data.{sense}"),
                say.listed([*sizes, say("data.loss_at", loss=loss, flow=say.rounded(flow))]),
            )

    def _lot(self, lot: Turbines) -> Iterator[Row]:
        say = self.say
        if self.case.is_typed_as_network:
            entry = "from_to" if lot.source and lot.target else "from" if lot.source else "to"
            source, target = (said(say, end or "") for end in (lot.source, lot.target))
            yield say("data.runs"), say(f"data.{entry}", source=source, target=target)
        for key, unit in (
            ("flow", "flow"),
            ("pump_flow", "flow"),
            ("head", "level"),
            ("efficiency", "number"),
        ):
            if key in lot.given:
                yield self._row(f"rated_{key}", unit, lot.given[key], f"{lot.key}.{key}")
        if (other := lot.penstock - (lot.conduit.resistance if lot.conduit else 0.0)) > 1e-9 * lot.penstock:
            flow = lot.given.get("flow") or full_flow(self.study)
            loss = self.value(other * flow**2, f"{lot.key}.loss", 4)
            yield (
                say("data.other_loss" if lot.conduit else "data.penstock_loss"),
                say("data.loss_at", loss=loss, flow=say.rounded(flow)),
            )
        if self.case.has_own_manoeuvre:
            manoeuvre = self.case.event.manoeuvres[self.case.plant.turbines.index(lot)]
            yield say("data.own_manoeuvre"), self._manoeuvre(manoeuvre, lot.kind, 1.0)

    def _manoeuvre(self, manoeuvre: Manoeuvre, kind: str, flow_factor: float) -> Words:
        factor = {"flow": flow_factor, "opening": 100, "power": 1e-6}[kind]
        rows = [
            self.say(
                f"data.{kind}_at", value=self.say.rounded(factor * value), time=self.say.rounded(time, 6)
            )
            for time, value in zip(manoeuvre.times, manoeuvre.values, strict=True)
        ]
        return self._listed(rows)

    def _operation(self) -> Iterator[Row]:
        say, terms, q = self.say, self.case.study_terms, self.case.units.flow.factor
        if flow := turbine_flow(self.study.typed):
            yield self._row("full_flow", "flow", flow * q, "study.flow", 5)
            if terms.part_flow:
                yield self._row("part_flow", "flow", terms.part_flow, "study.part_flow", 5)
            yield self._row("closing", "seconds", terms.closing or 0.0, "study.closing")
        yield self._row("opening" if flow else "starting", "seconds", terms.opening or 0.0, "study.opening")
        if flow := pump_flow(self.study.typed):
            yield self._row("pump_flow", "flow", flow * q, "study.pump_flow", 5)
            yield self._row("trip", "seconds", terms.trip or 0.0, "study.trip")
        low, high = (self.value(each, "study.losses") for each in self.conditions.losses)
        yield (
            say("data.losses"),
            say("data.multiples" if low != high else "data.multiple", low=low, high=high),
        )
        for own in self.study.typed.study_terms.own:
            words = self._manoeuvre(own.first, own.kind, q)
            if own.then:
                words = say("data.then", first=words, then=self._manoeuvre(own.then, own.kind, q))
            yield say("data.own_case", name=said(say, own.name)), words
        if not math.isclose(self.study.typed.plant.gravity, 9.81):
            yield self._row("gravity", "acceleration", self.case.plant.gravity, "gravity")

    def _requirements(self) -> Iterator[Row]:
        """The other limits stand in the verdict."""
        terms = self.case.study_terms
        for entry in (
            ("freeboard", "cover") if any(tank.has_section for tank in self.case.plant.tanks) else ()
        ):
            yield self._at_level(entry, getattr(terms.margins, entry), f"study.{entry}")
            if (combined := getattr(terms.combined, entry)) != getattr(terms.margins, entry):
                yield self._at_level("combined", combined, f"study.combined.{entry}")


def full_flow(study: Study) -> float:
    """That of the turbines, or else of the pumps, in the note's units."""
    return (turbine_flow(study.typed) or pump_flow(study.typed)) * study.case.units.flow.factor
