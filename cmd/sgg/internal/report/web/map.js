// The network on a canvas.
/* exported NetworkMap */

/**
 * @typedef {object} Picture
 * @property {(string | undefined)[]} colours by dot; none if it is down
 * @property {string[]} cuts the `inside` of each partition in force
 * @property {number} selected a dot, or -1
 */

class NetworkMap {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Network} network
   */
  constructor(canvas, network) {
    this.canvas = canvas;
    this.network = network;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    // The links change rarely and cost the most, so they are kept drawn.
    this.backdrop = document.createElement("canvas");
    this.backdropKey = "";
    /** @type {[number, number][]} each dot's place on the canvas */
    this.at = [];
    this.radius = 0;
  }

  /**
   * The dot at or near a place on the canvas, or -1.
   * @param {number} x
   * @param {number} y
   */
  dotAt(x, y) {
    let [nearest, least] = [-1, this.radius + 12];
    this.at.forEach(([dotX, dotY], dot) => {
      const distance = Math.hypot(dotX - x, dotY - y);
      if (distance < least) [nearest, least] = [dot, distance];
    });
    return nearest;
  }

  /**
   * @param {Picture} picture
   * @param {(map: NetworkMap) => void} overlay draws over the nodes, and under their labels
   */
  draw(picture, overlay) {
    const { canvas, pen } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (width === 0 || height === 0) return;
    const down = picture.colours.flatMap((colour, dot) => (colour ? [] : [dot]));
    const key = [width, height, devicePixelRatio, themeColour("link"), picture.cuts, picture.selected, down].join("|");
    if (key !== this.backdropKey) {
      this.backdropKey = key;
      this.fit(width, height);
      this.drawLinks(picture);
    }
    pen.clearRect(0, 0, width, height);
    pen.drawImage(this.backdrop, 0, 0, width, height);
    this.drawDots(picture);
    overlay(this);
    if (picture.selected >= 0) this.drawLabel(picture.selected);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  fit(width, height) {
    for (const canvas of [this.canvas, this.backdrop]) {
      canvas.width = Math.round(width * devicePixelRatio);
      canvas.height = Math.round(height * devicePixelRatio);
      canvas.getContext("2d")?.scale(devicePixelRatio, devicePixelRatio);
    }
    const { places } = this.network;
    const [across, up] = [0, 1].map((axis) => Math.max(...places.map((place) => place[axis])));
    const margin = 18;
    const scale = Math.min((width - 2 * margin) / (across || 1e-9), (height - 2 * margin) / (up || 1e-9));
    this.at = places.map(([x, y]) => [width / 2 + (x - across / 2) * scale, height / 2 - (y - up / 2) * scale]);
    const room = Math.sqrt((Math.max(across * scale, width / 3) * Math.max(up * scale, height / 3)) / places.length);
    this.radius = Math.max(1.5, Math.min(room * (places.length > 1000 ? 0.36 : 0.2), 10));
  }

  /** @param {Picture} picture */
  drawLinks({ colours, cuts, selected }) {
    const pen = /** @type {CanvasRenderingContext2D} */ (this.backdrop.getContext("2d"));
    const sides = cuts.map(bytesOf);
    const inside = (/** @type {Uint8Array} */ side, /** @type {number} */ dot) => (side[dot >> 3] >> (dot & 7)) & 1;
    const [link, fault, accent] = ["link", "fault", "accent"].map(themeColour);
    let length = 0;
    for (const [a, b] of this.network.links) length += Math.hypot(this.at[a][0] - this.at[b][0], this.at[a][1] - this.at[b][1]);
    // The more of the canvas the links would cover, the fainter each is.
    const faintness = Math.max(0.03, Math.min((0.14 * this.canvas.clientWidth * this.canvas.clientHeight) / length, 0.6));
    for (const [a, b] of this.network.links) {
      if (!colours[a] || !colours[b]) continue;
      const cut = sides.some((side) => inside(side, a) !== inside(side, b));
      const followed = a === selected || b === selected;
      pen.strokeStyle = cut ? fault : followed ? accent : link;
      pen.globalAlpha = followed ? 0.75 : cut ? Math.min(1, 1.8 * faintness) : faintness;
      pen.lineWidth = cut ? 1 + 2 * faintness : 1;
      pen.setLineDash(cut ? [3, 4] : []);
      pen.beginPath();
      pen.moveTo(...this.at[a]);
      pen.lineTo(...this.at[b]);
      pen.stroke();
    }
  }

  /** @param {Picture} picture */
  drawDots({ colours }) {
    const { pen, radius } = this;
    const [outline, fault] = ["outline", "fault"].map(themeColour);
    this.at.forEach(([x, y], dot) => {
      const colour = colours[dot];
      pen.beginPath();
      if (colour) {
        pen.arc(x, y, radius, 0, 2 * Math.PI);
        pen.fillStyle = colour;
        pen.fill();
      } else {
        for (const slope of [-0.7, 0.7]) {
          pen.moveTo(x - 0.7 * radius, y - slope * radius);
          pen.lineTo(x + 0.7 * radius, y + slope * radius);
        }
      }
      pen.strokeStyle = colour ? outline : fault;
      pen.lineWidth = colour ? Math.min(radius / 8, 1) : Math.max(radius / 3, 1);
      pen.stroke();
    });
  }

  /** @param {number} dot */
  drawLabel(dot) {
    const { pen, radius } = this;
    const [x, y] = this.at[dot];
    const name = this.network.names[dot];
    pen.beginPath();
    pen.arc(x, y, radius + 3.5, 0, 2 * Math.PI);
    pen.strokeStyle = pen.fillStyle = themeColour("ink");
    pen.lineWidth = 2;
    pen.stroke();
    pen.font = "600 13px system-ui, sans-serif";
    const width = Math.min(pen.measureText(name).width + 12, this.canvas.clientWidth);
    const left = Math.max(0, Math.min(x - width / 2, this.canvas.clientWidth - width));
    const top = y > radius + 28 ? y - radius - 28 : y + radius + 8;
    pen.beginPath();
    pen.roundRect(left, top, width, 20, 4);
    pen.fill();
    pen.fillStyle = themeColour("card");
    pen.fillText(name, left + 6, top + 14.5, width - 12);
  }
}
