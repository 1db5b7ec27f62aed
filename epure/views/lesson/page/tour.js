// The tour: the surge, a point as a state, then each prepared curve in turn.

const tour = {
  card: 0,
  vertex: 0,
  timer: null,

  show() {
    const card = replay.tour[this.card];
    byId("card-place").textContent = `${this.card + 1} / ${replay.tour.length}`;
    say("card-title", card.title);
    say("card-text", card.text);
    this.reveal(card);
    this.putPlantFirst(this.card === 0);
    clearInterval(this.timer);
    this.vertex = 0;
    this.draw();
    // The whole run takes about twelve seconds.
    const stride = Math.ceil(lastSegment / 200);
    const advance = () => this.draw((this.vertex = (this.vertex + stride) % (lastSegment + 1)));
    if (card.plays) this.timer = setInterval(advance, (12000 * stride) / lastSegment);
  },

  // Curves that are still to come are hidden, and the present one is plotted in its colour.
  reveal(card) {
    const seen = replay.tour.slice(0, this.card + 1).flatMap((each) => each.layers ?? []);
    for (const name of replay.tour.flatMap((each) => each.layers ?? [])) {
      for (const layer of [byId(name), byId(`${name}-text`)].filter(Boolean)) {
        const isPresent = card?.ink && card.layers.includes(name);
        const state = isPresent ? "plotted" : !seen.includes(name) && name !== "axes" ? "later" : card?.ink ? "earlier" : "";
        layer.setAttribute("class", card ? state : "");
        if (isPresent) layer.style.setProperty("--own", card.ink);
      }
    }
  },

  // The plant has the sheet's place until the sheet has been explained.
  putPlantFirst(isFirst) {
    byId("sheet").hidden = isFirst;
    if (isFirst) byId("sheet").before(byId("plant"));
    else byId("side").append(byId("plant"));
  },

  draw() {
    const card = replay.tour[this.card];
    const boxes = card.ink ? card.layers.map(byId).filter(Boolean).map((layer) => layer.getBBox()) : [];
    clear(boxes.flatMap(({ x, y, width, height }) => [[x, y], [x + width, y + height]]));
    showPlant(this.vertex);
    if (!card.plays) return;
    const [[x, y], [left, top, right, bottom]] = [replay.lines[0][this.vertex], replay.plane];
    const [axisX, axisY] = [Math.min(Math.max(replay.origin[0], left), right), Math.min(Math.max(replay.origin[1], top), bottom)];
    drawLines(this.vertex);
    stroke(`M${x} ${y}h0`, "spot");
    if (card.layers) stroke(`M${axisX} ${y}H${x}V${axisY}`, "guide");
  },

  leave() {
    clearInterval(this.timer);
    this.reveal(null);
    this.putPlantFirst(false);
  },

  turn(by) {
    if (this.card + by === replay.tour.length) return setMode("follow");
    this.card = Math.max(0, this.card + by);
    this.show();
  },

  onKey({ key }) {
    if (key === "ArrowRight" || key === "ArrowLeft") return () => this.turn(key === "ArrowRight" ? 1 : -1);
  },
};

byId("previous-card").onclick = () => tour.turn(-1);
byId("next-card").onclick = () => tour.turn(1);
