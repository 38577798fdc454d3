// Draws lines of the sheet on a canvas. A city has too many for a Leaflet path each.

/**
 * @typedef {object} Viewport The part of the sheet that a canvas shows.
 * @property {number} left In units of the sheet.
 * @property {number} top
 * @property {number} scale Pixels for each unit.
 * @property {number} width In pixels.
 * @property {number} height
 *
 * @typedef {{line: Line, from: number, to: number, side?: number}} Stretch Between two positions on
 *     a line. Its side is 1 for the kerb to the right, and -1 for that to the left.
 *
 * @typedef {object} Stroke
 * @property {string} colour
 * @property {number} width
 * @property {number[]} [dashes]
 * @property {number} [offset] Pixels to the right of the direction of travel.
 * @property {number} [kerb] Pixels from there to a kerb.
 */

/** In pixels. */
const ARROW_SPACING = 90;
const DETAIL = 1.5;
const BLEED = 20;

/**
 * @param {Line} line
 * @returns {Stretch}
 */
function whole(line) {
  return {line, from: 0, to: line.last};
}

/**
 * @param {Stretch[]} stretches
 * @returns {{left: number, top: number, right: number, bottom: number}} Around all of them.
 */
function boxOf(stretches) {
  const box = {left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity};
  const include = (/** @type {XY} */ [x, y]) => {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  };
  for (const {line, from, to} of stretches) {
    if (from === 0 && to === line.last) {
      include([line.left, line.top]);
      include([line.right, line.bottom]);
      continue;
    }
    include(line.at(from));
    for (let i = Math.floor(from) + 1; i < to + 1; i++) include(line.at(Math.min(i, to)));
  }
  return box;
}

/**
 * Calls `visit` for each visible segment, in pixels. Points too close to matter are passed over.
 * @param {Viewport} view
 * @param {Stretch[]} stretches
 * @param {(x0: number, y0: number, x1: number, y1: number, joined: boolean, side: number) => void} visit
 */
function trace({left, top, scale, width, height}, stretches, visit) {
  const right = width + BLEED;
  const bottom = height + BLEED;
  for (const {line, from, to, side = 0} of stretches) {
    if ((line.right - left) * scale < -BLEED || (line.left - left) * scale > right ||
        (line.bottom - top) * scale < -BLEED || (line.top - top) * scale > bottom) continue;
    const start = line.at(from);
    const end = line.at(to);
    let x0 = (start[0] - left) * scale;
    let y0 = (start[1] - top) * scale;
    let joined = false;
    for (let i = Math.floor(from) + 1; i < to + 1; i++) {
      const last = i >= to;
      const x1 = ((last ? end[0] : line.points[2 * i]) - left) * scale;
      const y1 = ((last ? end[1] : line.points[2 * i + 1]) - top) * scale;
      if (!last && Math.abs(x1 - x0) < DETAIL && Math.abs(y1 - y0) < DETAIL) continue;
      const unseen = (x0 < -BLEED && x1 < -BLEED) || (y0 < -BLEED && y1 < -BLEED) ||
          (x0 > right && x1 > right) || (y0 > bottom && y1 > bottom);
      if (!unseen) visit(x0, y0, x1, y1, joined, side);
      joined = !unseen;
      x0 = x1;
      y0 = y1;
    }
  }
}

/**
 * @param {Viewport} view
 * @param {Stretch[]} stretches
 * @returns {number} About how many pixels apart the lines are, where most of them are.
 */
function spacingOf(view, stretches) {
  const cell = 32;
  const columns = Math.ceil(view.width / cell);
  const inks = new Float32Array(columns * Math.ceil(view.height / cell));
  trace(view, stretches, (x0, y0, x1, y1) => {
    if (x1 < 0 || y1 < 0 || x1 >= view.width || y1 >= view.height) return;
    inks[Math.floor(y1 / cell) * columns + Math.floor(x1 / cell)] +=
        Math.min(cell, Math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2));
  });
  const squares = inks.reduce((sum, ink) => sum + ink * ink, 0);
  return squares > 0 ? cell * cell * inks.reduce((sum, ink) => sum + ink, 0) / squares : cell;
}

class Pen {
  constructor() {
    this.canvas = document.createElement('canvas');
    this.context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext('2d'));
    /** @type {Viewport} */
    this.view = {left: 0, top: 0, scale: 1, width: 0, height: 0};
  }

  /**
   * Blanks the canvas, and makes it show `view`.
   * @param {Viewport} view
   */
  reset(view) {
    const ratio = window.devicePixelRatio;
    this.view = view;
    this.canvas.width = Math.round(view.width * ratio);
    this.canvas.height = Math.round(view.height * ratio);
    this.context.scale(ratio, ratio);
  }

  /**
   * @param {Stretch[]} rings Whole ones. A ring inside another is a hole.
   * @param {string} colour As #rrggbb.
   */
  area(rings, colour) {
    const {context, view: {left, top, scale}} = this;
    context.beginPath();
    for (const {line: {points}} of rings) {
      for (let i = 0; i < points.length; i += 2) {
        context[i ? 'lineTo' : 'moveTo']((points[i] - left) * scale, (points[i + 1] - top) * scale);
      }
    }
    context.fillStyle = `${colour}33`;
    context.fill('evenodd');
    this.stroke(rings, {colour, width: 1.5});
  }

  /**
   * @param {Stretch[]} stretches
   * @param {Stroke} stroke
   */
  stroke(stretches, {colour, width, dashes = [], offset = 0, kerb = 0}) {
    const context = this.context;
    // A line of one device pixel is drawn many times faster than a wider one.
    const hairline = width <= 1 && dashes.length === 0;
    context.strokeStyle = colour;
    context.lineWidth = hairline ? width / window.devicePixelRatio : width;
    context.lineCap = hairline || dashes.length > 0 ? 'butt' : 'round';
    context.lineJoin = 'bevel';
    context.setLineDash(dashes);
    context.beginPath();
    let count = 0;
    trace(this.view, stretches, (x0, y0, x1, y1, joined, side) => {
      // Browsers take more than linear time over one long path.
      if (++count > (joined ? 200 : 50)) {
        context.stroke();
        context.beginPath();
        count = 0;
      }
      const right = offset + side * kerb;
      const shift = right && right / (Math.hypot(x1 - x0, y1 - y0) || 1);
      const dx = (y0 - y1) * shift;
      const dy = (x1 - x0) * shift;
      if (!joined || count === 0) context.moveTo(x0 + dx, y0 + dy);
      context.lineTo(x1 + dx, y1 + dy);
    });
    context.stroke();
  }

  /**
   * Arrowheads along `runs`, as far as `drawn` reaches. They stay in place as it grows.
   * @param {Stretch[]} runs Of one line, in order.
   * @param {Stretch} drawn
   * @param {Stroke} stroke
   */
  arrows(runs, drawn, {colour, width, offset = 0, kerb = 0}) {
    const {context, view} = this;
    const p = drawn.line.points;
    const size = 2.4 + 0.9 * width;
    context.fillStyle = colour;
    let ahead = ARROW_SPACING / 2;
    for (const {from, to, side = 0} of runs) {
      const right = offset + side * kerb;
      for (let i = Math.floor(from); i < to && i < drawn.to; i++) {
        const dx = (p[2 * i + 2] - p[2 * i]) * view.scale;
        const dy = (p[2 * i + 3] - p[2 * i + 1]) * view.scale;
        const length = Math.sqrt(dx * dx + dy * dy);
        for (; ahead < length; ahead += ARROW_SPACING) {
          const share = ahead / length;
          const ux = dx / length;
          const uy = dy / length;
          const x = (p[2 * i] - view.left) * view.scale + share * dx - uy * right;
          const y = (p[2 * i + 1] - view.top) * view.scale + share * dy + ux * right;
          if (i + share < drawn.from || i + share > drawn.to ||
              x < 0 || y < 0 || x > view.width || y > view.height) continue;
          context.beginPath();
          context.moveTo(x + 1.2 * size * ux, y + 1.2 * size * uy);
          context.lineTo(x - size * (ux + uy), y - size * (uy - ux));
          context.lineTo(x - 0.4 * size * ux, y - 0.4 * size * uy);
          context.lineTo(x - size * (ux - uy), y - size * (uy + ux));
          context.fill();
        }
        ahead -= length;
      }
    }
  }

  /**
   * @param {HTMLImageElement} image
   * @param {Line} corners Top left, top right and bottom left.
   */
  picture(image, corners) {
    const {context, view} = this;
    const [x, y, rightX, rightY, bottomX, bottomY] = corners.points;
    const across = view.scale / image.width;
    const down = view.scale / image.height;
    context.save();
    context.transform((rightX - x) * across, (rightY - y) * across, (bottomX - x) * down,
        (bottomY - y) * down, (x - view.left) * view.scale, (y - view.top) * view.scale);
    // Close up, cells are crisp squares.
    context.imageSmoothingEnabled = Math.hypot(rightX - x, rightY - y) * across < 3;
    context.drawImage(image, 0, 0);
    context.strokeStyle = '#cbd5e1';
    context.lineWidth = 1 / (Math.hypot(rightX - x, rightY - y) * across);
    context.strokeRect(0, 0, image.width, image.height);
    context.restore();
  }
}
