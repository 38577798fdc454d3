// What the map's lines look like. There are three canvases, so that playing adds only what is new.

const OTHER_COLOUR = '#d0d7e0';
const DONE_COLOUR = '#a9b4c2';
const TRAVEL_COLOUR = '#475569';
const SKIPPED_COLOUR = '#e11d2e';
const ZONE_COLOUR = '#b45309';

/** The pixels between lines from which there is room for more. */
const ROOM_FOR_WIDTH = 3.5;
const ROOM_FOR_TRAVEL = 6.5;
const ROOM_FOR_ARROWS = 9;
const ROOM_FOR_NAMES = 11;

/** Drives that are longer than this share of the covering would hide it, unless they are thin. */
const MOST_BOLD_DRIVING = 0.25;

/**
 * @param {string} colour As #rrggbb.
 * @returns {string} The same, mostly washed out.
 */
function paler(colour) {
  const channels = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
  return `rgb(${channels.map((channel) => Math.round(255 - 0.28 * (255 - channel))).join()})`;
}

/**
 * @param {Leg} leg
 * @param {boolean} cover
 * @param {Stretch} [within]
 * @returns {Stretch[]} Where the leg covers, or where it does not.
 */
function runsOf(leg, cover, within = whole(leg)) {
  return leg.runs
      .filter((run) => run.cover === cover && run.last > within.from && run.first < within.to)
      .map(({first, last, side}) =>
        ({line: leg, from: Math.max(first, within.from), to: Math.min(last, within.to), side}));
}

class Scene {
  /**
   * @param {Plan} plan
   * @param {MapData} map
   */
  constructor(plan, map) {
    const unpack = (/** @type {PackedLine[]} */ lines) => lines.map((it) => whole(new Line(it)));
    this.plan = plan;
    this.other = unpack(map.other);
    this.done = unpack(map.done);
    this.zones = map.zones.map(({rings}) => unpack(rings));
    this.regions = plan.data.regions.map((region) => ({
      numbers: numbersOf(region),
      stretches: unpack(region.lines),
    }));
    this.backdrop = map.backdrop && {image: new Image(), corners: new Line(map.backdrop.corners)};
    if (this.backdrop && map.backdrop) this.backdrop.image.src = map.backdrop.address;
    /** The network, and the work in its colours. */
    this.ground = new Pen();
    /** What has been covered, which hides those colours under pale ones. */
    this.trail = new Pen();
    /** What lies over that: travel, drives and names. */
    this.moves = new Pen();
    /** @type {Leg[]} Those in focus. */
    this.legs = [];
    this.spacing = 0;
    this.width = 1;
    this.hasKerbs = plan.legs.some(({runs}) => runs.some(({side}) => side));
    /** How far the trail has been drawn. */
    this.time = -Infinity;
  }

  /** The pixels from a street's middle to a kerb's line. A street's two may be covered days apart. */
  get kerb() {
    return this.hasKerbs ? this.width / 2 + 0.8 : 0;
  }

  /** Whether the view is close enough to tell travel from covering. */
  get showsTravel() {
    return this.spacing >= ROOM_FOR_TRAVEL;
  }

  /**
   * Draws everything afresh.
   * @param {Viewport} view
   * @param {State} state
   */
  draw(view, state) {
    const {ground, backdrop, plan} = this;
    const {focus, hidden, colouring} = state;
    this.legs = plan.legs.filter((leg) => inFocus(focus, leg.data));
    const regions = this.regions.filter((region) => inFocus(focus, region.numbers));
    this.spacing = spacingOf(view, [...this.legs.flatMap((leg) => runsOf(leg, true)),
      ...regions.flatMap((region) => region.stretches)]);
    if (focus?.robot || focus?.driver) {
      // One robot's lines are few, but from afar they are still a tangle.
      const streets = spacingOf(view, plan.legs.flatMap((leg) => runsOf(leg, true)));
      this.spacing = Math.max(ROOM_FOR_TRAVEL, Math.min(this.spacing, (focus.driver ? 1 : 2) * streets));
    }
    this.width = this.spacing < ROOM_FOR_WIDTH ? 1 : Math.min(3.5, 0.8 + this.spacing / 6.5);

    ground.reset(view);
    if (backdrop?.image.width) ground.picture(backdrop.image, backdrop.corners);
    for (const rings of hidden.zones ? [] : this.zones) ground.area(rings, ZONE_COLOUR);
    const aside = {colour: OTHER_COLOUR, width: 1};
    ground.stroke(this.other, aside);
    ground.stroke(this.done, hidden.done ? aside : {colour: DONE_COLOUR, width: this.width});
    for (const leg of plan.legs) {
      if (hidden.cover || !inFocus(focus, leg.data)) ground.stroke(runsOf(leg, true), aside);
    }
    for (const {numbers, stretches} of this.regions) {
      const stroke = {colour: plan.colourOf(numbers, colouring), width: this.width};
      ground.stroke(stretches, inFocus(focus, numbers) && !hidden.cover ? stroke : aside);
    }
    const skipped = plan.skipped.map((edge) => whole(edge.line));
    // Dotted, so that it does not take an eye for red to see them.
    ground.stroke(skipped, hidden.skipped || focus ? aside :
      {colour: SKIPPED_COLOUR, width: this.width + 1.5, dashes: [2, 2]});
    this.moves.reset(view);
    const drives = this.legs.filter((leg) => leg.isDrive && !leg.data.pauses);
    const tours = this.legs.filter((leg) => !leg.isDrive);
    const coverM = tours.reduce((sum, leg) => sum + leg.data.coverM, 0);
    const bold = hidden.cover || tours.length === 0 ||
        drives.reduce((sum, leg) => sum + leg.data.lengthM, 0) < MOST_BOLD_DRIVING * coverM;
    for (const leg of tours) this.drawTour(leg, plan.colourOf(leg.data, colouring), state);
    for (const leg of hidden.drive ? [] : drives) this.drawDrive(leg, bold);
    if (this.spacing >= ROOM_FOR_NAMES && plan.data.streets.length > 1) {
      labelStreets(this.moves, this.legs, plan.legs, SCREEN_LABELS);
    }
    this.time = Infinity;
    this.advance(state);
  }

  /**
   * Brings the trail to the state's time. Only going back starts it again.
   * @param {State} state
   */
  advance({time, hidden, colouring}) {
    if (time < this.time) {
      this.trail.reset(this.ground.view);
      this.time = -Infinity;
    }
    for (const leg of hidden.cover ? [] : this.legs) {
      const fresh = {line: leg, from: leg.positionAt(this.time), to: leg.positionAt(time)};
      if (leg.isDrive || fresh.to <= fresh.from) continue;
      const stroke = {colour: paler(this.plan.colourOf(leg.data, colouring)),
        width: this.width > 1 ? this.width + 0.6 : 1, kerb: this.kerb};
      this.trail.stroke(runsOf(leg, true, fresh), stroke);
      if (this.spacing >= ROOM_FOR_ARROWS) this.trail.arrows(runsOf(leg, true), fresh, stroke);
    }
    this.time = time;
  }

  /**
   * @param {Leg} leg
   * @param {string} colour
   * @param {State} state
   */
  drawTour(leg, colour, {hidden}) {
    const {ground, moves, width, kerb} = this;
    /** @type {(pen: Pen, runs: Stretch[], stroke: Stroke) => void} */
    const draw = (pen, runs, stroke) => {
      pen.stroke(runs, stroke);
      if (this.spacing >= ROOM_FOR_ARROWS) pen.arrows(runs, whole(leg), stroke);
    };
    if (!hidden.cover) draw(ground, runsOf(leg, true), {colour, width, kerb});
    if (!hidden.travel && (this.showsTravel || hidden.cover)) {
      // Beside the line, for a robot mostly travels where one also covers.
      draw(moves, runsOf(leg, false),
          {colour: TRAVEL_COLOUR, width: 1, dashes: [3, 2.5], offset: kerb + width / 2 + 1.4});
    }
  }

  /**
   * @param {Leg} leg
   * @param {boolean} bold
   */
  drawDrive(leg, bold) {
    if (!bold && this.spacing < ROOM_FOR_NAMES) {
      this.moves.stroke([whole(leg)], {colour: DRIVE_COLOUR, width: 0.5, offset: this.width / 2 + 1});
      return;
    }
    // To the right, so that the ways out and back can be told apart.
    const offset = this.spacing >= ROOM_FOR_NAMES ? this.width + 1 : 0;
    const stroke = {colour: DRIVE_COLOUR, width: Math.min(bold ? 2.2 : 1.2, this.width + 0.2), offset};
    this.moves.stroke([whole(leg)], stroke);
    if (this.showsTravel || this.plan.groups.length < 8) {
      this.moves.arrows([whole(leg)], whole(leg), stroke);
    }
  }

  /**
   * @param {XY} point
   * @param {State} state
   * @returns {Found | null} The line that is there.
   */
  pick(point, {focus, hidden}) {
    let reach = 7 / this.ground.view.scale;
    let found = null;
    for (const edge of hidden.skipped || focus ? [] : this.plan.skipped) {
      const near = edge.line.nearest(point, reach);
      if (!near) continue;
      reach = near.distance;
      found = describeSkipped(this.plan, edge);
    }
    for (const {numbers, stretches} of this.regions) {
      if (!found && stretches.some(({line}) => line.nearest(point, reach))) {
        found = {title: titleOf(numbers), detail: '', owner: numbers};
      }
    }
    // Where several pass, the one that covers comes first.
    let best = reach;
    for (const leg of this.legs) {
      const near = leg.nearest(point, reach);
      if (!near) continue;
      const covers = leg.runs.find((run) => run.last >= near.position)?.cover;
      const action = leg.isDrive ? 'drive' : covers ? 'cover' : 'travel';
      const score = near.distance + (covers ? 0 : reach / 10);
      if (hidden[action] || score >= best) continue;
      best = score;
      const verb = {drive: 'Drives', cover: 'Covers', travel: 'Travels'}[action];
      const time = leg.timeAt(near.position);
      const where = leg.sheet?.partAt(time)?.street || 'here';
      found = {title: leg.data.title, owner: ownerOf(leg.data), sheet: leg.sheet,
        detail: `${verb} ${where} at ${this.plan.clock.at(time, leg.data.day)}`};
    }
    return found;
  }
}

/**
 * @param {Plan} plan
 * @param {{id: string, reason: string, street: number}} edge
 * @returns {Found}
 */
function describeSkipped({data: {streets}}, {id, reason, street}) {
  return {title: street ? `${streets[street]}, edge ${id}` : `Edge ${id}`, detail: `Skipped: ${reason}`};
}
