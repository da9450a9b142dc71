// One moment of a run on the page: the map, the counters, the curve and the selected node.
// A report and a live run differ only in where the moments come from.
/* exported View */

/** @typedef {{frame: Frame, trace: Point[], marks: Mark[]}} Moment */

const outageKeys = { partition: "Dashed red links are cut by a partition.", crash: "A cross is a node that is down." };

class View {
  /** @param {Network} network */
  constructor(network) {
    this.network = network;
    this.map = new NetworkMap(element("map", HTMLCanvasElement), network);
    this.nodeChoice = element("node", HTMLSelectElement);
    this.colourChoice = element("colour", HTMLSelectElement);
    this.axisChoice = element("axis", HTMLSelectElement);
    /** @type {Moment | undefined} */
    this.moment = undefined;
    /** @type {Recording | undefined} known once the run is over */
    this.recording = undefined;
    /** @type {Picture | undefined} */
    this.picture = undefined;
    /** @type {(map: NetworkMap) => boolean} draws over the map, and says whether it is still moving */
    this.overlay = () => false;
    this.paintRequested = false;
    this.curveIsStale = true;

    network.names.forEach((name, dot) => this.nodeChoice.add(new Option(name, String(dot))));
    for (const choice of [this.nodeChoice, this.colourChoice, this.axisChoice]) choice.addEventListener("change", () => this.refresh());
    const { canvas } = this.map;
    canvas.addEventListener("click", (event) => this.select(this.map.dotAt(event.offsetX, event.offsetY)));
    canvas.addEventListener("pointermove", (event) => {
      const dot = this.map.dotAt(event.offsetX, event.offsetY);
      canvas.title = network.names[dot] ?? "";
      canvas.style.cursor = dot < 0 ? "" : "pointer";
    });
    element("findings", HTMLElement).addEventListener("click", ({ target }) => {
      if (!(target instanceof HTMLButtonElement)) return;
      this.select(Number(target.value));
      canvas.scrollIntoView({ block: "nearest" });
    });
    const resizes = new ResizeObserver(() => this.paintSoon(true));
    for (const id of ["map", "curve"]) resizes.observe(element(id, Element).parentElement ?? document.body);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.paintSoon(true));
  }

  get selected() {
    return Number(this.nodeChoice.value);
  }

  /** @param {number} dot */
  select(dot) {
    this.nodeChoice.value = String(dot);
    this.nodeChoice.dispatchEvent(new Event("change"));
  }

  /** @param {Moment} moment */
  show(moment) {
    this.moment = moment;
    this.refresh();
  }

  refresh() {
    if (!this.moment) return;
    const { frame, marks, trace } = this.moment;
    say("error", figures(frame.error, 3));
    say("time", seconds(frame.time));
    for (const count of /** @type {const} */ (["iterations", "transmissions", "packets", "alive"])) say(count, grouped(frame[count]));

    const values = valuesOf(frame);
    const [scale, shown] = this.scaleFor(values);
    const colours = Array.from(shown, (value) => (Number.isNaN(value) ? undefined : scale.colourOf(value)));
    this.picture = { colours, cuts: cutsAt(marks, frame), selected: this.selected };
    drawKey(scale);
    say("outages", Object.entries(outageKeys).flatMap(([type, key]) => (marks.some((mark) => mark.type === type) ? [key] : [])).join(" "));
    const [marked, faults] = [marks.reduce((sum, mark) => sum + mark.faults, 0), trace[trace.length - 1].faults];
    say("unmarked", marked < faults ? `Only the first ${grouped(marked)} of ${grouped(faults)} faults are marked.` : "");
    say("facts", this.describe(values));
    this.paintSoon(true);
  }

  /**
   * @param {Float64Array} values
   * @returns {[Scale, Float64Array]} the scale, and what it measures
   */
  scaleFor(values) {
    const choice = this.colourChoice.value;
    if (this.recording && (choice === "sent" || choice === "received")) {
      const counts = this.recording[choice];
      return [loadScale(counts, `${choice === "sent" ? "transmissions" : "packets"} in the whole run`), Float64Array.from(counts)];
    }
    const [low, high] = rangeOf(values);
    if (choice === "stretched" && low <= high) return [valueScale(low, low + (high - low) / 2, high, ""), values];
    return [valueScale(this.network.low, this.network.mean, this.network.high, "mean "), values];
  }

  /** @param {Float64Array} values */
  describe(values) {
    const dot = this.selected;
    if (dot < 0) return "Click a node, or choose one here.";
    const [low, high] = rangeOf(values);
    const facts = [Number.isNaN(values[dot]) ? "Down" : `Value ${reading(values[dot], high - low)}`, counted(this.network.degrees[dot], "neighbour")];
    if (this.recording) {
      facts.push(`in the whole run it sent ${counted(this.recording.sent[dot], "transmission")} and received ${counted(this.recording.received[dot], "packet")}`);
    }
    return `${facts.join("; ")}.`;
  }

  /**
   * Paints at the browser's next frame, however many moments come before it.
   * @param {boolean} withCurve
   */
  paintSoon(withCurve) {
    this.curveIsStale ||= withCurve;
    if (this.paintRequested) return;
    this.paintRequested = true;
    requestAnimationFrame(() => {
      this.paintRequested = false;
      if (!this.moment || !this.picture) return;
      this.map.draw(this.picture, (map) => this.overlay(map) && this.paintSoon(false));
      if (!this.curveIsStale) return;
      this.curveIsStale = false;
      const { frame, trace, marks } = this.moment;
      const axis = /** @type {Axis} */ (this.axisChoice.value);
      drawCurve(element("curve", SVGSVGElement), { trace, marks, now: frame, axis, target: this.network.target, growing: !this.recording });
    });
  }
}

/**
 * The least and the greatest value of the dots that are up.
 * @param {Float64Array} values
 */
function rangeOf(values) {
  const alive = values.filter((value) => !Number.isNaN(value));
  return [Math.min(...alive), Math.max(...alive)];
}

/**
 * The partitions in force.
 * @param {Mark[]} marks
 * @param {Point} now
 */
function cutsAt(marks, now) {
  /** @type {string[]} */
  const cuts = [];
  for (const { time, type, inside } of marks) {
    if (!inside || time > now.time) continue;
    if (type === "partition") cuts.push(inside);
    else if (cuts.includes(inside)) cuts.splice(cuts.indexOf(inside), 1);
  }
  return cuts;
}

/** @param {Scale} scale */
function drawKey({ ramp, labels }) {
  const pen = /** @type {CanvasRenderingContext2D} */ (element("ramp", HTMLCanvasElement).getContext("2d"));
  for (let x = 0; x < pen.canvas.width; x++) {
    pen.fillStyle = ramp[Math.round((x / (pen.canvas.width - 1)) * (ramp.length - 1))];
    pen.fillRect(x, 0, 1, 1);
  }
  ["low", "middle", "high"].forEach((id, i) => say(id, labels[i]));
}
