// The share of each priority that is covered against time, and when each is done and due.

/** The plot's place in the chart's own units. */
const PLOT = {left: 44, right: 384, top: 10, bottom: 216};

/** @param {Plan} plan */
function showPriorities(plan) {
  const {priorities, metrics, palette} = plan.data;
  const endS = metrics.missionTimeS || 1;
  const x = (/** @type {number} */ time) => PLOT.left + (PLOT.right - PLOT.left) * time / endS;
  const y = (/** @type {number} */ share) => PLOT.bottom + (PLOT.top - PLOT.bottom) * share;
  const draw = drawShape.bind(null, byId('curves'));

  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    draw('line', {x1: PLOT.left, x2: PLOT.right, y1: y(share), y2: y(share), stroke: '#e2e8f0'});
    draw('text', {'x': PLOT.left - 6, 'y': y(share) + 3, 'text-anchor': 'end'}, `${100 * share}%`);
  }
  for (const {time, label} of plan.clock.ticks(0, endS, 8)) {
    draw('text', {'x': x(time), 'y': PLOT.bottom + 14, 'text-anchor': 'middle'}, label);
  }
  priorities.forEach(({priority, lengthM, coveredByS, dueS, missed}, index) => {
    const colour = priority ? palette[index % palette.length] : '#64748b';
    const points = [0, ...coveredByS].map((time, i) => `${x(time)},${y(i / coveredByS.length)}`);
    draw('polyline', {points: `${points.join(' ')} ${x(endS)},${y(1)}`, stroke: colour});
    if (dueS !== null && dueS <= endS) {
      draw('line', {'x1': x(dueS), 'x2': x(dueS), 'y1': y(0), 'y2': y(1), 'stroke': colour,
        'stroke-dasharray': '4 3'});
    }
    const key = element('i', '');
    key.style.background = colour;
    const due = dueS === null ? '' : plan.clock.at(dueS) + (missed ? ', missed' : '');
    byId('priority-rows').append(element('tr', '',
        element('td', '', key, priority ? String(priority) : 'None'),
        element('td', '', formatLength(lengthM)),
        element('td', 'moment', plan.clock.at(coveredByS[coveredByS.length - 1])),
        element('td', missed ? 'moment missed' : 'moment', due)));
  });
}
