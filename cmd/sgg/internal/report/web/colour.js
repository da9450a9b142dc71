// Colour scales, and the page's theme.
/* exported valueScale, trackingScale, loadScale, themeColour */

/**
 * @typedef {object} Scale
 * @property {string[]} ramp
 * @property {(value: number) => string} colourOf
 * @property {[string, string, string]} labels its low end, middle and high end
 */

/** The colours on each side of a ramp's middle one. */
const halfRamp = 512;

/**
 * @param {number[][]} stops
 * @param {number} power below 1, the colour changes fastest at the middle, so that small differences stay visible
 */
function rampThrough(stops, power) {
  return Array.from({ length: 2 * halfRamp + 1 }, (_, i) => {
    const side = i / halfRamp - 1;
    const along = ((1 + Math.sign(side) * Math.abs(side) ** power) / 2) * (stops.length - 1);
    const from = Math.min(Math.floor(along), stops.length - 2);
    return `rgb(${stops[from].map((part, c) => Math.round(part + (stops[from + 1][c] - part) * (along - from)))})`;
  });
}

// Both stay readable with the common kinds of colour blindness.
const valueRamp = rampThrough([[40, 84, 178], [74, 146, 210], [158, 208, 228], [247, 238, 196], [252, 184, 98], [236, 106, 56], [190, 24, 44]], 0.65);
const loadRamp = rampThrough([[250, 240, 190], [140, 206, 160], [48, 160, 172], [62, 98, 178], [106, 40, 148]], 1);

/**
 * Blue below the middle and red above it, each side over its own range.
 * @param {number} low
 * @param {number} middle
 * @param {number} high
 * @param {string} middleName
 * @returns {Scale}
 */
function valueScale(low, middle, high, middleName) {
  return {
    ramp: valueRamp,
    colourOf(value) {
      const reach = value < middle ? middle - low : high - middle;
      return valueRamp[halfRamp + Math.round(halfRamp * Math.max(-1, Math.min((value - middle) / reach || 0, 1)))];
    },
    labels: [reading(low, high - low), middleName + reading(middle, high - low), reading(high, high - low)],
  };
}

/**
 * The middle follows the mean and the reach is fixed, so that a colour is the same error at any time.
 * @param {number} mean
 * @param {number} reach
 * @returns {Scale}
 */
function trackingScale(mean, reach) {
  const rounded = figures(reach, 2);
  const scale = valueScale(mean - Number(rounded), mean, mean + Number(rounded), "true mean ");
  return { ...scale, labels: [`${rounded} below`, scale.labels[1], `${rounded} above`] };
}

/**
 * @param {number[]} counts
 * @param {string} thing
 * @param {(count: number) => string} write
 * @returns {Scale}
 */
function loadScale(counts, thing, write) {
  const most = Math.max(...counts);
  return { ramp: loadRamp, colourOf: (count) => loadRamp[Math.round((2 * halfRamp * count) / (most || 1))], labels: ["0", thing, write(most)] };
}

/** @param {string} name */
function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
