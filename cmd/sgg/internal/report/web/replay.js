// The slider through a finished run.
/* exported replay */

/** A tail reaches back for so long in the playing of a run. */
const trailMilliseconds = 500;

/**
 * @param {View} view
 * @param {Recording} recording
 * @param {number} time the moment to show first
 */
function replay(view, recording, time) {
  const { frames, trace, marks, band, tracking } = recording;
  const slider = element("slider", HTMLInputElement);
  const play = element("play", HTMLButtonElement);
  const last = frames.length - 1;
  const cues = cuesOf(view.network, frames);
  /** @type {(Layout | undefined)[]} those of the frame that is shown, and of the next */
  let layouts = [];
  let request = 0;

  /** @param {number} index */
  function layoutAt(index) {
    if (!view.network.linksChange || index > last) return undefined;
    const earlier = cues.findIndex((cue) => cue >= cues[index] - trailMilliseconds);
    return layoutOf(frames[index], frames[Math.max(Math.min(earlier, index - 1), 0)]);
  }
  /** @param {number} index */
  function seek(index) {
    const frame = frames[index];
    slider.valueAsNumber = index;
    slider.setAttribute("aria-valuetext", `${seconds(frame.time)}, ${counted(frame.iterations, "iteration")}`);
    layouts = [layoutAt(index), layoutAt(index + 1)];
    view.show({ frame, trace, marks, band, tracking, layout: layouts[0] });
  }
  function stop() {
    cancelAnimationFrame(request);
    request = 0;
    play.textContent = "Play";
    seek(slider.valueAsNumber);
  }
  /** @param {number} began when the first frame would have been shown */
  function advance(began) {
    const played = performance.now() - began;
    let index = slider.valueAsNumber;
    while (index < last && cues[index + 1] <= played) index++;
    if (index !== slider.valueAsNumber) seek(index);
    if (index === last) return stop();
    const [from, to] = layouts;
    if (from?.places && to) view.move(layoutBetween(from, to, (played - cues[index]) / (cues[index + 1] - cues[index])));
    request = requestAnimationFrame(() => advance(began));
  }

  slider.addEventListener("input", stop);
  play.addEventListener("click", () => {
    if (request) return stop();
    if (slider.valueAsNumber === last) seek(0);
    play.textContent = "Pause";
    const began = performance.now() - cues[slider.valueAsNumber];
    request = requestAnimationFrame(() => advance(began));
  });

  view.recording = recording;
  for (const option of view.colourChoice.options) option.disabled = false;
  slider.max = String(last);
  element("replay", HTMLElement).hidden = false;
  const first = frames.findIndex((frame) => frame.time >= time);
  seek(first < 0 ? last : first);
}

/**
 * When each frame is played, in milliseconds. Moving dots and changing readings keep an even pace in
 * emulated time. Otherwise each frame has the same share, so that quiet times pass quickly.
 * @param {Network} network
 * @param {Frame[]} frames
 */
function cuesOf({ area, reach, linksChange }, frames) {
  const end = frames[frames.length - 1].time;
  if ((area || reach) && end > 0) {
    const lasting = area ? Math.max(15000, Math.min(8000 * meanJourney(frames), 120000)) : 45000;
    return frames.map((frame) => (lasting * frame.time) / end);
  }
  const each = Math.min((linksChange ? 60000 : 10000) / frames.length, 400);
  return frames.map((_, index) => index * each);
}

/**
 * How far a dot goes in the whole run, in sides of the map.
 * @param {Frame[]} frames
 */
function meanJourney(frames) {
  const places = frames.map((frame) => placesOf(frame) ?? []);
  let length = 0;
  for (let i = 1; i < places.length; i++) {
    places[i].forEach(([x, y], dot) => (length += Math.hypot(x - places[i - 1][dot][0], y - places[i - 1][dot][1])));
  }
  return length / places[0].length;
}
