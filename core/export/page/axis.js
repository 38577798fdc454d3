// The time axis over the Gantt chart: the days, and under them the hours that there is room for.

/** In pixels. */
const ROOM_FOR_TICK = 44;

/**
 * @param {Plan} plan
 * @param {number} day That is picked, or 0.
 * @param {number} width In pixels.
 */
function drawAxis(plan, day, width) {
  const {clock} = plan;
  const span = plan.spanOf(day);
  const pixelsOf = (/** @type {Span} */ {startS, endS}) => width * (shareOf(span, endS) - shareOf(span, startS));
  const days = clock.daysIn(span, day || plan.data.part.day, width);
  const bands = days.map((each) => {
    const band = element('b', '', each.label);
    placeOnAxis(band, span, each);
    return band;
  });
  const ticks = (days.length ? days : [{...span, day: 0}]).flatMap((each, i) => {
    const most = Math.min(12, pixelsOf(each) / ROOM_FOR_TICK);
    if (days.length > 1 && most < 1.5) return [];
    // The next day's first tick needs its room.
    return clock.ticks(each, Math.max(2, most), each.day).filter(({time}) =>
      i >= days.length - 1 || pixelsOf({startS: time, endS: each.endS}) > 0.75 * ROOM_FOR_TICK);
  }).map(({time, label}) => {
    const tick = element('span', '', label);
    tick.style.left = `${100 * shareOf(span, time)}%`;
    return tick;
  });
  byId('axis').replaceChildren(...bands, ...ticks);
  byId('days').replaceChildren(...days.map((each) => placeOnAxis(element('i', 'day'), span, each)));
}

/**
 * @param {HTMLElement} bar
 * @param {Span} axis
 * @param {Span} span
 * @returns {HTMLElement} The bar.
 */
function placeOnAxis(bar, axis, {startS, endS}) {
  bar.style.left = `${100 * shareOf(axis, startS)}%`;
  bar.style.width = `${100 * (shareOf(axis, endS) - shareOf(axis, startS))}%`;
  return bar;
}
