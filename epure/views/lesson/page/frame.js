// Frames the parts of the sheet that a picture needs. Where they lie far apart, strips of sheet are cut out
// between them, as in a draughtsman's broken view. What is left keeps one scale, and stays in line.

const [MARGIN_PX, CUT_PX, MOST_CUTS] = [30, 10, 2];
const CLOSEST_PX_PER_MM = 10;
// A cut must enlarge the picture by this much to be worth its trouble.
const WORTH_A_CUT = 1.3;

const boxOf = (...points) => [Math.min, Math.max].map((pick) => [0, 1].map((axis) => pick(...points.map((point) => point[axis]))));

// The boxes that must be in view, and uncut, for these marks. A vertical or a horizontal may be cut.
function needsOf(marks) {
  const slants = ({ points: [start, end] }) => start[0] !== end[0] && start[1] !== end[1];
  const isNeeded = (mark) => ["dot", "arrow", "model"].includes(mark.kind) || (mark.kind === "line" && slants(mark));
  return marks.filter(isNeeded).map(({ points }) => boxOf(...points));
}

// The stretches along one axis that the boxes cover, once all but the widest gaps are closed.
function stretches(boxes, axis, cuts) {
  const joined = [];
  for (const [low, high] of boxes.map((box) => [box[0][axis], box[1][axis]]).sort((a, b) => a[0] - b[0])) {
    if (joined.length && low <= joined.at(-1)[1]) joined.at(-1)[1] = Math.max(joined.at(-1)[1], high);
    else joined.push([low, high]);
  }
  while (joined.length > cuts + 1) {
    const gaps = joined.slice(1).map(([low], n) => low - joined[n][1]);
    const narrowest = gaps.indexOf(Math.min(...gaps));
    joined.splice(narrowest, 2, [joined[narrowest][0], joined[narrowest + 1][1]]);
  }
  return joined;
}

const covered = (parts) => parts.reduce((sum, [low, high]) => sum + high - low, 0);
const roomIn = (pixels, parts) => pixels - (parts.length - 1) * CUT_PX;
const fitting = (pixels, parts) =>
  Math.min(CLOSEST_PX_PER_MM, Math.max(1, roomIn(pixels, parts) - 2 * MARGIN_PX * parts.length) / covered(parts));

class Frame {
  constructor(boxes, size, mostCuts = MOST_CUTS) {
    const choices = [0, 1].map((axis) => Array.from({ length: mostCuts + 1 }, (_, cuts) => stretches(boxes, axis, cuts)));
    const best = Math.min(...choices.map((each, axis) => Math.max(...each.map((parts) => fitting(size[axis], parts)))));
    const chosen = choices.map((each, axis) => each.find((parts) => fitting(size[axis], parts) * WORTH_A_CUT >= best));
    this.size = size;
    this.scale = Math.min(...chosen.map((parts, axis) => fitting(size[axis], parts)));
    const fewest = choices.map((each, axis) => each.find((parts) => fitting(size[axis], parts) >= this.scale));
    this.bands = fewest.map((parts, axis) => this.banded(parts, size[axis]));
  }

  // Each band shows from `low` to `high` mm, and begins `from` px from the left or the bottom.
  banded(parts, pixels) {
    const spare = (roomIn(pixels, parts) / this.scale - covered(parts)) / (2 * parts.length);
    let from = 0;
    return parts.map(([low, high]) => {
      const band = { low: low - spare, high: high + spare, from, pixels: (high - low + 2 * spare) * this.scale };
      from += band.pixels + CUT_PX;
      return band;
    });
  }

  // In px from the top left; null if the place is out of view.
  onScreen(place) {
    const [x, y] = this.bands.map((bands, axis) => {
      const band = bands.find(({ low, high }) => low <= place[axis] && place[axis] <= high);
      return band ? band.from + (place[axis] - band.low) * this.scale : null;
    });
    return x === null || y === null ? null : [x, this.size[1] - y];
  }

  onSheet([x, y]) {
    return [x, this.size[1] - y].map((pixel, axis) => {
      const band = this.bands[axis].findLast(({ from }) => from - CUT_PX / 2 <= pixel) ?? this.bands[axis][0];
      return clamped(band.low + (pixel - band.from) / this.scale, band.low, band.high);
    });
  }

  // The place itself if it is in view, or else the nearest that is, going on the `way` that it was moving.
  inView(place, way) {
    return this.bands.map((bands, axis) => {
      const mm = place[axis];
      const band = way[axis] < 0 ? (bands.findLast(({ low }) => low <= mm) ?? bands[0]) : (bands.find(({ high }) => high >= mm) ?? bands.at(-1));
      return clamped(mm, band.low, band.high);
    });
  }

  // Points a few px apart along what shows of a polyline.
  along(points, apart) {
    return points.slice(1).flatMap((end, n) => {
      const start = points[n];
      const count = clamped(Math.ceil((distance(start, end) * this.scale) / apart), 1, 1500);
      const between = (k) => start.map((mm, axis) => mm + ((end[axis] - mm) * k) / count);
      return Array.from({ length: count + 1 }, (_, k) => this.onScreen(between(k))).filter(Boolean);
    });
  }
}
