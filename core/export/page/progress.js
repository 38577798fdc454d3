// The share of each priority that is covered against time, and when each is done and due.

/**
 * @typedef {{names: string[], count: number}} Names The longest few of so many.
 *
 * @typedef {object} PriorityData
 * @property {number} priority 0 for the edges that have none.
 * @property {Names} classes The road classes that no other priority has.
 * @property {Names} streets
 * @property {number} lengthM
 * @property {number[]} coveredByS When each further equal share of it is covered.
 * @property {number | null} dueS
 * @property {boolean} missed
 */

/** The plot's place in the chart's own units. */
const PLOT = {left: 44, right: 384, top: 10, bottom: 216};

/**
 * @param {Names} names
 * @param {number} most
 * @returns {string} Such as "Ash Street, Mill Lane and 12 more".
 */
function listOf({names, count}, most) {
  const shown = names.slice(0, most);
  return shown.join(', ') + (count > shown.length ? ` and ${formatNumber(count - shown.length)} more` : '');
}

/** @param {Plan} plan */
function showPriorities(plan) {
  const {priorities, metrics, palette} = plan.data;
  const endS = metrics.missionTimeS || 1;
  const x = (/** @type {number} */ time) => PLOT.left + (PLOT.right - PLOT.left) * time / endS;
  const y = (/** @type {number} */ share) => PLOT.bottom + (PLOT.top - PLOT.bottom) * share;
  const draw = drawShape.bind(null, byId('curves'));
  byId('priorities').classList.toggle('undated', priorities.every(({dueS}) => dueS === null));

  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    draw('line', {x1: PLOT.left, x2: PLOT.right, y1: y(share), y2: y(share), stroke: '#e2e8f0'});
    draw('text', {'x': PLOT.left - 6, 'y': y(share) + 3, 'text-anchor': 'end'}, `${100 * share}%`);
  }
  const span = {startS: 0, endS};
  const days = plan.clock.daysIn(span, 0, PLOT.right - PLOT.left);
  for (const {startS} of days.slice(1)) {
    draw('line', {x1: x(startS), x2: x(startS), y1: y(0), y2: y(1), stroke: '#cbd5e1'});
  }
  const {dayStartsS} = plan.data;
  const ticks = dayStartsS.length < 2 ? plan.clock.ticks(span, 8, dayStartsS.length) :
    days.map((day) => ({time: (day.startS + day.endS) / 2, label: day.label}));
  for (const {time, label} of ticks) {
    draw('text', {'x': x(time), 'y': PLOT.bottom + 14, 'text-anchor': 'middle'}, label);
  }
  priorities.forEach(({priority, classes, streets, lengthM, coveredByS, dueS, missed}, index) => {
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
    const [what, ...more] = [!priority && 'The rest', listOf(classes, 8), priority && listOf(streets, 3)]
        .flatMap((text) => text || []);
    byId('priority-rows').append(element('tr', '',
        element('td', 'what', key, element('b', '', [priority, what].filter(Boolean).join(': ')),
            ...more.map((text) => element('small', '', text))),
        element('td', '', formatLength(lengthM)),
        element('td', 'moment', plan.clock.at(coveredByS[coveredByS.length - 1])),
        element('td', missed ? 'moment missed' : 'moment', due)));
  });
}
