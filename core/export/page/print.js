// Cue sheets on paper, each with a small map that needs no colour.

/** In pixels of the canvas, which is printed at about half that size. */
const PRINTED_MAP = {width: 1400, height: 900, margin: 70};
/** @type {LabelStyle} */
const PRINTED_LABELS = {size: 16, overhang: 2.2, cuts: [1, 2, 5]};
/** About so many lines have their numbers on the map. */
const NUMBERED_LINES = 24;

/**
 * Draws a bar of a round length in the bottom left corner.
 * @param {Pen} pen
 * @param {MapData} map
 */
function drawScale({context, view}, {unitM, groundScale}) {
  const pixelM = unitM * groundScale / view.scale;
  const mostM = pixelM * view.width / 5;
  const power = 10 ** Math.floor(Math.log10(mostM));
  const metres = power * ([5, 2].find((times) => times * power <= mostM) ?? 1);
  const [x, y, length] = [20, view.height - 20, metres / pixelM];
  context.fillStyle = '#fff';
  context.fillRect(0, y - 34, length + 2 * x, 54);
  context.fillStyle = '#000';
  context.fillRect(x, y, length, 3);
  for (const end of [x, x + length - 2]) context.fillRect(end, y - 10, 2, 10);
  context.fillText(metres < 1000 ? `${Number(metres.toPrecision(1))} m` : `${metres / 1000} km`,
      x + length / 2, y - 8);
}

/**
 * @param {MapData} map
 * @param {CueSheet} sheet
 * @param {Stretch[]} streets To draw behind it.
 * @returns {HTMLCanvasElement}
 */
function smallMapOf(map, sheet, streets) {
  const {width, height, margin} = PRINTED_MAP;
  const {left, top, right, bottom} = boxOf(sheet.legs.map(whole));
  const scale = Math.min((width - 2 * margin) / (right - left || 1),
      (height - 2 * margin) / (bottom - top || 1));
  const view = {left: (left + right - width / scale) / 2, top: (top + bottom - height / scale) / 2,
    scale, width, height};
  const pen = new Pen();
  pen.reset(view);
  for (const {rings} of map.zones) {
    pen.area(rings.map((ring) => whole(new Line(ring))), '#555555');
  }
  pen.stroke(streets, {colour: '#c8ced6', width: 1.5});
  for (const leg of sheet.legs) {
    const solid = {colour: '#000', width: 3, kerb: 3};
    const dashed = {colour: '#444', width: 1.5, dashes: [6, 4], offset: leg.runs.some(({side}) => side) ? 8 : 5};
    pen.stroke(runsOf(leg, !leg.isDrive), solid);
    pen.arrows(runsOf(leg, !leg.isDrive), whole(leg), {...solid, width: 5});
    if (!leg.isDrive) pen.stroke(runsOf(leg, false), dashed);
  }
  const {context} = pen;
  const every = Math.ceil(sheet.cues.length / NUMBERED_LINES);
  /** @type {XY[]} */
  const marks = [];
  context.setLineDash([]);
  context.font = `700 17px ${getComputedStyle(document.body).fontFamily}`;
  context.textAlign = 'center';
  context.strokeStyle = '#000';
  context.lineWidth = 2;
  sheet.cues.forEach((cue, i) => {
    const [way] = sheet.wayOf(cue);
    if (!way || (i % every > 0 && cue.action !== 'stop')) return;
    const [x, y] = way.line.at(way.from).map((at, axis) => (at - (axis ? view.top : view.left)) * scale);
    if (marks.some((mark) => Math.hypot(mark[0] - x, mark[1] - y) < 36)) return;
    marks.push([x, y]);
    context.beginPath();
    context.arc(x, y, 18, 0, 2 * Math.PI);
    context.fillStyle = i ? '#fff' : '#000';
    context.fill();
    context.stroke();
    context.fillStyle = i ? '#000' : '#fff';
    context.fillText(String(i + 1), x, y + 6, 30);
  });
  const rims = marks.flatMap(([x, y]) => [-12, 12].flatMap((dx) =>
    [-12, 12].map((dy) => /** @type {XY} */ ([x + dx, y + dy]))));
  labelStreets(pen, sheet.legs, sheet.plan.legs, PRINTED_LABELS, rims);
  drawScale(pen, map);
  pen.canvas.setAttribute('role', 'img');
  pen.canvas.setAttribute('aria-label', `Map of ${sheet.title}`);
  return pen.canvas;
}

/**
 * Makes these sheets all that is printed. With none, the page is printed as it is.
 * @param {Plan} plan
 * @param {CueSheet[]} sheets
 */
function layOutForPrint(plan, sheets) {
  const {map} = plan.data;
  const streets = !sheets.length || !map ? [] :
    [...plan.legs, ...[...map.other, ...map.done].map((line) => new Line(line))].map(whole);
  document.body.classList.toggle('printing', sheets.length > 0);
  byId('printout').replaceChildren(...sheets.map((sheet) => {
    const drawn = map && sheet.legs.length > 0;
    const key = (sheet.numbers.robot ? 'Solid: cover. Dashed: only pass. ' : '') +
        `Numbers are lines of this sheet. ${map?.credit}`;
    return element('article', '', element('h2', '', sheet.title), element('p', '', sheet.summary()),
        element('p', 'small', byId('identity').textContent ?? ''),
        ...drawn ? [smallMapOf(map, sheet, streets), element('p', 'small', key)] : [],
        ...profileOf(plan.data.flights, sheet.numbers),
        element('ol', 'cues', ...sheet.cues.map((cue, i) =>
          element('li', '', element('div', 'cue', ...cellsOf(sheet, cue, i))))));
  }));
}
