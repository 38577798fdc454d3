// Street names along the lines, where the view is close enough for them.

/**
 * @typedef {object} LabelStyle
 * @property {number} size Of the font, in pixels.
 * @property {number} overhang A name may be this many times as long as the stretch it stands on.
 * @property {number[]} cuts Into how many pieces a stretch is cut, in turn, to find a straight one.
 */

/** @type {LabelStyle} */
const SCREEN_LABELS = {size: 11, overhang: 1.3, cuts: [1]};

/**
 * @param {Part[]} parts
 * @param {number[]} cuts
 * @returns {Part[]} The places to try for their names, the longest first.
 */
function piecesOf(parts, cuts) {
  return parts.flatMap((part) => cuts.flatMap((count) => {
    const stepS = (part.endS - part.startS) / count;
    return Array.from({length: count}, (_, i) => ({...part, lengthM: part.lengthM / count,
      startS: part.startS + i * stepS, endS: part.startS + (i + 1) * stepS}));
  })).sort((a, b) => b.lengthM - a.lengthM);
}

/**
 * Writes each name once, on a straight stretch that has room for it.
 * @param {Pen} pen
 * @param {Leg[]} first Their streets have the first claim to room, and darker names.
 * @param {Leg[]} rest
 * @param {LabelStyle} style
 * @param {XY[]} [occupied] Pixels that names keep off.
 */
function labelStreets({context, view}, first, rest, {size, overhang, cuts}, occupied = []) {
  const {left, top, scale, width, height} = view;
  const [cell, lift] = [1.45 * size, 0.64 * size];
  const cellOf = (/** @type {XY} */ pixel) => pixel.map((at) => Math.floor(at / cell)).join();
  const inView = (/** @type {Line} */ line) => line.right > left && line.bottom > top &&
      line.left < left + width / scale && line.top < top + height / scale;
  context.save();
  context.font = `${size}px ${getComputedStyle(document.body).fontFamily}`;
  context.textAlign = 'center';
  context.lineJoin = 'round';
  context.lineWidth = size / 3.5;
  context.setLineDash([]);
  context.strokeStyle = '#fff';
  const named = new Set(['']);
  const taken = new Set(occupied.map(cellOf));
  const foremost = new Set(first.map((leg) => leg.sheet));
  for (const sheet of new Set([...first, ...rest].filter(inView).map((leg) => leg.sheet))) {
    context.fillStyle = foremost.has(sheet) ? '#0f172a' : '#6b7686';
    for (const part of piecesOf(sheet?.parts ?? [], foremost.has(sheet) ? cuts : [1])) {
      if (named.has(part.street)) continue;
      const [way] = sheet?.wayOf(part) ?? [];
      if (!way) continue;
      const {line, from, to} = way;
      const [[x0, y0], [xm, ym], [x1, y1]] = [from, (from + to) / 2, to].map((at) => line.at(at))
          .map(([x, y]) => [(x - left) * scale, (y - top) * scale]);
      const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
      const chord = Math.hypot(x1 - x0, y1 - y0);
      const bend = Math.abs((xm - x0) * (y1 - y0) - (ym - y0) * (x1 - x0)) / chord;
      if (x < 0 || y < 0 || x > width || y > height || chord < 2 * cell || bend > size) continue;
      const length = context.measureText(part.street).width;
      if (length > overhang * chord) continue;
      const angle = Math.atan((y1 - y0) / (x1 - x0));
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      /** @type {(rise: number) => string[]} Those under a name whose foot is so far above the line. */
      const cellsAt = (rise) => Array.from({length: 2 * length / cell + 2}, (_, i) => (i * cell - length) / 2)
          .flatMap((along) => [rise, rise + size / 2].map((above) =>
            cellOf([x + along * cos + above * sin, y + along * sin - above * cos])));
      const rise = [lift, -lift - 0.7 * size].find((each) => !cellsAt(each).some((it) => taken.has(it)));
      if (rise === undefined) continue;
      for (const each of cellsAt(rise)) taken.add(each);
      named.add(part.street);
      context.save();
      context.translate(x, y);
      context.rotate(angle);
      context.strokeText(part.street, 0, -rise);
      context.fillText(part.street, 0, -rise);
      context.restore();
    }
  }
  context.restore();
}
