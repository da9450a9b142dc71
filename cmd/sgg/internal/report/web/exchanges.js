// The latest exchanges of a live run, in words.
/* exported listExchanges */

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
 * @property {{name: string, dot: number, value: number, gain: number}[]} [members] the first of the group that the node led
 */

/**
 * @param {Exchange[]} exchanges
 * @param {Network} network
 */
function listExchanges(exchanges, network) {
  const items = exchanges.map((exchange) => {
    const [item, who] = [document.createElement("li"), document.createElement("b")];
    who.textContent = exchange.partner ? `${exchange.node} → ${exchange.partner}` : exchange.node;
    item.append(`#${exchange.iteration} `, who, " ", exchange.members ? describeGroup(exchange) : describePair(exchange, network));
    return item;
  });
  element("exchanges", HTMLElement).replaceChildren(...items);
}

/**
 * @param {Exchange} exchange
 * @param {Network} network
 */
function describePair({ partner, choice, offers, values: [own, other], delta, declined }, network) {
  const spread = Math.abs(own - other);
  let outcome = `${reading(own, spread)} and ${reading(other, spread)} give ${reading(other + delta, spread)}`;
  if (declined) outcome = "declined, as each awaited the other";
  if (choice === "path") outcome = `the route's mean is ${reading(own, spread)}`;
  if (!partner) outcome = `from ${reading(own, network.high - network.low)}`;
  return `${choice}${offers ? ` of ${offers}` : ""}: ${outcome}`;
}

/**
 * Names first the members that moved the most.
 * @param {Exchange} exchange
 */
function describeGroup({ offers, delta, members = [] }) {
  const mostNamed = 5;
  const signed = (/** @type {number} */ gain) => `${gain < 0 ? "−" : "+"}${figures(Math.abs(gain), 3)}`;
  const named = [...members].sort((a, b) => Math.abs(b.gain) - Math.abs(a.gain)).slice(0, mostNamed);
  const others = offers > named.length ? `, and ${grouped(offers - named.length)} more` : "";
  return `(${signed(-delta)}) led ${named.map(({ name, gain }) => `${name} (${signed(gain)})`).join(", ")}${others}`;
}
