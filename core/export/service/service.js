// The page of an audit: each required pass on a map and in a list, by what became of it.

/** @typedef {Record<string, any>} ServedPass A row of the service table, with its `line`. */

/** They differ in lightness too, for those who do not tell red from green. */
const KINDS = [
  {name: 'Missed', colour: '#c1121f', weight: 4},
  {name: 'Partly served', colour: '#f49d1a', weight: 4},
  {name: 'Served outside its window', colour: '#7b2cbf', weight: 3},
  {name: 'Skipped by the plan', colour: '#5c6670', weight: 2},
  {name: 'Served', colour: '#6db7d9', weight: 2},
];
const MOST_LISTED = 200;

/** @param {ServedPass} pass */
function kindOf(pass) {
  if (pass.status === 'served') return KINDS[pass.in_window === 0 ? 2 : 4];
  return KINDS[['missed', 'partly', '', 'skipped'].indexOf(pass.status)];
}

/**
 * @param {ServedPass} pass
 * @param {string} prefix Of the columns: empty for what happened, or "planned_".
 */
function whoAndWhen(pass, prefix) {
  const [team, robot, day, start, time] =
      ['team', 'robot', 'day', 'start_s', 'time'].map((name) => pass[prefix + name]);
  const who = [team && `team ${team}`, robot && `robot ${robot}`].filter(Boolean).join(', ');
  const since = start === null ? '' : `${day > 1 ? `on day ${day} ` : ''}after ${formatDuration(start)}`;
  const when = time ? `on ${time.slice(0, 10)} at ${time.slice(11, 16)}` : since;
  return [who && `by ${who}`, when].filter(Boolean).join(' ');
}

/** @param {ServedPass} pass */
function describePass(pass) {
  const title = [pass.name ?? `Edge ${pass.edge_id}`, pass.kerb && `${pass.kerb} kerb`,
    pass.pass > 1 && `pass ${pass.pass}`].filter(Boolean).join(', ');
  const part = pass.status === 'partly' ? `${formatLength(pass.followed_m)} of ` : '';
  const facts = [`${kindOf(pass).name} ${whoAndWhen(pass, '')}`.trim(),
    pass.name && `Edge ${pass.edge_id}`, part + formatLength(pass.length_m),
    pass.unseen_m > 0 && `${formatLength(pass.unseen_m)} in a gap of the track`,
    pass.window && `Window ${pass.window}`, pass.reason && capitalised(pass.reason),
    pass.status !== 'served' && pass.planned_team && `Planned ${whoAndWhen(pass, 'planned_')}`];
  return element('span', '', swatch(kindOf(pass)), element('b', '', title),
      element('small', '', facts.filter(Boolean).join(' · ')));
}

/** @param {{colour: string}} kind */
function swatch({colour}) {
  const mark = element('i', '');
  mark.style.background = colour;
  return mark;
}

/**
 * @param {ServedPass} pass
 * @returns {L.LatLngTuple[]} In metres. One with a direction lies a little to the right.
 */
function pointsOf({line, from}) {
  const [east, north] = [line[line.length - 2] - line[0], line[line.length - 1] - line[1]];
  const side = from === null ? 0 : 3 / (Math.hypot(east, north) || 1);
  return line.flatMap((/** @type {number} */ x, /** @type {number} */ i) =>
    (i % 2 ? [] : [[line[i + 1] / 10 - side * east, x / 10 + side * north]]));
}

function showAudit() {
  const audit = JSON.parse(byId('audit').textContent ?? '');
  /** @type {ServedPass[]} */
  const passes = audit.rows.map((/** @type {any[]} */ row) =>
    Object.fromEntries(row.map((value, i) => [audit.columns[i], value])));
  passes.sort((a, b) => KINDS.indexOf(kindOf(a)) - KINDS.indexOf(kindOf(b)));
  for (const pass of passes) pass.spelling = spellingOf(pass.name ?? '');
  byId('plan').textContent = audit.plan && `Plan ${audit.plan}`;
  byId('warnings').append(...audit.warnings.map((/** @type {string} */ text) => element('li', '', text)));

  const placed = passes.filter((pass) => pass.line.length > 0);
  byId('map').hidden = placed.length === 0;
  const map = L.map('map', {crs: L.CRS.Simple, minZoom: -12, maxZoom: 6, zoomSnap: 0.25,
    renderer: L.canvas({tolerance: 6}), attributionControl: false});
  const credit = element('span', '', audit.credit).innerHTML;
  if (credit) L.control.attribution({prefix: false}).addAttribution(credit).addTo(map);
  L.control.scale({imperial: false}).addTo(map);
  /** @param {ServedPass[]} some */
  const boundsOf = (some) => L.latLngBounds(some.flatMap(pointsOf));
  if (placed.length) map.fitBounds(boundsOf(placed));

  const search = /** @type {HTMLInputElement} */ (byId('search'));
  const hidden = new Set();
  /** @param {ServedPass} pass */
  const goTo = (pass) => {
    if (!pass.line.length) return;
    map.fitBounds(boundsOf([pass]), {maxZoom: -0.5, animate: false});
    map.openPopup(describePass(pass), boundsOf([pass]).getCenter());
  };
  const list = () => {
    const pattern = patternOf(search.value);
    const found = passes.filter((pass) => !hidden.has(kindOf(pass)) &&
        (!pattern || pattern.test(pass.spelling) || pass.edge_id === search.value.trim()));
    byId('count').textContent = formatNumber(found.length) + (found.length === 1 ? ' pass' : ' passes') +
        (found.length > MOST_LISTED ? `; the first ${MOST_LISTED} are listed` : '');
    byId('passes').replaceChildren(...found.slice(0, MOST_LISTED).map((pass) => {
      const button = element('button', '', describePass(pass));
      button.addEventListener('click', () => goTo(pass));
      return element('li', '', button);
    }));
  };
  search.addEventListener('input', list);

  const totalM = passes.reduce((sum, pass) => sum + pass.length_m, 0);
  for (const kind of [...KINDS].reverse()) {
    const own = passes.filter((pass) => kindOf(pass) === kind);
    if (!own.length) continue;
    const layer = L.layerGroup(own.filter((pass) => pass.line.length).map((pass) =>
      L.polyline(pointsOf(pass), {color: kind.colour, weight: kind.weight})
          .bindPopup(() => describePass(pass)))).addTo(map);
    const box = Object.assign(document.createElement('input'), {type: 'checkbox', checked: true});
    box.addEventListener('change', () => {
      if (hidden.delete(kind)) layer.addTo(map);
      else hidden.add(kind) && layer.remove();
      list();
    });
    const lengthM = own.reduce((sum, pass) => sum + pass.length_m, 0);
    byId('kinds').append(element('label', '', box, swatch(kind), `${kind.name} `,
        element('b', '', formatLength(lengthM)), ` (${formatShare(lengthM / (totalM || 1))})`));
  }
  list();
}

showAudit();
