"""The text of the title block: the data, with assumed values marked, the scales and the results."""

from epure.case import HISTORICAL
from epure.drawing.title_block import Section, title_block
from epure.views.case_words import short
from epure.views.parts import views_of
from epure.views.plate.carried import carried_section
from epure.views.plate.drawing_board import DrawingBoard
from epure.wording import Words

_MOST_STAGES_LISTED = 5
_REMARKS = {
    "randens-overflow": ["fitted_weir"],
    "randens-differential": ["figure_8"],
    "passy-diosaz": ["reversed_intakes"],
    "v-tunnel": ["fictitious"],
}


def fill_title_block(
    board: DrawingBoard, results: Section | None, notes: list[Words], subtitle: Words = ()
) -> None:
    say, case, views = board.say, board.case, views_of(board)
    if case.historical and not subtitle:
        subtitle = say("block.subtitle_historical", number=HISTORICAL.index(case.historical) + 1)
    if len(case.plant.tanks) > 1:
        count, name = str(len(case.plant.tanks)), short(board.tank.name)
        sheet = say("network.sheet", number=str(board.number), count=count, name=name)
        subtitle = say("network.subtitle", sheet=sheet, words=subtitle or say("block.subtitle"))
    sections = [
        Section(say(heading), [row for view in views if view.heading == heading for row in view.data()])
        for heading in dict.fromkeys(view.heading for view in views)
    ]
    sections += [carried_section(board), _method(board), *([results] if results else [])]
    sections.append(Section(say("block.notes"), [*_start(board), *_assumptions(board), *notes]))
    title_block(board.page, say, board.title, subtitle or say("block.subtitle"), sections)


def results_of(board: DrawingBoard) -> Section:
    say, result = board.say, board.construction
    rows = []
    for index, well in enumerate(board.tank.wells):
        for key, n in (("highest", 0), ("lowest", 2)):
            level, time = result.well_extremes[index][n : n + 2]
            row = say(
                f"plate.{key}",
                prime=well.prime,
                level=board.level_reached(level, time),
                time=say.rounded(time),
            )
            if result.fine:
                row = say(
                    "block.and_fine",
                    hand=row,
                    level=board.level_reached(*result.fine.well_extremes[index][n : n + 2]),
                )
            rows.append(row)
    rows += [row for view in views_of(board) for row in view.results()]
    if (period := (result.fine or result).period) and len(result.tanks) == 1:
        rows.append(
            board.by_finest_steps(say("block.period", period=say.rounded(period, 3) + board.value.rests_on()))
        )
    if result.status != "ok":
        row = say(f"plate.{result.status}", time=say.rounded(result.stopped_at))
        stop = result.fair_copy.lines.stop
        if stop and stop.outcome == result.status and not board.line.stop:
            row = say("network.elsewhere", name=short(board.case.plant.tanks[stop.sheet].name), words=row)
        rows.append(row)
    for lack in (each for each in result.shortfalls if each.tank == board.tank.name):
        reached, metres = board.level_reached(lack.level), board.level_reached(lack.metres)
        rows.append(say(f"block.short_{lack.limit}", level=reached, metres=metres))
    return Section(say("block.results"), rows)


def method_notes(board: DrawingBoard) -> list[Words]:
    notes = list(dict.fromkeys(note for view in views_of(board) for note in view.notes()))
    if board.sheet.volume_lines.origin.distance(board.sheet.origin):
        notes.append(
            board.say("block.pivot_moved" if board.plane.holds(board.sheet.origin) else "block.origin_off")
        )
    return notes


def _method(board: DrawingBoard) -> Section:
    say, settings, given = board.say, board.settings, board.case.event.steps
    scales = board.construction.scales
    rows = [say("block.scales_main", level=scales["level"], flow=scales["flow"])]
    rows.append(say("block.scales_other", volume=scales["volume"], time=scales["time"]))
    if not board.sheet.placing.one_volume_scale:
        rows += [say("block.scale_riser", volume=well.scale.per_cm) for well in board.sheet.wells[:-1]]
    rows.append(say(f"block.{settings.method}", error=settings.eye_error, seed=str(settings.seed)))
    if settings.pencil:
        rows.append(say("block.pencil", error=settings.pencil, seed=str(settings.seed)))
    if board.task:
        used = dict.fromkeys(say.rounded(step.dt, 3) for step in board.line.steps[: board.task])
        steps = [say("block.first_stage", dt=dt) for dt in used]
    elif settings.dt is None and 1 < len(given) <= _MOST_STAGES_LISTED:
        steps = [say("block.first_stage", dt=board.value(given[0][1], "run.dt"))]
        steps += [
            say("block.stage", dt=board.value(dt, "run.dt"), start=board.value(t, "run.steps"))
            for t, dt in given[1:]
        ]
    else:
        steps = [say("block.first_stage", dt=dt) for dt in sorted(board.regular_steps)[:12]]
    rows.append(say("block.steps", steps=say.listed(steps)))
    count = board.task or len(board.line.steps)
    end = float(board.construction.t[count])
    duration = say.rounded(end, 5) if board.task else board.value(end, "run.duration", 6)
    rows.append(say("block.duration", duration=duration, count=count))
    return Section(say(f"block.{board.layout.sheet}_sheet", paper=settings.paper.name), rows)


def _start(board: DrawingBoard) -> list[Words]:
    if not board.site.off_rest:
        return []
    line = board.construction
    level, flow = board.value(line.level[0], "start.level"), board.value(line.flow[0], "start.flow")
    return [board.say("block.off_rest", level=level, flow=flow)]


def _assumptions(board: DrawingBoard) -> list[Words]:
    case, say = board.case, board.say
    if case.historical:
        remarks = _REMARKS.get(case.historical, ())
        return [
            say("block.assumed_historical"),
            *(say(f"cases.{key}") for key in remarks),
            say("block.forerunners"),
        ]
    return board.value.remarks()
