// A run as it happens. The page asks for the next state only when it has dealt with the last, so
// a slow one sees fewer of them. When the run ends, the page becomes its report.

/**
 * @typedef {object} Exchange
 * @property {number} iteration
 * @property {string} node
 * @property {string} partner empty if there is no single one
 * @property {[number, number]} dots
 * @property {string} choice
 * @property {number} offers
 * @property {[number, number]} values
 * @property {number} delta
 * @property {boolean} declined
 */

/**
 * @typedef {object} State package live's JSON
 * @property {number} version
 * @property {number} sent how many packets there have been to draw
 * @property {boolean} paused
 * @property {number} speed 0 is as fast as possible
 * @property {number[]} speeds
 * @property {Frame} frame
 * @property {Point[]} curve
 * @property {Mark[]} marks
 * @property {Packet[]} packets
 * @property {Exchange[]} exchanges the latest first
 * @property {{stopped: string, recording: Recording, findings: string}} [end]
 */

class LiveRun {
  /** @param {Network} network */
  constructor(network) {
    this.view = new View(network);
    this.traffic = new Traffic();
    this.view.overlay = (map) => this.traffic.draw(map);
    this.pause = element("pause", HTMLButtonElement);
    this.step = element("step", HTMLButtonElement);
    this.speed = element("speed", HTMLSelectElement);
    /** @type {State | undefined} */
    this.state = undefined;
    this.asking = new AbortController();
    this.orders = Promise.resolve();

    this.pause.addEventListener("click", () => this.order({ action: this.state?.paused ? "resume" : "pause" }));
    this.step.addEventListener("click", () => this.order({ action: "step" }));
    this.speed.addEventListener("change", () => this.order({ action: "speed", speed: Number(this.speed.value) }));
    this.view.nodeChoice.addEventListener("change", () => {
      this.asking.abort();
      this.traffic.stories.clear();
      element("exchanges", HTMLElement).replaceChildren();
    });
  }

  /**
   * @param {string} route
   * @param {Record<string, number>} query
   */
  address(route, query = {}) {
    const address = new URL(route + location.search, location.href); // keeps the token
    for (const [name, value] of Object.entries(query)) address.searchParams.set(name, String(value));
    return address;
  }

  /**
   * Sends an order after those before it. If sgg has gone, `follow` says so.
   * @param {{action: string, speed?: number}} order
   */
  order(order) {
    const send = () => fetch(this.address("control"), { method: "POST", body: JSON.stringify(order) });
    this.orders = this.orders.then(send).then(() => {}, () => {});
  }

  async follow() {
    for (let seen = -1; !this.state?.end; ) {
      this.asking = new AbortController();
      const { signal } = this.asking;
      let state;
      try {
        const response = await fetch(this.address("state", { seen, sent: this.state?.sent ?? -1, dot: this.view.selected }), { signal });
        state = /** @type {State} */ (await response.json());
      } catch {
        if (!signal.aborted) return this.lose();
      }
      if (state) this.show(state);
      seen = state?.version ?? -1;
    }
  }

  /** @param {State} state */
  show(state) {
    const [earlier, following] = [this.state, this.view.selected >= 0];
    this.state = state;
    this.listExchanges(state.exchanges);
    if (state.end) return this.finish(state.end);

    if (String(state.speeds) !== String(earlier?.speeds)) {
      this.speed.replaceChildren(...state.speeds.map((speed) => new Option(speed ? `${figures(speed, 6)}×` : "full", String(speed))));
    }
    if (state.speed !== earlier?.speed) this.speed.value = String(state.speed);
    this.pause.disabled = this.step.disabled = this.speed.disabled = false;
    say("pause", state.paused ? "Resume" : "Pause");
    say("status", state.paused ? "Paused" : "Running");
    if (state.paused && state.packets.length > 0 && !following) this.traffic.stories.clear();
    this.traffic.add(state.packets, following || (state.paused && Boolean(earlier?.paused)));
    this.traffic.held = state.paused ? state.exchanges[0]?.dots : undefined;
    this.view.show({ frame: state.frame, trace: [...state.curve, state.frame], marks: state.marks });
  }

  /** @param {Exchange[]} exchanges */
  listExchanges(exchanges) {
    const items = exchanges.map(({ iteration, node, partner, choice, offers, values: [own, other], delta, declined }) => {
      const [item, who] = [document.createElement("li"), document.createElement("b")];
      const spread = Math.abs(own - other);
      let outcome = `${reading(own, spread)} and ${reading(other, spread)} give ${reading(other + delta, spread)}`;
      if (declined) outcome = "declined, as each awaited the other";
      if (choice === "path") outcome = `the route's mean is ${reading(own, spread)}`;
      if (!partner) outcome = `from ${reading(own, this.view.network.high - this.view.network.low)}`;
      who.textContent = partner ? `${node} → ${partner}` : node;
      item.append(`#${iteration} `, who, ` ${choice}${offers ? ` of ${offers}` : ""}: ${outcome}`);
      return item;
    });
    element("exchanges", HTMLElement).replaceChildren(...items);
  }

  /** @param {NonNullable<State["end"]>} end */
  finish({ stopped, recording, findings }) {
    const target = element("findings", HTMLElement);
    target.innerHTML = findings; // escaped by the template that writes a report
    target.hidden = false;
    for (const id of ["pacing", "kinds"]) element(id, HTMLElement).hidden = true;
    this.traffic = new Traffic();
    say("status", `Finished: ${stopped === "stalled" || stopped === "interrupted" ? stopped : `stopped by its ${stopped}`}`);
    replay(this.view, recording, Infinity);
  }

  lose() {
    this.pause.disabled = this.step.disabled = this.speed.disabled = true;
    say("status", "Not connected: sgg has ended, or cannot be reached");
  }
}

new LiveRun(pageData().network).follow();
