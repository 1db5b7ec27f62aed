"""Which line or point a label belongs to: the one its leader ends on, or else the one it stands beside."""

import numpy as np
import shapely

from tests.student.fault import Fault

BESIDE = 2.0  # mm of paper between a label and its line, at most
CLEARLY = 0.3  # mm by which the right line must be nearer than any other
SHORT = 0.5  # mm by which a leader may stop short
PARALLEL = np.cos(np.radians(8))


def tips(label, leaders):
    """The far end of each hairline that starts at the label, produced a little."""
    found = []
    for leader in leaders:
        if leader.shape.dwithin(label.box, 1.2):
            gaps = shapely.distance(label.box, shapely.points(leader.ends))
            near, far = leader.ends[gaps.argsort()]
            if gaps.min() < 1.2:
                beyond = far + (far - near) * SHORT / leader.shape.length
                # A leader starts short of its own label, and points at it.
                aim = label.box.distance(shapely.LineString([near, near + 4 * (far - beyond)]))
                found.append((gaps.min() + 2 * aim, shapely.LineString([far, beyond])))
    return [tip for _, tip in sorted(found, key=lambda each: each[0])]


def lines_of(label, lines, leaders):
    """The lines that the label may belong to. There should be one."""
    if abs(label.along[1]) < 1e-6:
        for tip in tips(label, leaders):
            if touched := [line for line in lines if line.shape.dwithin(tip, 0.02)]:
                gaps = {line: line.distance(tip.coords[0]) for line in touched}
                return _nearest(gaps, 0.02)
    gaps = {
        line: line.distance(label.centre)
        for line in lines
        if line.shape.dwithin(label.box, BESIDE) and abs(line.heading(label.centre) @ label.along) > PARALLEL
    }
    return _nearest(gaps, CLEARLY)


def _nearest(gaps, margin):
    """Lines within a pen's width of one another are one to the eye."""
    kept = []
    for line in sorted(gaps, key=gaps.get):
        apart = all(max(map(other.distance, line.points)) > line.pen for other in kept)
        if apart and gaps[line] < min(gaps.values()) + margin:
            kept.append(line)
    return kept


def line_of(label, rivals, lines, leaders):
    """Between two lines, a label belongs to the one that no rival label has clearly taken."""
    found = lines_of(label, lines, leaders)
    if len(found) > 1:
        claims = [lines_of(rival, lines, leaders) for rival in rivals if rival.words != label.words]
        found = [line for line in found if [line] not in claims]
        if len(found) != 1:
            raise Fault(f"the label “{label.words}” may belong to either of two lines")
    if not found:
        raise Fault(f"the label “{label.words}” stands by no line")
    return found[0]


def _pointed_at(label, rings, leaders):
    for tip in tips(label, leaders):
        centre, radius = min(rings, key=lambda ring: tip.distance(shapely.Point(ring[0])))
        if tip.distance(shapely.Point(centre)) < radius + SHORT:
            return centre
    return None


def point_of(label, rivals, rings, leaders):
    taken = [_pointed_at(rival, rings, leaders) for rival in rivals if rival is not label]
    free = [ring for ring in rings if not any(ring[0] is centre for centre in taken)]
    if (centre := _pointed_at(label, free, leaders)) is not None:
        return centre
    centre, _ = min(free, key=lambda ring: label.box.distance(shapely.Point(ring[0])) - ring[1])
    if label.box.distance(shapely.Point(centre)) > 2 * BESIDE:
        raise Fault(f"the label “{label.words}” stands by no point")
    return centre
