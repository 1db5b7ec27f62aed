// The tour: the surge, a point as a state, then each prepared curve in turn.

const tour = {
  card: 0,
  vertex: 0,
  timer: null,

  show() {
    const card = lesson.tour[this.card];
    say("card-place", `${this.card + 1} / ${lesson.tour.length}`);
    say("card-title", card.title);
    say("card-text", card.text);
    this.putPlantFirst(this.card === 0);
    clearInterval(this.timer);
    this.vertex = 0;
    this.draw();
    // The whole run takes about twelve seconds.
    const stride = Math.ceil(lastSegment / 200);
    const advance = () => this.draw((this.vertex = (this.vertex + stride) % (lastSegment + 1)));
    if (card.plays) this.timer = setInterval(advance, (12000 * stride) / lastSegment);
  },

  // The plant has the sheet's place until the sheet has been explained.
  putPlantFirst(isFirst) {
    byId("sheet").hidden = isFirst;
    if (isFirst) byId("sheet").before(byId("plant"));
    else byId("chronicle").before(byId("plant"));
  },

  draw() {
    const card = lesson.tour[this.card];
    showPlant(card.plays ? this.vertex : lesson.chapters[0].segment - 1);
    if (!this.card) return;
    const layersOf = (cards) => cards.flatMap((each) => each.layers);
    const seen = card.isAlone ? [] : layersOf(lesson.tour.slice(0, this.card + 1));
    // A card's example has an αα′ of its own.
    const superseded = card.marks.length ? ["moving-axis"] : [];
    screen.show({
      ...card,
      needs: [...card.needs, ...needsOf(card.marks)],
      ink: card.ink || "#555",
      marks: card.plays ? this.state() : card.marks,
      hidden: [...layersOf(lesson.tour).filter((layer) => !seen.includes(layer)), ...superseded],
    });
  },

  // The present point, read on both axes.
  state() {
    const point = lesson.lines[0][this.vertex];
    const [x, y] = lesson.origin;
    const guide = { kind: "dashed", points: [[x, point[1]], point, [point[0], y]], ink: "#555", faint: true };
    const lines = lineUpTo(this.vertex);
    return [...lines.map((line) => ({ ...line, faint: true })), guide, ...lines.map(tipOf)];
  },

  leave() {
    clearInterval(this.timer);
    this.putPlantFirst(false);
  },

  turn(by) {
    if (this.card + by === lesson.tour.length) return setMode("follow");
    this.card = Math.max(0, this.card + by);
    this.show();
    toTheTop();
  },

  onKey({ key }) {
    if (key === "ArrowRight" || key === "ArrowLeft") return () => this.turn(key === "ArrowRight" ? 1 : -1);
  },
};

byId("previous-card").onclick = () => tour.turn(-1);
byId("next-card").onclick = () => tour.turn(1);
