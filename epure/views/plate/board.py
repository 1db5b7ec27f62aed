"""What every part of a plate needs at hand."""

import re
from collections import Counter
from functools import cached_property

import numpy as np

from epure.drawing.axes import millimetre_grid
from epure.drawing.labels import Rank
from epure.drawing.page import Page
from epure.geometry import Box, Point, round_down
from epure.geometry.scales import Array
from epure.method import Construction
from epure.method.construction import work_of
from epure.wording import Wording, Words, decimals_for

# More lines than this in one fan could not be told apart.
_MOST_LINES_DRAWN = 6
# An automatic Δt used less than this, against the most used, is not worth a line.
_SELDOM = 0.1


class Board:
    """A page, with the construction to draw on it and the language to letter it in."""

    def __init__(
        self, construction: Construction, say: Wording, colour: bool = False, grid: bool = True
    ) -> None:
        work = work_of(construction)
        self.construction, self.case, self.say = construction, construction.case, say
        self.settings, self.layout, self.line, self.moves = work.settings, work.layout, work.line, work.moves
        self.sheet, self.plane = work.line.sheet, work.layout.plane
        self.page = Page(work.layout.paper, colour)
        self.weight = self.page.weight
        self.start_name = f"A{self.case.plant.wells[0].prime}"
        self.marked: set[str] = set()
        if grid:
            millimetre_grid(
                self.page, self.page.paper.field, Point(self.sheet.flow.position, self.sheet.level.position)
            )

    @cached_property
    def regular_steps(self) -> list[float]:
        """The values of Δt that were chosen, not forced by a corner or a crest; the most used first."""
        given = {dt for _, dt in self.case.event.steps} | {self.settings.dt}
        used = [dt for dt, _ in Counter(step.dt for step in self.line.steps).most_common()]
        return [dt for dt in used if dt in given or round_down(dt) == dt] or used[:1]

    @cached_property
    def drawn_steps(self) -> list[float]:
        """Those whose lines (2) and (3) are inked."""
        steps, uses = self.regular_steps, Counter(step.dt for step in self.line.steps)
        if not self.settings.schedule(self.case):
            steps = [dt for dt in steps if uses[dt] >= _SELDOM * uses[steps[0]]]
        return steps[: _MOST_LINES_DRAWN // len(self.case.plant.tunnels.all)]

    def value(self, value: float, key: str, digits: int = 8) -> str:
        """A datum, with a dagger if an entry of `assumed` covers its key. That entry is then `marked`."""
        covering = [entry for entry in self.case.assumed if f"{key}.".startswith(_key_of(entry))]
        self.marked.update(covering)
        return self.say.rounded(value, digits) + ("†" if covering else "")

    def level_text(self, level: float) -> str:
        """To a tenth of a millimetre on the sheet, and at least to the centimetre."""
        return self.say.number(level, max(2, decimals_for(self.sheet.level.amount(0.1), 1)))

    def flow_text(self, flow: float) -> str:
        return self.say.number(flow, max(2, decimals_for(self.sheet.flow.amount(0.1), 1)))

    def volume_text(self, volume: float) -> str:
        return self.say.number(volume, decimals_for(self.sheet.volume.amount(0.01), 1))

    def foot_caption(self, layer: str, words: Words, x: float) -> None:
        """Under one of the axes along the foot of the sheet."""
        at = Point(x, self.layout.foot - 3 * self.weight)
        self.page.write(layer, words, at, align="centre", rank=Rank.ESSENTIAL)

    def in_plane(self, flows: Array, levels: Array) -> Array:
        return np.column_stack([self.sheet.flow.to_mm(flows), self.sheet.level.to_mm(levels)])

    def against_time(self, times: Array, levels: Array) -> Array:
        return np.column_stack([self.layout.time.to_mm(times), self.sheet.level.to_mm(levels)])

    def shows(self, level: float, box: Box | None = None) -> bool:
        box = box or self.plane
        return box.holds(Point(box.left, self.sheet.level.to_mm(level)))


def _key_of(entry: str) -> str:
    """The key that an entry of `assumed` starts with. A section is the same datum however it is given."""
    key = (entry.split() or [""])[0].lower()
    return re.sub(r"\.(diameter|sections|volumes)$", ".area", key) + "."
