// The slider through a finished run.
/* exported replay */

/**
 * @param {View} view
 * @param {Recording} recording
 * @param {number} time the moment to show first
 */
function replay(view, recording, time) {
  const { frames, trace, marks } = recording;
  const slider = element("slider", HTMLInputElement);
  const play = element("play", HTMLButtonElement);
  const last = frames.length - 1;
  const playMilliseconds = 10000;
  let timer = 0;

  /** @param {number} index */
  function seek(index) {
    const frame = frames[index];
    slider.valueAsNumber = index;
    slider.setAttribute("aria-valuetext", `${seconds(frame.time)}, ${counted(frame.iterations, "iteration")}`);
    view.show({ frame, trace, marks });
  }
  function stop() {
    clearInterval(timer);
    timer = 0;
    play.textContent = "Play";
  }

  slider.addEventListener("input", () => {
    stop();
    seek(slider.valueAsNumber);
  });
  play.addEventListener("click", () => {
    if (timer) return stop();
    if (slider.valueAsNumber === last) seek(0);
    play.textContent = "Pause";
    timer = setInterval(() => (slider.valueAsNumber < last ? seek(slider.valueAsNumber + 1) : stop()), Math.min(playMilliseconds / frames.length, 400));
  });

  view.recording = recording;
  for (const option of view.colourChoice.options) option.disabled = false;
  slider.max = String(last);
  element("replay", HTMLElement).hidden = false;
  const first = frames.findIndex((frame) => frame.time >= time);
  seek(first < 0 ? last : first);
}
