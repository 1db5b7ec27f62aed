"""The article's sheet (part III.A): axes through O, each curve whole, and scales that suit squared paper.

From left to right: line (2); the Q–Z plane, with curve (4) running on from beside the line; curve (1),
unless it hangs from αα′ or a corner of the plane has room for it; the tank's section; and Z against time.
"""

from collections.abc import Mapping

from msgspec.structs import replace

from epure.case import Case
from epure.geometry import Box, Paper, Point, Range, Scale
from epure.method.constructions.part import Inset
from epure.method.constructions.sheet import placing_for
from epure.method.constructions.wells import RISER_LINES
from epure.method.layout.article_scales import AIR, TAIL, Fit, Planner, graph_of_curve_1
from epure.method.layout.extents import Extents
from epure.method.layout.insets import with_insets
from epure.method.layout.panels import GUTTER, NUMERALS, Layout, end_to_end, graph_boxes, origins_of, snap


def article_sheet(case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float]) -> Layout:
    layout = _laid_out(case, extents, paper, chosen, with_column=False)
    if extents.hung:
        layout = _with_curve_1_hung(extents, layout) or _with_curve_1_in_a_corner(extents, layout)
        if "(1)" not in layout.insets:
            layout = _laid_out(case, extents, paper, chosen, with_column=True)
    # Here a riser uses line (3) itself, and has no directions of its own.
    insets = [inset for inset in extents.insets if inset.name != RISER_LINES]
    return with_insets(extents, layout, insets, must=True)


def _laid_out(
    case: Case, extents: Extents, paper: Paper, chosen: Mapping[str, float], with_column: bool
) -> Layout:
    """What is spare first brings O toward the middle, and then opens the gaps."""
    planner = Planner(case, extents, paper, with_column)
    fit, main, flows, w = planner.best(chosen), planner.main, planner.flows, paper.weight
    level, per_cm = planner.level_scale(fit.scales["level"], fit.scales["volume"]), fit.scales["flow"]
    lopsided = -(flows.low + flows.high) * 10 / per_cm if planner.shows_origin else 0.0
    to_middle = min(fit.spare, max(0.0, lopsided))
    gap = min((fit.spare - to_middle) / 4, 8 * w)

    # Line (2) may come closer to the frame than anything else, since H_a can exceed the swing.
    middle = paper.field.centre.y
    tall = max(paper.field.height - 12 * w, level.length(extents.heads.size) + 1)
    heads = Box(main.left, middle - tall / 2, main.left + fit.heads + gap, middle + tall / 2)
    left = heads.right + GUTTER * w / 2
    greatest_flow_at = heads.right + (GUTTER + AIR) * w + to_middle + gap
    value = round(flows.high / per_cm) * per_cm
    flow = Scale(round(greatest_flow_at + (flows.high - value) * 10 / per_cm), value, -per_cm)

    graphs = Box(main.right - fit.time_graph, main.bottom, main.right, main.bottom + planner.graphs)
    end = graphs.left - NUMERALS * w
    section = Box(end - extents.section * w - gap, main.bottom, end + 1.5 * w, main.top)
    origins, insets, zero = _curve_1_in_its_column(extents, fit, flow, level, section, w)
    volume = Scale(snap(zero, flow.position), 0.0, fit.scales["volume"])
    volumes = Box(volume.position, main.bottom, volume.position + fit.volumes, main.top)

    right = flow.to_mm(flows.low) + AIR * w
    if planner.shows_origin:
        right = max(
            right, min(2 * flow.to_mm(0.0) - left, volumes.right if with_column else section.left - 3 * w)
        )
    plane, halves = Box(left, main.bottom, right, main.top), end_to_end(extents, flow, level, heads)
    origins |= origins_of(extents, level, plane, halves, w)
    origins["(3)"] = Point(flow.to_mm(planner.turning), planner.pivot_height(level, fit.scales["volume"]))
    turbine_axis = Range(left, min(right, flow.to_mm(min(0.0, *extents.site.flows.values)) + 5 * w))
    # Where O′γ′ is in the way, the volumes are graduated just above it.
    volume_foot = origins["O′γ′"].y + (7.5 * w if volumes.left < turbine_axis.high + 6 * w else 0)
    wells = len(extents.site.tank.wells)
    return Layout(
        sheet="article",
        paper=paper,
        placing=placing_for(
            case,
            extents.site,
            flow,
            level,
            (volume,) * wells,
            planner.datum,
            one_volume_scale=True,
            origins=origins,
            plane=plane,
            weight=w,
        ),
        time=Scale(snap(graphs.left, flow.position), 0.0, fit.scales["time"]),
        plane=plane,
        heads=heads,
        halves=halves,
        section=section,
        volumes=[volumes] * wells,
        time_graph=Box(graphs.left, graphs.top, graphs.right, main.top),
        graphs=graph_boxes(extents, graphs, w),
        foot=origins["O′γ′"].y,
        turbine_axis=turbine_axis,
        volume_foot=volume_foot,
        spare=[Box(left, volume_foot + 8 * w, section.left, main.top)],
        insets=insets,
    )


def _curve_1_in_its_column(
    extents: Extents, fit: Fit, flow: Scale, level: Scale, section: Box, w: float
) -> tuple[dict[str, Point], dict[str, Box], float]:
    """Its origin and its box, if it has a column; and where curve (4) can then start."""
    zero = section.left - fit.volumes
    if fit.to_throttle is None:
        return {}, {}, zero
    about = graph_of_curve_1(extents, flow.per_cm, level.per_cm, w)
    x, y = section.left - TAIL * w - about.right, section.top - about.top
    origin = Point(snap(x, flow.position), snap(y, level.position))
    return {"(1)": origin}, {"(1)": about.shifted(origin.x, origin.y)}, min(zero, origin.x - fit.to_throttle)


def _with_curve_1_hung(extents: Extents, layout: Layout) -> Layout | None:
    """From the top of αα′ at rest: for two wells (fig. 8), and above a motion that is shown without O."""
    placing, plane, site = layout.placing, layout.plane, extents.site
    about = graph_of_curve_1(extents, placing.flow.per_cm, placing.level.per_cm, layout.paper.weight)
    rest = site.flows.values[-1]
    origin = Point(placing.flow.to_mm(rest), snap(plane.top - about.top, placing.level.position))
    box = about.shifted(origin.x, origin.y)
    has_origin = plane.holds(Point(placing.flow.to_mm(0.0), placing.level.to_mm(site.static_level)))
    is_clear = not has_origin and box.bottom > placing.level.to_mm(extents.levels.high)
    fits = layout.heads.right <= box.left and box.right <= layout.section.left
    if not (fits and (site.tank.riser or is_clear)) or site.offtake.turbines.feels_head:
        return None
    return _with_curve_1_at(origin, about, replace(layout, placing=replace(placing, rest_flow=rest)))


def _with_curve_1_in_a_corner(extents: Extents, layout: Layout) -> Layout:
    placing, w = layout.placing, layout.paper.weight
    about = graph_of_curve_1(extents, placing.flow.per_cm, placing.level.per_cm, w)
    layout = with_insets(
        extents, layout, [Inset("(1)", about.width / w, about.height / w, is_high=True)], must=False
    )
    if not (box := layout.insets.get("(1)")):
        return layout
    origin = Point(
        snap(box.left - about.left, placing.flow.position), snap(box.top - about.top, placing.level.position)
    )
    return _with_curve_1_at(origin, about, layout)


def _with_curve_1_at(origin: Point, about: Box, layout: Layout) -> Layout:
    placing = replace(layout.placing, origins={**layout.placing.origins, "(1)": origin})
    return replace(layout, placing=placing, insets={"(1)": about.shifted(origin.x, origin.y)})
