// Where the dots are and which are linked, in a network that moves.
/* exported layoutOf, layoutBetween, linksIn, pairOf, placesOf, mostTrails */

/**
 * @typedef {object} Layout
 * @property {[number, number][]} [places] in the unit square, unless the dots stand still
 * @property {[number, number][]} [trail] where the dots were a little earlier
 * @property {Uint8Array} absent a bit for each dot
 * @property {Map<number, number>} links the strength of each pair's line, which is 1 if the link is up
 * @property {number} up how many links are
 */

const endedStrength = 0.25;
/** More dots than this have no tails. */
const mostTrails = 1000;

/**
 * @param {number} a
 * @param {number} b
 */
function pairOf(a, b) {
  return Math.min(a, b) + (Math.max(a, b) << 16);
}

/**
 * The two dots and the strength of each link.
 * @param {Layout} layout
 */
function linksIn({ links }) {
  return Array.from(links, ([pair, strength]) => [pair & 0xffff, pair >> 16, strength]);
}

/**
 * @param {Frame} frame
 * @returns {[number, number][] | undefined}
 */
function placesOf({ places }) {
  if (!places) return undefined;
  const packed = new Uint16Array(bytesOf(places).buffer);
  return Array.from({ length: packed.length / 2 }, (_, dot) => [packed[2 * dot] / 0xffff, packed[2 * dot + 1] / 0xffff]);
}

/**
 * @param {Frame} frame
 * @param {Frame} earlier the one to which the tails reach back
 * @returns {Layout}
 */
function layoutOf(frame, earlier) {
  const [up, ended] = [frame.links, frame.ended].map((packed) => new Uint32Array(bytesOf(packed ?? "").buffer));
  const links = new Map();
  for (const pair of ended) links.set(pair, endedStrength);
  for (const pair of up) links.set(pair, 1);
  const places = placesOf(frame);
  const trail = places && places.length <= mostTrails ? placesOf(earlier) : undefined;
  return { places, trail, links, up: up.length, absent: bytesOf(frame.absent ?? "") };
}

/**
 * Between two frames the dots go in straight lines, and links fade in and out.
 * @param {Layout} from
 * @param {Layout} to
 * @param {number} share of the way
 * @returns {Layout}
 */
function layoutBetween(from, to, share) {
  const mix = (/** @type {number} */ a, /** @type {number} */ b) => a + (b - a) * share;
  /** @type {(key: "places" | "trail") => [number, number][] | undefined} */
  const mixPlaces = (key) => from[key]?.map(([x, y], dot) => [mix(x, to[key]?.[dot][0] ?? x), mix(y, to[key]?.[dot][1] ?? y)]);
  const links = new Map();
  for (const pair of [...from.links.keys(), ...to.links.keys()]) links.set(pair, mix(from.links.get(pair) ?? 0, to.links.get(pair) ?? 0));
  const absent = share < 0.5 ? from.absent : to.absent;
  for (const [a, b] of linksIn({ ...from, links })) if (holds(absent, a) || holds(absent, b)) links.delete(pairOf(a, b));
  return { ...from, places: mixPlaces("places"), trail: mixPlaces("trail"), links, absent };
}
