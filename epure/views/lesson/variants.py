"""A plant for each student: the teacher's, with another length of tunnel and another flow."""

import random
from collections.abc import Iterator
from itertools import product

from msgspec.structs import replace

from epure.case import Case
from epure.case.parts.tunnels import Tunnel
from epure.case.validation import refuse_impossible
from epure.errors import InputError
from epure.method import Construction
from epure.method.construction import construct_with
from epure.views.case_words import title_of
from epure.wording import Wording, plain

MAX_VARIANTS = 200

# In hundredths. Flows are only lessened, so that a tank that held still does.
_LENGTHS, _FLOWS = range(80, 121, 2), range(70, 101, 2)


def variants_of(model: Construction, count: int, say: Wording) -> Iterator[Construction]:
    """All different, and the same for the same seed."""
    choices, number = list(product(_LENGTHS, _FLOWS)), 0
    random.Random(model.settings.seed).shuffle(choices)
    for length, flow in choices:
        title = plain(say("handout.variant", number=number + 1, title=title_of(model.case, say)))
        try:
            refuse_impossible(case := _varied(model.case, length / 100, flow / 100, title))
            variant = construct_with(case, model.settings)
        except InputError:
            continue
        if variant.status in (model.status, "ok"):
            yield variant
            if (number := number + 1) == count:
                return
    raise InputError(f"only {number} variants of this plant work; ask for fewer")


def _varied(case: Case, length: float, flow: float, title: str) -> Case:
    def lengthened(tunnel: Tunnel) -> Tunnel:
        metres = [float(f"{reach.length * length:.4g}") for reach in tunnel.reaches]
        reaches = (
            replace(r, length=m, friction=r.friction * m / r.length)
            for r, m in zip(tunnel.reaches, metres, strict=True)
        )
        return replace(tunnel, reaches=tuple(reaches))

    own = case.site.offtake.manoeuvre
    manoeuvre = replace(own, values=tuple(float(f"{each * flow:.4g}") for each in own.values))
    varied = case.altered(case.plant.with_tunnels(lengthened), replace(case.event, manoeuvres=(manoeuvre,)))
    return replace(varied, title=title, historical=None, assumed=())
