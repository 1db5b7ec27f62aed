"""A weir, or a riser's rim, on a plate."""

from collections.abc import Callable
from typing import TypeVar

import shapely

from epure.drawing import pens
from epure.geometry import Curve, Point, Range, Segment
from epure.method.constructions import purposes
from epure.method.constructions.crests import CrestCurve, RimCurve, WeirCurve
from epure.method.constructions.state import Step
from epure.views.parts.view import Card, PartView
from epure.views.parts.weir_detail import enlarge_the_weir
from epure.views.plate.section import Section
from epure.views.strokes import middle
from epure.wording import Words, symbol, verbatim

Prepared = TypeVar("Prepared", bound=CrestCurve)


class CrestView(PartView[Prepared]):
    def curves(self) -> dict[int, Callable[[], None]]:
        return {5: self._curve}

    def levels(self) -> list[tuple[float, Words]]:
        crest = self.part.crest
        return [
            (crest.level, self.say("plate.crest", level=self.board.value(crest.level, f"{crest.key}.crest")))
        ]

    def data(self) -> list[Words]:
        crest, value = self.part.crest, self.board.value
        level = value(crest.level, f"{crest.key}.crest")
        size = value(crest.coefficient, f"{crest.key}.coefficient", 4 if crest.given else 6)
        given = {key: value(each, f"{crest.key}.coefficient", 4) for key, each in crest.given.items()}
        rows = [self.say(f"block.{crest.name}_crest", crest=level, coefficient=size)]
        return rows + ([self.say("block.crest_length", **given)] if given else [])

    def notes(self) -> list[Words]:
        prime = "′" if isinstance(self.part, RimCurve) else ""
        by_storage = any(self.used(fan.rays) for fan in self.part.directions.values())
        return [self.say("block.crest_by_storage", prime=prime)] if by_storage else []

    def tour(self) -> list[Card]:
        return [Card(6, f"curve5_{self.part.crest.name}", purposes.VOLUME, ("curve-5", "directions"))]

    def chapters(self) -> dict[str, Callable[[Step], bool]]:
        def spills(step: Step) -> bool:
            is_over = step.end.wells[self.part.well.index].y > self.part.origin.y + 1e-3
            return is_over and self.serves(step, purposes.weir, purposes.weir_by_storage)

        return {
            f"{self.part.crest.name}_spills": spills,
            "drowned": lambda step: self.serves(step, purposes.drowned),
        }

    def _curve(self) -> None:
        origin, above_crest = self.part.origin, Curve(*self.part.curve.points[1:].T)
        self.page.stroke("curve-5", pens.PREPARED, above_crest, clip=self.plane)
        self.page.stroke(
            "curve-5", pens.THIN_DASHED, [origin, Point(self.plane.left, origin.y)], clip=self.plane
        )
        heights = Range.of(point.y for point in (origin, *self.board.survey.on(self.part.upright)))
        margin = 4 * self.board.weight
        axis = Point(origin.x, heights.low - margin), Point(origin.x, heights.high + margin)
        self.page.stroke("curve-5", pens.THIN, axis, clip=self.plane)
        if origin.distance(self.sheet.origin) > 0.1 and self.plane.holds(origin):
            self.page.dots("curve-5", pens.CURVE, [origin], radius=0.45, hollow=True)
            self.mark_origin("curve-5", origin, toward=135)
        words = self.say(f"plate.curve5_{self.part.crest.name}")
        self.page.label_along(
            "curve-5", words, above_crest, at=1.0, clip=self.plane, short=symbol(self.part.curve.name.text)
        )


class WeirView(CrestView[WeirCurve]):
    def results(self) -> list[Words]:
        result = self.board.construction
        entry = "block.spilled_so_far" if self.board.tank.name in result.spilling_on else "block.spilled"
        return [self.say(entry, volume=self._spilled)]

    @property
    def _spilled(self) -> str:
        return self.say.rounded(self.board.construction.spilled_volume) + self.board.value.rests_on()

    def annotate(self) -> None:
        """Épure 3, remark 2: the segments whose sum is the volume spilled."""
        board = self.board
        spills = [step.final.filling.spilled for step in board.line.steps if step.final.filling.spilled]
        if spills and not board.blank:
            board.page.stroke("spill", pens.SPILL, *spills, clip=board.plane)
            longest = max(spills, key=lambda spill: spill.length if board.plane.holds(middle(spill)) else 0)
            words = board.say("plate.spill", volume=self._spilled)
            # The segments stand on QQ′ when line (3) passes through O, and its numerals are below.
            if board.sheet.volume_lines.origin.distance(board.sheet.origin) == 0:
                board.page.label("spill", words, longest.end.shifted(0, 1), toward=150, short=verbatim("Σ"))
            elif board.plane.holds(longest.start):
                board.page.label("spill", words, longest.start, toward=-90, short=verbatim("Σ"))

    def add_details(self) -> None:
        if not self.board.blank:
            enlarge_the_weir(self.board, self.part)

    def shape(self, section: Section) -> None:
        w, crest = section.weight, section.level.to_mm(self.part.crest.level)
        if crest < section.rim:
            section.shown = section.shown.difference(
                shapely.box(section.axis, crest, section.box.right, section.rim)
            )
            lip = Point(section.wall(crest) - 1.5 * w, crest + 1.5 * w)
            section.page.arrow("section", pens.THIN, Segment(lip, lip.shifted(5 * w, 0)))
            section.names.append((self.say("tour.the_weir"), lip.shifted(5 * w, 0)))


class RimView(CrestView[RimCurve]):
    def curves(self) -> dict[int, Callable[[], None]]:
        return super().curves() | {6: self._drowning}

    def shape(self, section: Section) -> None:
        section.inner_rim = section.level.to_mm(self.part.crest.level)

    def _drowning(self) -> None:
        page, square = self.page, self.part.square
        if "(6)" not in self.board.layout.insets:
            return
        page.stroke("curve-5", pens.THIN, square)
        page.stroke("curve-5", pens.PREPARED, self.part.drowning)
        page.label(
            "curve-5", self.say("plate.curve6"), Point(square.centre.x, square.top), pens.SMALL, toward=90
        )
        corners = (
            ("0", square.left, square.bottom),
            ("1", square.right, square.bottom),
            ("1", square.left, square.top),
        )
        for text, x, y in corners:
            page.label("curve-5", verbatim(text), Point(x, y), pens.SMALL, toward=225)
