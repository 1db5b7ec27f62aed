// Sets labels over the picture, in type that keeps its size at any zoom. All its measures are in px.

const AROUND = [[1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0], [0, -1], [0, 1]];
// How far from its point a label may stand. Unless it is near, it is tied there by a leader.
const [NEAR_ONLY, ON_A_LEADER] = [[4], [16, 34, 60, 90]];
const REACHES = [...NEAR_ONLY, ...ON_A_LEADER];
// Lines closer than this cannot be told apart by a leader.
const APART = 8;

const measured = new Map();
const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
const square = ([x, y], half) => ({ x: x - half, y: y - half, width: 2 * half, height: 2 * half });

class Lettering {
  // No label covers one of the `dots`, nor if it can help it any of the points of the `lines`.
  constructor(element, size, dots, lines) {
    Object.assign(this, { element, size, leaders: [], html: [] });
    this.taken = dots.map((dot) => square(dot, 3.5));
    this.lines = lines.map((point) => square(point, 1));
  }

  // Beside one of the `anchors`, the earlier the better. Unless it `matters`, it gives way. Tells whether it was set.
  beside(label, anchors, reaches, matters) {
    const [width, height] = this.measure(label);
    let best = null;
    for (const reach of reaches) {
      for (const anchor of anchors) {
        for (const [across, down] of AROUND) {
          const [x, y] = [anchor[0] + across * (reach + width / 2), anchor[1] + down * (reach + height / 2)];
          const box = { x: x - width / 2, y: y - height / 2, width, height };
          const cost = this.isFree(box) ? reach / 4 + this.lines.filter((point) => overlap(box, point)).length : Infinity;
          if (cost < (best?.cost ?? Infinity)) best = { box, cost, anchor, reach };
        }
        if (best?.cost <= reach / 4) break;
      }
      if (best?.cost <= reach / 4 + 4) break;
    }
    if (!best || (!matters && best.cost > 2)) return false;
    const { box, anchor, reach } = best;
    if (reach > REACHES[0]) this.leaders.push([anchor, [clamped(anchor[0], box.x, box.x + width), clamped(anchor[1], box.y, box.y + height)]]);
    this.set(label, box);
    return true;
  }

  // For one line of a fan: its leader ends where the `rivals` are well away, and it stands clear of them too.
  amongRivals(label, anchors, rivals) {
    const room = (anchor) => Math.min(3 * APART, ...rivals.map((point) => distance(anchor, point)));
    const ranked = anchors.map((anchor) => [room(anchor), anchor]).sort((a, b) => b[0] - a[0]);
    const clear = ranked.filter(([px]) => px >= Math.min(APART, ranked[0][0])).map(([, anchor]) => anchor);
    const { lines } = this;
    this.lines = [...lines, ...[...rivals, ...anchors].map((point) => square(point, 1))];
    this.beside(label, clear.slice(0, 8), ON_A_LEADER, true);
    this.lines = lines;
  }

  // A numeral stands at the end of its tick, which points the way given, or else nowhere.
  numeral(text, [x, y], [across, down]) {
    const label = { text, style: "numeral" };
    const [width, height] = this.measure(label);
    const box = { x: x + across * (2 + width / 2) - width / 2, y: y + down * (1 + height / 2) - height / 2, width, height };
    if (this.isFree(box) && !this.lines.some((point) => overlap(box, point))) this.set(label, box);
  }

  isFree(box) {
    const isInside = box.x >= 0 && box.y >= 0 && box.x + box.width <= this.size[0] && box.y + box.height <= this.size[1];
    return isInside && !this.taken.some((other) => overlap(box, other));
  }

  set({ text, style }, box) {
    this.taken.push(box);
    this.html.push(`<span class="label ${style}" style="left:${box.x}px;top:${box.y}px">${text}</span>`);
  }

  measure({ text, style }) {
    const html = `<span class="label ${style}">${text}</span>`;
    if (!measured.has(html)) {
      this.element.innerHTML = html;
      const { width, height } = this.element.firstChild.getBoundingClientRect();
      measured.set(html, [width, height]);
    }
    return measured.get(html);
  }

  finish() {
    this.element.innerHTML = this.html.join("");
  }
}
