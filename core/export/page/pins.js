// The bases, the depots, the stations and the robots. Hundreds of Leaflet markers would slow every
// frame, so they are stamped on one canvas.

/**
 * @typedef {{title: string, detail: string, owner?: Numbers, sheet?: CueSheet}} Found What the
 *     pointer is on.
 * @typedef {'base' | 'depot' | 'dot' | 'robot' | 'transport'} Shape
 * @typedef {Found & {place: XY, shape: Shape, colour: string, label: string}} Pin
 */

/** With more depots than this in view, they are dots. */
const MOST_NUMBERED_PINS = 40;
/** In pixels. */
const PIN_RADII = {base: 18, depot: 11, dot: 5, robot: 6, transport: 10};
const STAMP_SIZE = 44;
/** A transport robot stands so far up and left of its depot, whose number it would hide. */
const STANDING_SHIFT = 13;
const RING_RADIUS = 19;
/** The strokes that point something out. */
const MARKER = [{colour: '#0f172a', width: 9}, {colour: '#fde047', width: 6}];

/**
 * @param {Plan} plan
 * @param {Unit} unit
 * @param {Activity} activity
 * @param {Colouring} colouring
 * @returns {string}
 */
function colourOfUnit(plan, {numbers, legs}, {state, leg = legs[0]}, colouring) {
  if (state === 'stopped') return SKIPPED_COLOUR;
  return numbers.robot ? plan.colourOf(leg?.data ?? numbers, colouring) : DRIVE_COLOUR;
}

/**
 * @param {Pin} pin
 * @returns {HTMLCanvasElement} Its picture.
 */
function makeStamp({shape, colour, label}) {
  const pen = new Pen();
  pen.reset({left: 0, top: 0, scale: 1, width: STAMP_SIZE, height: STAMP_SIZE});
  const {context} = pen;
  const r = PIN_RADII[shape];
  const outline = new Path2D({
    base: `M0 ${-r} ${r} 0 0 ${r} ${-r} 0z`,
    transport: `M${-r} ${-r}H${r}V${r}H${-r}z`,
  }[/** @type {string} */ (shape)] ?? `M${-r} 0a${r} ${r} 0 1 0 0-0.01z`);
  context.translate(STAMP_SIZE / 2, STAMP_SIZE / 2);
  context.fillStyle = colour;
  context.shadowColor = '#0f172ac0';
  context.shadowBlur = 4 * window.devicePixelRatio;
  context.fill(outline);
  context.shadowColor = 'transparent';
  context.lineWidth = r > 6 ? 2 : 1.5;
  context.lineJoin = 'round';
  context.strokeStyle = shape === 'robot' ? DRIVE_COLOUR : '#fff';
  context.stroke(outline);
  context.fillStyle = inkOn(colour);
  if (shape === 'base') context.fill(new Path2D('M0-6 6 0H4v5H-4V0H-6z'));
  context.font = `700 10px ${getComputedStyle(document.body).fontFamily}`;
  context.textAlign = 'center';
  context.fillText(label, 0, 3.5, 2 * r - 5);
  return pen.canvas;
}

/**
 * @param {Plan} plan
 * @returns {Pin[]} One for each place where a robot refills, other than a base.
 */
function stationsOf({legs, data: {teams}}) {
  const places = new Map(legs.flatMap((leg) => (leg.data.pauses ?? []).filter(({action}) => action === 'refill')
      .map(({startS, endS}) => leg.at(leg.positionAt((startS + endS) / 2))))
      .map((place) => [place.join(), place]));
  for (const {base} of teams) places.delete(base.join());
  return [...places.values()].map((place) =>
    ({place, shape: 'depot', colour: TRAVEL_COLOUR, label: 'R', title: 'Refill station', detail: ''}));
}

class Pins {
  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
    this.pen = new Pen();
    this.stations = stationsOf(plan);
    /** @type {Pin[]} Those that do not move. */
    this.places = [];
    /** @type {Pin[]} All that are drawn, from the lowest. */
    this.shown = [];
    /** @type {Map<string, HTMLCanvasElement>} */
    this.stamps = new Map();
  }

  /**
   * Draws everything afresh.
   * @param {Viewport} view
   * @param {State} state
   */
  draw(view, state) {
    this.pen.reset(view);
    this.places = [...this.stations, ...this.bases(), ...this.depots(state)];
    this.advance(state);
  }

  /** @param {State} state */
  advance(state) {
    const {context, view} = this.pen;
    const moment = new Moment(this.plan, state);
    const {followed} = state;
    const ringed = followed ? this.robot(followed, moment, state) : [];
    this.shown = [...this.places, ...this.plan.units.filter((unit) => unit !== followed)
        .flatMap((unit) => this.robot(unit, moment, state)), ...ringed];
    context.clearRect(0, 0, view.width, view.height);
    for (const stroke of MARKER) this.pen.stroke(state.marked, stroke);
    for (const way of state.line < 0 ? [] : state.marked) {
      this.pen.arrows([way], way, {colour: '#0f172a', width: 2});
    }
    for (const pin of this.shown) {
      const key = pin.shape + pin.colour + pin.label;
      const stamp = this.stamps.get(key) ?? makeStamp(pin);
      this.stamps.set(key, stamp);
      const [x, y] = this.pixelOf(pin.place).map((at) => Math.round(at - STAMP_SIZE / 2));
      context.drawImage(stamp, x, y, STAMP_SIZE, STAMP_SIZE);
    }
    for (const {place} of ringed) {
      context.beginPath();
      context.arc(...this.pixelOf(place), RING_RADIUS, 0, 2 * Math.PI);
      for (const {colour, width} of MARKER) {
        context.strokeStyle = colour;
        context.lineWidth = width - 2;
        context.stroke();
      }
    }
  }

  /**
   * @param {XY} point
   * @returns {Found | null} The top pin there.
   */
  pick([x, y]) {
    return this.shown.filter(({place, shape}) =>
      Math.hypot(place[0] - x, place[1] - y) * this.pen.view.scale < PIN_RADII[shape] + 2)
        .pop() ?? null;
  }

  /**
   * @param {XY} place
   * @returns {XY}
   */
  pixelOf([x, y]) {
    const {left, top, scale} = this.pen.view;
    return [(x - left) * scale, (y - top) * scale];
  }

  /** @returns {Pin[]} One for each vertex that is a base. */
  bases() {
    const {teams, part} = this.plan.data;
    return [...new Set(part.robot || part.region ? [] : teams.map((team) => team.baseId))].map((id) => {
      const users = teams.filter((team) => team.baseId === id);
      const whose = users.length > 1 ? `${users.length} teams` : `team ${users[0].number}`;
      return {place: users[0].base, shape: 'base', colour: DRIVE_COLOUR, label: '',
        title: `Base of ${whose}`, detail: `Vertex ${id}`};
    });
  }

  /**
   * @param {State} state
   * @returns {Pin[]} Those in view, that whatever is in focus works from.
   */
  depots({focus, colouring}) {
    const {plan, pen: {view}} = this;
    if (plan.data.fleet.noCarrier) return [];
    const used = new Set(plan.legs.filter((leg) => inFocus(focus, leg.data))
        .flatMap((leg) => [leg.data.region, leg.data.collectRegion]));
    const regions = plan.data.regions.filter((region) => {
      const [x, y] = this.pixelOf(region.depot);
      return (inFocus(focus, numbersOf(region)) || used.has(region.number)) &&
          x > 0 && y > 0 && x < view.width && y < view.height;
    });
    const crowded = regions.length > MOST_NUMBERED_PINS;
    return regions.map((region) => ({
      place: region.depot,
      shape: crowded ? 'dot' : 'depot',
      colour: plan.colourOf(numbersOf(region), colouring),
      label: crowded ? '' : String(region.number),
      title: titleOf(numbersOf(region)),
      detail: `Depot at vertex ${region.depotId}\n${formatLength(region.lengthM)} to cover`,
      owner: numbersOf(region),
    }));
  }

  /**
   * @param {Unit} unit
   * @param {Moment} moment
   * @param {State} state
   * @returns {Pin[]} Its pin, if it is followed, or is in focus and not parked.
   */
  robot(unit, moment, {time, focus, followed, colouring}) {
    const {plan} = this;
    const {numbers} = unit;
    const activity = moment.activityOf(unit);
    const {doing, detail, place, state, leg} = activity;
    // Until the mission or the day starts, they would only hide their depots.
    const early = time <= plan.spanOf(moment.day).startS && !(unit.away && (!leg || leg.data.resumed));
    const shown = state !== 'parked' && !early && inFocus(focus, leg?.data ?? {...numbers, day: moment.day});
    if (!place || !(shown || unit === followed)) return [];
    const shift = state === 'standing' ? STANDING_SHIFT / this.pen.view.scale : 0;
    return [{
      place: [place[0] - shift, place[1] - shift],
      shape: numbers.robot ? 'robot' : 'transport',
      colour: colourOfUnit(plan, unit, activity, colouring),
      label: numbers.robot ? '' : String(numbers.team),
      title: titleOf(numbers) + (numbers.robot ? '' : ', transport robot'),
      detail: [doing, detail].filter(Boolean).join('\n'),
      owner: numbers,
      sheet: leg?.sheet,
    }];
  }
}
