"""What to do in one row of a handout's table: the constructions of `method`, in the article's few words.

The record tells which way each stage went. A test carries these sentences out on the printed sheet.
"""

from epure.method.constructions import purposes
from epure.method.constructions.crests import CrestCurve, RimCurve, WeirCurve
from epure.method.constructions.wells import RISER_LINES
from epure.views.lesson.phrases import Phrases, Thing
from epure.views.lesson.task import Row
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words, verbatim

# In the order in which they are done.
STEPS = {
    "middle": purposes.MIDDLE,
    "axis": purposes.AXIS,
    "loss": purposes.HEAD,
    "head": purposes.HEAD,
    "change": purposes.FLOW,
    "held_back": purposes.FLOW,
    "flows": purposes.FLOW,
    "parting": purposes.VOLUME,
    "rim": purposes.VOLUME,
    "volume": purposes.VOLUME,
    "level": purposes.LEVEL,
    "point": purposes.POINT,
    "end": purposes.POINT,
}


class Instructions(Phrases):
    """Curve (1) is `hung` if it stands under αα′ throughout the task."""

    def __init__(self, board: DrawingBoard, row: Row, hung: bool) -> None:
        super().__init__(board.say)
        self._row, self._sheet, self._hung, site = row, board.sheet, hung, board.site
        self._wells = [well.prime for well in site.tank.wells]
        self._branches = [branch.prime for branch in site.branches if branch.prime]
        self._times = board.sheet.placing.reduction
        self._A, self._reads_at = f"A{self._wells[0]}", "A" if board.settings.method == "first" else "M"
        self._M = self._reads_at + self._wells[0]
        self._is_strong = row.serves(purposes.throttled_flow)
        self._has_loss = row.serves(purposes.throttle)
        self._has_foot = False

        self._axis = self._moving_axis()
        if self._has_loss:
            self._loss()
        self._tunnels(is_y=bool(site.trunk))
        if len(self._wells) == 2:
            self._two_wells()
        else:
            self._step("volume")
            self._fill("m" if self._is_strong else self._M, "")
        self._new_point()
        self._middle()

    def _step(self, name: str) -> None:
        self.begin(name, STEPS[name])

    def _middle(self) -> None:
        """The first step is written last, so that it finds only those middles that the others read at."""
        if self._reads_at == "A":
            return
        self._step("middle")
        row, others = self._row, (*self._wells[1:], *(f"_q{prime}" for prime in self._branches))
        first = [self._wells[0]] if self._M in self.mentioned or not row.step.first else []
        for mark in (*first, *(mark for mark in others if f"M{mark}" in self.mentioned)):
            names = {"middle": f"M{mark}", "start": f"A{mark}"}
            if row.is_trial:
                self.tell("itself", f"M{mark}", **names)
            elif row.step.first:
                self.halfway(f"M{mark}", f"A{mark}", f"B{mark}")
            elif mark in others:
                way, onto = (
                    ("horizontally", self.vertical) if mark == "″" else ("vertically", self.horizontal)
                )
                self.tell("likewise", f"M{mark}", way=self.words(way), onto=onto(self._M), **names)
            else:
                self.tell("by_angle" if row.serves(purposes.angle) else "by_eye", f"M{mark}", **names)

    def _moving_axis(self) -> Thing:
        """The vertical that Q₂ counts from."""
        self._step("axis")
        if self._row.serves(purposes.working_head):
            self.tell("tracing", "T", point=self._M)
        elif self._row.serves(purposes.working_point):
            self.meets(self.horizontal(self._M), self.words("moving_curve"), "T")
        else:
            self.tell("moving_axis", "αα′")
            return "αα′"
        return self.vertical("T")

    def _foot(self) -> str:
        """The point of that vertical at the level of A."""
        if not self._has_foot:
            self.meets(self.horizontal(self._A), self._axis, "o")
            self._has_foot = True
        return "o"

    def _under(self, point: str, name: str, mark: str = "") -> None:
        """The point of curve (1)'s axis at the Q₂ of a point of the plane."""
        if self._hung:
            self.meets(self.vertical(point), self.printed("axis", "(1)"), name)
            return
        if point == self._M:
            self.meets(self.horizontal(point), self._axis, foot := "o₁")
        else:
            foot = self._foot()
        self.runs(f"Q₂{mark}", foot, point)
        self.lay(f"Q₂{mark}", self.printed("origin", "(1)"), name)

    def _loss(self) -> None:
        self._step("loss")
        self._under(self._M, "u₁")
        self.meets(self.vertical("u₁"), self.printed("curve", "(1)"), "w₁")
        self.runs("R₂", "u₁", "w₁")

    def _tunnels(self, is_y: bool) -> None:
        """Under a strong throttle, the first flows found are those that there would be without it."""
        change, b = ("ΔQ₀", "b₀") if self._is_strong else ("ΔQ", "b")
        if is_y:
            self._triple_point(change)
        else:
            for prime in self._branches or [""]:
                self._step("head")
                head = self._head(prime)
                self._step("change")
                self.lay(head, self.printed("origin", "(2)"), f"u₂{prime}")
                self.meets(self.horizontal(f"u₂{prime}"), self.printed("line", f"(2{prime})"), f"w₂{prime}")
                self.runs(f"Δq{prime}" if prime else change, f"u₂{prime}", f"w₂{prime}")
        if self._branches:
            self._step("change" if self._is_strong else "flows")
            self._branch_flows(is_y, change, b)
        else:
            self.lay(change, self._A, b)
        if self._is_strong:
            self._held_back()

    def _head(self, prime: str) -> str:
        a, head = f"a{prime}", f"h_a{prime}" if prime else "H_a"
        M = f"{self._reads_at}_q{prime}" if prime else self._M
        self.meets(self.vertical(M), self.printed("parabola", f"r{prime}" if prime else "R₁"), a)
        if not self._has_loss:
            self.runs(head, a, M)
        elif self._row.marks(f"a₁{prime}"):
            self.lay("R₂", a, f"a₁{prime}", times=self._times)
            self.runs(head, f"a₁{prime}", M)
        else:
            self.lay("R₂", M, f"A₁{prime}", "opposite", self._times)
            self.runs(head, a, f"A₁{prime}")
        return head

    def _triple_point(self, change: str) -> None:
        self._step("head")
        upright = self.vertical(self._M)
        self.meets_both(upright, self.printed("parabola", "R₁"), "g", self.printed("axis", "R₁"), "g₀")
        self.runs("R₁", "g", "g₀")
        self.lay("R₁", self._M, "p" if self._has_loss else "B₀")
        if self._has_loss:
            self.lay("R₂", "p", "B₀", "opposite", self._times)
        for prime in self._branches:
            self.meets(
                self.vertical(f"{self._reads_at}_q{prime}"),
                self.printed("parabola", f"r{prime}"),
                f"a{prime}",
            )
            self.meets(self.horizontal(f"a{prime}"), upright, f"i{prime}")

        def ruled(name: str, point: str) -> Words:
            return self.parallel(self.printed("direction", name), point)

        self.meets(ruled("d″", "i″"), self.horizontal("i′"), "j")
        self.meets(ruled("d′ + d″", "j"), ruled("D", "B₀"), "y")
        self.meets_both(self.horizontal("y"), upright, "P", ruled("d′", "i′"), "x")
        self.runs("H_a", "P", "B₀")
        self._step("change")
        self.runs(change, "P", "y")
        for prime, ends in (("′", "Px"), ("″", "xy")):
            if prime in self._carried():
                self.runs(f"Δq{prime}", *ends)

    def _carried(self) -> str:
        """The primes of the branches whose change is carried."""
        if self._is_strong:
            return "′"
        if self._row.serves(purposes.by_sum):
            return "′″"
        return "′" if self._row.marks("q″") else "″"

    def _branch_flows(self, is_y: bool, change: str, b: str) -> None:
        carried = self._carried()
        for prime in carried:
            self.lay(f"Δq{prime}", f"A_q{prime}", b + prime)
        if len(carried) == 2:
            self.meets(self.horizontal(self._A), "ZZ′", "z")
            self.runs("q″", "z", "b″")
            self.lay("q″", "b′", "b")
        elif is_y:
            self.lay(change, self._A, b)
        else:
            self.lay("Δq′", self._A, "p")
            self.lay("Δq″", "p", b)
        if self._is_strong:
            return
        if not is_y:
            self.runs("ΔQ", self._A, "b")
        if len(carried) == 1:
            self._by_difference(carried)

    def _by_difference(self, known: str) -> None:
        other = "″" if known == "′" else "′"
        self.runs(f"q{other}", f"b{known}", "b")
        self.meets(self.horizontal(self._A), "ZZ′", "z")
        self.lay(f"q{other}", "z", f"b{other}")

    def _held_back(self) -> None:
        self._step("held_back")
        self.halfway("m₀", self._A, "b₀")
        self._under("m₀", "u₁")
        self.meets(self.parallel(self.printed("direction", "S₁"), "u₁"), self.printed("curve", "(1)"), "w₁")
        self.meets(self.vertical("w₁"), self.printed("axis", "(1)"), "v₁")
        self.runs("δQ", "u₁", "v₁")
        self.lay("δQ", "b₀", "b", times=2)
        self.runs("ΔQ", self._A, "b")
        if not self._crest(WeirCurve) or not self._is_whole("S₅"):
            self.halfway("m", self._A, "b")
        if self._branches:
            self._step("flows")
            self._rise("δq", self.printed("direction", "(7)"), "b₀", "b", "d₁")
            self.lay("δq", "b₀′", "b′", "sideways")
            self._by_difference("′")

    def _two_wells(self) -> None:
        self._step("parting")
        rim = self._crest(RimCurve)
        origin = self.printed("origin", "(1)")
        curve = self.printed("curve", "(1)")
        is_by_storage, found = "S₁" in self._row.directions, "w₁"
        self.halfway("m", "A′", "b")
        self.runs("R₂", *(("A′", "A″") if is_by_storage else (self._M, f"{self._reads_at}″")))
        drop = (
            self.words("part", count=verbatim(f"{self._times:g}"), length="R₂") if self._times != 1 else "R₂"
        )
        self.lay(drop, origin, "y₁")
        if is_by_storage:
            found = self._storage_lines()
        else:
            self.meets(self.horizontal("y₁"), curve, "w₁")
        N = "N₀" if rim else "N"
        if self._hung:
            self.meets(self.vertical(found), self.horizontal("A′"), N)
        else:
            self.meets(self.vertical(found), self.printed("axis", "(1)"), "v₁")
            self.runs("Q₂″", origin, "v₁")
            self.lay("Q₂″", self._foot(), N)
        if rim:
            self._step("rim")
            self.runs("Q_k", *self._kept(rim, "N₀", "b" if self._is_whole("S₅′") else "m"))
            self.lay("Q_k", "m", "N", "opposite")
        self._step("volume")
        riser_lines = ("line", "(3)") if self._sheet.placing.one_volume_scale else ("direction", RISER_LINES)
        self._rise("ΔV′", self.printed(*riser_lines), "N", "m", "d₁")
        self._fill("N", "″")

    def _storage_lines(self) -> str:
        """Returns the point that stands at Q₂″."""
        y, curve = "y₁", self.printed("curve", "(1)")
        if self._row.marks("y₁′"):
            self.meets_both(
                self.horizontal(f"{self._reads_at}″"),
                self.printed("axis", "(5)"),
                "h",
                self.printed("curve", "(5)"),
                "h′",
            )
            self.runs("Q_s", "h", "h′")
            self.lay("Q_s", "y₁", y := "y₁′")
        alone, lean = self.parallel(self.printed("direction", "S″"), y), self.printed("direction", "S₁")
        for flow, prime in (("m", ""), ("b", "′"))[: 1 + self._is_whole("S₁")]:
            if not self._hung:
                self._under(flow, flow := f"u₁{prime}", "_b" if prime else "")
            self.meets(alone, self.vertical(flow), f"s{prime}")
        if not self._is_whole("S₁"):
            self.meets(self.parallel(lean, "s"), curve, "w₁")
            return "w₁"
        self.meets(self.parallel(lean, "s′"), curve, "w₁")
        self.meets(self.horizontal("w₁"), self.parallel(lean, "s"), "n")
        return "n"

    def _fill(self, through: str, prime: str) -> None:
        """The tank's ΔV, from the Q₂ of a point, less what spills."""
        line3 = self.printed("line", "(3)")
        if weir := self._crest(WeirCurve):
            end = through if prime else "b" if self._is_whole("S₅") else "m"
            if end == "m" and not self._is_strong:
                self.halfway("m", self._A, "b")
            self._rise(f"ΔV{prime}", line3, *self._kept(weir, self._foot(), end), "d")
            return
        self.meets(self._axis, line3, "K")
        self.tell("delta", "δδ′")
        self.meets_both(self.vertical(through), "δδ′", "c", line3, "d")
        self.runs(f"ΔV{prime}", "c", "d")

    def _kept(self, crest: CrestCurve, start: str, end: str) -> tuple[str, str]:
        """The two ends of the flow that stays, of an inflow that runs from `start` to `end`."""
        prime, well = "′" if isinstance(crest, RimCurve) else "", crest.well.well.prime
        axis, curve = (self.printed(kind, f"(5{prime})") for kind in ("axis", "curve"))
        u, w, k, v = (letter + prime for letter in ("u₅", "w₅", "k", "v₅"))
        if f"S₅{prime}" not in self._row.directions:
            self.meets_both(self.horizontal(self._reads_at + well), axis, u, curve, w)
            self.runs(f"Q_d{prime}", u, w)
            self.lay(f"Q_d{prime}", start, k)
            return k, end
        self.runs(f"Q_i{prime}", start, end)
        self.meets(self.horizontal(f"A{well}"), axis, u)
        self.lay(f"Q_i{prime}", u, v)
        self.meets(self.parallel(self.printed("direction", f"S₅{prime}"), v), curve, w)
        self.meets(self.vertical(w), self.horizontal(v), k)
        return k, v

    def _rise(self, length: str, model: Words, start: str, end: str, tip: str) -> None:
        self.meets(self.parallel(model, start), self.vertical(end), tip)
        self.runs(length, end, tip)

    def _new_point(self) -> None:
        self._step("level")
        for prime in self._wells:
            curve = self.printed("curve", f"(4{prime})")
            self.meets(self.horizontal(f"A{prime}"), curve, f"e{prime}")
            self.lay(f"ΔV{prime}", f"e{prime}", f"u₄{prime}", "sideways")
            self.meets(self.vertical(f"u₄{prime}"), curve, f"w₄{prime}")
        self._step("point")
        for prime in self._wells:
            self.meets(self.vertical("b"), self.horizontal(f"w₄{prime}"), f"B{prime}")
        for prime in self._branches:
            self.meets(self.vertical(f"b{prime}"), self.horizontal(f"B{self._wells[0]}"), f"B_q{prime}")
        self._step("end")
        if self._row.is_trial:
            self.tell("trial")
            return
        for mark in (*self._wells, *(f"_q{prime}" for prime in self._branches)):
            self.tell("onward", start=f"A{mark}", end=f"B{mark}")

    def _crest(self, kind: type[CrestCurve]) -> CrestCurve | None:
        """That crest, if it holds water back in this row."""
        spills = (purposes.weir, purposes.weir_by_storage)
        read = [each for move in self._row.moves if move.purpose in spills for each in move.inputs]
        crests = (part for part in self._sheet.parts if isinstance(part, kind))
        return next((crest for crest in crests if any(each is crest.curve for each in read)), None)

    def _is_whole(self, direction: str) -> bool:
        """Whether this row takes that direction for all of Δt, not for half."""
        ray = self._row.directions.get(direction)
        return ray is not None and ray.time > 0.75 * self._row.step.dt
