// The bases, the depots and the moving robots. Hundreds of Leaflet markers would slow every frame,
// so they are stamped on one canvas.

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

class Pins {
  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
    this.pen = new Pen();
    /** @type {Pin[]} The bases and the depots. */
    this.places = [];
    /** @type {Pin[]} All that are drawn, from the lowest. */
    this.shown = [];
    /** @type {Map<string, HTMLCanvasElement>} */
    this.stamps = new Map();
    /** The robots that a re-plan finds away from their transport robots. */
    this.away = plan.groups.flatMap((group) => group.units.filter((unit) => unit.away));
  }

  /**
   * Draws everything afresh.
   * @param {Viewport} view
   * @param {State} state
   */
  draw(view, state) {
    this.pen.reset(view);
    this.places = [...this.bases(), ...this.depots(state)];
    this.advance(state);
  }

  /** @param {State} state */
  advance(state) {
    const {context, view} = this.pen;
    this.shown = [...this.places, ...this.awayRobots(state), ...this.robots(state)];
    context.clearRect(0, 0, view.width, view.height);
    for (const stroke of [{colour: '#0f172a', width: 9}, {colour: '#fde047', width: 6}]) {
      this.pen.stroke(state.marked, stroke);
    }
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
   * @param {State} state
   * @returns {Pin[]} Those that are lost or stranded, and those that are out until they go on.
   */
  awayRobots({time, focus, colouring}) {
    const {plan} = this;
    return this.away.flatMap(({numbers, legs, away}) => {
      if (!away?.place) return [];
      const {status, step} = away;
      const region = plan.data.regions.filter(({team}) => team === numbers.team)
          .sort((a, b) => a.arrivalS - b.arrivalS)[0];
      const own = {...numbers, region: region?.number ?? 0};
      // One that is at the depot already has no leg for that, and waits for its team.
      const untilS = legs[0]?.data.resumed ? legs[0].data.startS :
        Math.max(region?.arrivalS ?? 0, step?.data.endS ?? 0);
      if (!inFocus(focus, own) || (status === 'out' && time >= untilS)) return [];
      const moving = step && time < step.data.endS;
      return {
        place: moving ? step.at(step.positionAt(time)) : away.place,
        shape: 'robot',
        colour: status === 'out' ? plan.colourOf(own, colouring) : SKIPPED_COLOUR,
        label: '',
        title: titleOf(numbers),
        detail: `${moving ? 'On its way to' : `${capitalised(status)} at`} vertex ${away.vertexId}`,
        owner: numbers,
      };
    });
  }

  /**
   * @param {State} state
   * @returns {Pin[]} The coverage robots that are on a tour, and the transport robots that drive.
   */
  robots({time, focus, colouring}) {
    // Until the mission or the day starts, they would only hide their depots.
    const started = time > this.plan.startS && !this.plan.data.dayStartsS.includes(time);
    return this.plan.legs
        .filter(({data}) => data.startS <= time && (started || data.resumed) &&
            time < data.endS + (data.waitS ?? 0) && inFocus(focus, data))
        .map((leg) => ({
          place: leg.at(leg.positionAt(time)),
          shape: leg.isDrive ? 'transport' : 'robot',
          colour: leg.isDrive ? DRIVE_COLOUR : this.plan.colourOf(leg.data, colouring),
          label: leg.isDrive ? String(leg.data.team) : '',
          title: leg.data.title,
          detail: time < leg.data.endS ? `Arrives at ${this.plan.clock.at(leg.data.endS)}` :
            `Waits until ${this.plan.clock.at(leg.data.endS + (leg.data.waitS ?? 0))}`,
          owner: ownerOf(leg.data),
          sheet: leg.sheet,
        }));
  }
}
