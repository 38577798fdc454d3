// Street names along the lines, where the view is close enough for them.

/** In pixels. */
const LABEL_FONT_SIZE = 11;
const LABEL_CELL = 16;
const LABEL_LIFT = 7;
/** A name may be this much longer than the stretch that it stands on. */
const LABEL_OVERHANG = 1.3;

/**
 * Writes each name once, on a straight stretch that has room for it.
 * @param {Pen} pen
 * @param {Leg[]} first Their streets have the first claim to room, and darker names.
 * @param {Leg[]} rest
 */
function labelStreets({context, view}, first, rest) {
  const {left, top, scale, width, height} = view;
  const inView = (/** @type {Line} */ line) => line.right > left && line.bottom > top &&
      line.left < left + width / scale && line.top < top + height / scale;
  context.save();
  context.font = `${LABEL_FONT_SIZE}px ${getComputedStyle(document.body).fontFamily}`;
  context.textAlign = 'center';
  context.lineJoin = 'round';
  context.lineWidth = 3;
  context.setLineDash([]);
  context.strokeStyle = '#fff';
  const named = new Set(['']);
  const taken = new Set();
  const foremost = new Set(first.map((leg) => leg.sheet));
  for (const sheet of new Set([...first, ...rest].filter(inView).map((leg) => leg.sheet))) {
    context.fillStyle = foremost.has(sheet) ? '#0f172a' : '#6b7686';
    for (const part of sheet?.parts ?? []) {
      if (named.has(part.street)) continue;
      const [way] = sheet?.wayOf(part) ?? [];
      if (!way) continue;
      const {line, from, to} = way;
      const [[x0, y0], [xm, ym], [x1, y1]] = [from, (from + to) / 2, to].map((at) => line.at(at))
          .map(([x, y]) => [(x - left) * scale, (y - top) * scale]);
      const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
      const chord = Math.hypot(x1 - x0, y1 - y0);
      const bend = Math.abs((xm - x0) * (y1 - y0) - (ym - y0) * (x1 - x0)) / chord;
      if (x < 0 || y < 0 || x > width || y > height || chord < 2 * LABEL_CELL ||
          bend > LABEL_FONT_SIZE) continue;
      const size = context.measureText(part.street).width;
      if (size > LABEL_OVERHANG * chord) continue;
      const angle = Math.atan((y1 - y0) / (x1 - x0));
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const cells = [];
      for (let along = -size / 2; along < size / 2 + LABEL_CELL / 2; along += LABEL_CELL / 2) {
        for (const above of [LABEL_LIFT, LABEL_LIFT + LABEL_FONT_SIZE / 2]) {
          cells.push([x + along * cos + above * sin, y + along * sin - above * cos]
              .map((at) => Math.floor(at / LABEL_CELL)).join());
        }
      }
      if (cells.some((cell) => taken.has(cell))) continue;
      for (const cell of cells) taken.add(cell);
      named.add(part.street);
      context.save();
      context.translate(x, y);
      context.rotate(angle);
      context.strokeText(part.street, 0, -LABEL_LIFT);
      context.fillText(part.street, 0, -LABEL_LIFT);
      context.restore();
    }
  }
  context.restore();
}
