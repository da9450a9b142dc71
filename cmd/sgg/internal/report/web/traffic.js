// Packets crossing the map. On ideal links an iteration takes no time at all, so each is played
// out as a story: its probes, then its offers, its exchange and the reply.
/* exported Traffic */

/**
 * @typedef {object} Packet
 * @property {string} kind
 * @property {number} from
 * @property {number} to
 * @property {number} origin the dot whose iteration it belongs to
 * @property {boolean} [lost]
 */

/** @typedef {{packet: Packet, start: number}} Flight */

const flightMilliseconds = 300;
const maxBacklogMilliseconds = 5000;
const maxStories = 6;
const maxFlightsInStory = 400;
/** @type {Record<string, string | undefined>} */
const kindColours = { probe: "probe", offer: "offer", exchange: "ink", reply: "accent", route: "ink", route_reply: "accent" };
const answers = ["offer", "reply", "route_reply"];

class Traffic {
  constructor() {
    /** @type {Map<number, Flight[]>} by origin */
    this.stories = new Map();
    /** @type {Set<string>} */
    this.kinds = new Set();
    this.lastBegun = 0;
    /** @type {[number, number] | undefined} the dots of an exchange to hold on the map */
    this.held = undefined;
    this.stillness = matchMedia("(prefers-reduced-motion: reduce)");
  }

  /**
   * Takes in as many iterations as the eye can follow, and drops the rest.
   * @param {Packet[]} packets
   * @param {boolean} every whether to take those that follow closely on another
   */
  add(packets, every) {
    const now = performance.now();
    this.retire(now);
    if (this.stillness.matches) return;
    for (const packet of packets) {
      let story = this.stories.get(packet.origin);
      if (!story) {
        const due = !answers.includes(packet.kind) && this.stories.size < maxStories && now - this.lastBegun > (4 * flightMilliseconds) / maxStories;
        if (!due && !(every && this.stories.size < 10 * maxStories)) continue;
        this.stories.set(packet.origin, (story = []));
        this.lastBegun = now;
      }
      const before = story.at(-1);
      const beginsAnother = before && answers.includes(before.packet.kind) && packet.kind === story[0].packet.kind;
      const isBehind = before && before.start > now + maxBacklogMilliseconds;
      if (story.length >= maxFlightsInStory || isBehind || (beginsAnother && !every)) continue;
      const follows = before && (before.packet.kind !== packet.kind || before.packet.to === packet.from);
      story.push({ packet, start: Math.max(now, (before?.start ?? 0) + (follows ? flightMilliseconds : 0)) });
      this.explain(packet.kind);
    }
  }

  /** @param {number} now */
  retire(now) {
    for (const [origin, story] of this.stories) {
      if (story[story.length - 1].start + flightMilliseconds < now) this.stories.delete(origin);
    }
  }

  /** @param {string} kind */
  explain(kind) {
    if (this.kinds.has(kind)) return;
    const key = element("kinds", HTMLElement);
    if (this.kinds.size === 0) key.append("Slowed down, and a sample when they are many.");
    this.kinds.add(kind);
    const [entry, swatch] = [document.createElement("span"), document.createElement("i")];
    swatch.style.background = `var(--${kindColours[kind] ?? "other"})`;
    entry.append(swatch, kind.replace("_", " "));
    key.lastChild?.before(entry, " ");
  }

  /**
   * @param {NetworkMap} map
   * @returns {boolean} whether anything is still to move
   */
  draw(map) {
    const now = performance.now();
    this.retire(now);
    if (this.held) drawHeld(map, this.held);
    for (const story of this.stories.values()) {
      for (const { packet, start } of story) {
        const progress = (now - start) / flightMilliseconds;
        if (progress >= 0 && progress <= 1) drawFlight(map, packet, progress);
      }
    }
    return this.stories.size > 0;
  }
}

/**
 * A lost packet turns red, and gets half way.
 * @param {NetworkMap} map
 * @param {Packet} packet
 * @param {number} progress from 0 to 1
 */
function drawFlight({ pen, at }, { kind, from, to, lost }, progress) {
  const reach = lost ? progress / 2 : progress;
  const [x, y] = [0, 1].map((axis) => at[from][axis] + (at[to][axis] - at[from][axis]) * reach);
  const slight = kind === "probe" || kind === "offer" || kind === "heartbeat";
  pen.strokeStyle = pen.fillStyle = themeColour(lost ? "fault" : (kindColours[kind] ?? "other"));
  pen.lineWidth = slight ? 1 : 2.5;
  pen.globalAlpha = slight ? 0.5 : 0.8;
  pen.beginPath();
  pen.moveTo(...at[from]);
  pen.lineTo(x, y);
  pen.stroke();
  pen.globalAlpha = 1;
  pen.beginPath();
  pen.arc(x, y, slight ? 2.4 : 4, 0, 2 * Math.PI);
  pen.fill();
}

/**
 * @param {NetworkMap} map
 * @param {[number, number]} dots either is -1 if it is not drawn
 */
function drawHeld({ pen, at, radius }, dots) {
  const ends = dots.filter((dot) => dot >= 0).map((dot) => at[dot]);
  pen.strokeStyle = themeColour("ink");
  pen.lineWidth = 2.5;
  pen.beginPath();
  ends.forEach(([x, y], end) => {
    const [otherX, otherY] = ends[ends.length - 1 - end];
    const toward = Math.atan2(otherY - y, otherX - x);
    pen.arc(x, y, radius + 1, toward, toward + 2 * Math.PI);
  });
  pen.stroke();
}
