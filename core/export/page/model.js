// The plan as data.cc writes it, and decoded.

/**
 * @typedef {string} Packed Whole numbers, which unpacked() reads.
 * @typedef {Packed} PackedLine x and y in turn, in units of the sheet, each as the change from
 *     the last point. Empty on a graph without coordinates.
 * @typedef {[number, number]} XY
 * @typedef {{team: number, region: number, robot: number, day?: number, tour?: number,
 *     driver?: boolean}} Numbers From 1; 0 is none, or any. A driver's leave out the tours.
 *
 * @typedef {object} MapData
 * @property {number} unitM The size of a unit, in metres of the projection.
 * @property {XY} cornerM Where (0, 0) lies in the projection, with y down.
 * @property {XY} size
 * @property {number} groundScale Metres on the ground for each of the projection.
 * @property {boolean} geographic
 * @property {boolean} yDown Whether a planar map's own y runs as the sheet's does.
 * @property {string} credit
 * @property {PackedLine[]} done
 * @property {PackedLine[]} other
 * @property {{name: string, rings: PackedLine[]}[]} zones That drones keep out of.
 * @property {{address: string, corners: PackedLine}} [backdrop] Top left, top right, bottom left.
 * @property {{urlTemplate: string, attribution: string}} [tiles]
 *
 * @typedef {object} LegData A tour, or with no robot a drive.
 * @property {string} title
 * @property {number} startS
 * @property {number} endS
 * @property {number} lengthM
 * @property {number} coverM
 * @property {PackedLine} line
 * @property {Packed} ticks For each point: twice the ticks since the last, plus 1 if the way
 *     between them is covered.
 * @property {number} tickS
 * @property {Packed} [kerbs] For each point: 1 if the way there covers the kerb to its right, and
 *     -1 for that to its left.
 * @property {(Span & {action: 'refill' | 'break' | 'wait'})[]} [pauses] A transport robot's break
 *     is a leg of its own.
 * @property {{start: number, end: number, chargingStartS: number, chargingS: number}} [battery]
 *     A tour's charges, as shares, and when its robot is charged for it.
 * @property {number} [collectRegion] Where it is collected; 0 for its own region.
 * @property {number} [waitS] Until then.
 * @property {boolean} [resumed] Whether the robot is out already when the re-plan starts.
 *
 * @typedef {object} AwayData A robot that is not on board when the re-plan starts.
 * @property {number} robot
 * @property {'out' | 'lost' | 'stranded'} status
 * @property {string} [vertexId]
 * @property {XY} [place]
 * @property {Numbers & LegData} [lastStep] By which it gets there.
 *
 * @typedef {object} TeamData
 * @property {number} number
 * @property {number} robotCount With those that are out of action.
 * @property {string} baseId
 * @property {XY} base
 * @property {AwayData[]} away
 *
 * @typedef {{number: number, team: number, depotId: string, depot: XY, lengthM: number,
 *     arrivalS: number, durationS: number, colour: string, lines: PackedLine[],
 *     day: number}} RegionData
 * @typedef {{id: string, reason: string, lengthM: number, street: number,
 *     line: PackedLine}} SkippedData
 *
 * @typedef {object} FleetData
 * @property {{rangeM: number | null, speedMps: number, travelSpeedMps: number,
 *     transportSpeedMps: number}[]} teams
 * @property {boolean} drones
 * @property {boolean} noCarrier
 * @property {boolean} dropAndCollect
 * @property {number} setupS
 * @property {number} rechargeS
 * @property {number} chargeTimeS
 * @property {number} shiftS
 * @property {{lengthS: number, earliestS: number, latestS: number}} [break]
 * @property {number} windMps
 * @property {number} windDegrees
 *
 * @typedef {object} PlanData All times are on the mission's clock.
 * @property {'partitioned' | 'toured' | 'complete'} stage
 * @property {boolean} replanned
 * @property {string} baseWarning Empty if there is none.
 * @property {string[]} violations Of routes that were scored.
 * @property {Required<Omit<Numbers, 'driver'>>} part Whose work the page holds.
 * @property {string} planId Empty if it is not known, as are the next two.
 * @property {string} graphId
 * @property {string} mapName
 * @property {FleetData} fleet
 * @property {FlightsData | null} flights
 * @property {CalendarData | null} calendar
 * @property {number[]} dayStartsS Empty without a shift.
 * @property {PriorityData[]} priorities
 * @property {string[]} palette
 * @property {string[]} teamColours
 * @property {string[][]} robotColours By team, and then by robot.
 * @property {Record<string, number>} metrics Of the whole plan.
 * @property {MapData | null} map
 * @property {TeamData[]} teams
 * @property {RegionData[]} regions Only a partition's have lines.
 * @property {(Numbers & LegData)[]} legs In mission order.
 * @property {SkippedData[]} skipped
 * @property {(Numbers & SheetData)[]} sheets
 * @property {string[]} words
 * @property {string[]} streets The first is that of edges without a name.
 * @property {number[]} doneStreets Of which some was covered before a re-plan.
 */

/** @typedef {'region' | 'team' | 'robot'} Colouring */

const DRIVE_COLOUR = '#111827';

/** @type {Numbers} */
const NOBODY = {team: 0, region: 0, robot: 0};

/** The value of each digit of base 64, by its character's code. */
const DIGIT_VALUES = Uint8Array.from({length: 128}, (_, code) =>
  'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'.indexOf(String.fromCharCode(code)));

/**
 * @param {Packed} text
 * @returns {Int32Array}
 */
function unpacked(text) {
  const numbers = new Int32Array(text.length);
  let count = 0;
  for (let i = 0, value = 0, weight = 1; i < text.length; i++) {
    const digit = DIGIT_VALUES[text.charCodeAt(i)];
    value += (digit & 31) * weight;
    weight *= 32;
    if (digit >= 32) continue;
    numbers[count++] = value & 1 ? (1 - value) / 2 : value / 2;
    value = 0;
    weight = 1;
  }
  return numbers.slice(0, count);
}

/** A polyline on the sheet. */
class Line {
  /** @param {PackedLine} packed */
  constructor(packed) {
    const points = unpacked(packed);
    this.left = this.top = Infinity;
    this.right = this.bottom = -Infinity;
    for (let i = 0; i < points.length; i += 2) {
      if (i > 0) {
        points[i] += points[i - 2];
        points[i + 1] += points[i - 1];
      }
      this.left = Math.min(this.left, points[i]);
      this.right = Math.max(this.right, points[i]);
      this.top = Math.min(this.top, points[i + 1]);
      this.bottom = Math.max(this.bottom, points[i + 1]);
    }
    /** x and y in turn. */
    this.points = points;
    /** The index of the last point. */
    this.last = points.length / 2 - 1;
  }

  /**
   * @param {number} position The index of a point, or a fraction between two.
   * @returns {XY}
   */
  at(position) {
    const i = 2 * Math.min(Math.floor(position), this.last - 1);
    const share = position - i / 2;
    const p = this.points;
    return [p[i] + share * (p[i + 2] - p[i]), p[i + 1] + share * (p[i + 3] - p[i + 1])];
  }

  /**
   * @param {XY} point
   * @param {number} reach
   * @returns {{distance: number, position: number} | null} The nearest place within reach.
   */
  nearest([x, y], reach) {
    if (Math.max(this.left - x, x - this.right, this.top - y, y - this.bottom) > reach) return null;
    const p = this.points;
    let best = null;
    for (let i = 0; i < 2 * this.last; i += 2) {
      const dx = p[i + 2] - p[i];
      const dy = p[i + 3] - p[i + 1];
      const along = ((x - p[i]) * dx + (y - p[i + 1]) * dy) / (dx * dx + dy * dy || 1);
      const share = Math.min(1, Math.max(0, along));
      const distance = Math.sqrt((p[i] + share * dx - x) ** 2 + (p[i + 1] + share * dy - y) ** 2);
      if (distance < reach) {
        reach = distance;
        best = {distance, position: i / 2 + share};
      }
    }
    return best;
  }
}

/** A tour or a drive, with the time at each point. */
class Leg extends Line {
  /** @param {Numbers & LegData} data */
  constructor(data) {
    super(data.line);
    this.data = data;
    this.isDrive = data.robot === 0;
    /** @type {CueSheet | undefined} */
    this.sheet = undefined;
    this.times = new Float64Array(this.last + 1);
    /** @type {{first: number, last: number, cover: boolean, side: number}[]} Of one action. */
    this.runs = [];
    let ticks = 0;
    const kerbs = unpacked(data.kerbs ?? '');
    unpacked(data.ticks).forEach((packed, i) => {
      ticks += Math.floor(packed / 2);
      this.times[i] = data.startS + ticks * data.tickS;
      const cover = packed % 2 === 1;
      const side = kerbs[i] ?? 0;
      const run = this.runs[this.runs.length - 1];
      if (run?.cover === cover && run.side === side) run.last = i;
      else if (i > 0) this.runs.push({first: i - 1, last: i, cover, side});
    });
    data.line = data.ticks = data.kerbs = '';
  }

  /**
   * @param {number} time
   * @returns {number} How far along the line the robot is by then.
   */
  positionAt(time) {
    if (time >= this.data.endS || time >= this.times[this.last]) return this.last;
    if (time <= this.data.startS) return 0;
    let low = 0;
    for (let high = this.last; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle;
      else high = middle;
    }
    return low + (time - this.times[low]) / (this.times[low + 1] - this.times[low]);
  }

  /**
   * @param {number} time
   * @returns {XY | null} Where the robot is by then, if the graph has coordinates.
   */
  placeAt(time) {
    return this.last > 0 ? this.at(this.positionAt(time)) : null;
  }

  /**
   * @param {number} position
   * @returns {number} When the robot is there.
   */
  timeAt(position) {
    const i = Math.min(Math.floor(position), this.last - 1);
    return this.times[i] + (position - i) * (this.times[i + 1] - this.times[i]);
  }

  /**
   * @param {number} time
   * @returns {number} The share of the leg that is done by then.
   */
  shareAt(time) {
    const {startS, endS} = this.data;
    return time >= endS ? 1 : Math.max(0, (time - startS) / (endS - startS || 1));
  }
}

/**
 * @typedef {object} Unit A coverage robot, or with no robot number a transport robot.
 * @property {Numbers} numbers
 * @property {Leg[]} legs In order of time.
 * @property {AwayData & {step?: Leg}} [away]
 * @property {Unit} [carrier] Its transport robot, if it has one and the page holds that.
 *
 * @typedef {{numbers: Numbers, units: Unit[]}} Group A team or, until there are teams, a region.
 */

class Plan {
  /** @param {PlanData} data */
  constructor(data) {
    this.data = data;
    this.legs = data.legs.map((leg) => new Leg(leg));
    this.regions = new Map(data.regions.map((region) => [region.number, region]));
    this.skipped = data.skipped.map((edge) => ({...edge, line: new Line(edge.line)}));
    /** @type {Map<string, number>} When each team's work ends, by its day and its number: "2/1". */
    this.finishes = new Map();
    for (const {data: leg} of this.legs) {
      const key = `${leg.day}/${leg.team}`;
      this.finishes.set(key, Math.max(this.finishes.get(key) ?? 0, boardingOf(leg)));
    }
    /** @type {Span[]} Of all the page's work, and then of each day's. */
    this.spans = [0, ...data.dayStartsS].map((startS) => ({startS, endS: startS}));
    this.spans[0].endS = data.metrics.missionTimeS;
    for (const {data: leg} of this.legs) {
      for (const span of [this.spans[0], this.spans[leg.day ?? 0]]) {
        span.endS = Math.max(span.endS, boardingOf(leg));
      }
    }
    this.groups = this.makeGroups();
    this.units = this.groups.flatMap((group) => group.units);
    this.clock = new Clock(data);
    this.sheets = sheetsOf(this);
  }

  /**
   * @param {number} [day] From 1; by default, all that the page holds.
   * @returns {Span} The ends of its time axis.
   */
  spanOf(day) {
    return this.spans[day || this.data.part.day] ?? this.spans[0];
  }

  /** @returns {Group[]} With every robot, busy or not. */
  makeGroups() {
    const {stage, part, teams, regions} = this.data;
    const complete = stage === 'complete';
    /** @type {Map<number, Group>} */
    const groups = new Map();
    const mostRobots = this.legs.reduce((most, leg) => Math.max(most, leg.data.robot), 0);
    for (const owner of complete ? teams : regions) {
      const numbers = {team: 0, region: 0, robot: 0, [complete ? 'team' : 'region']: owner.number};
      const count = 'robotCount' in owner ? owner.robotCount : mostRobots;
      const units = Array.from({length: count + 1},
          (_, robot) => ({numbers: {...numbers, robot}, legs: []}));
      groups.set(owner.number, {numbers, units});
    }
    for (const leg of this.legs) {
      groups.get(leg.data.team || leg.data.region)?.units[leg.data.robot].legs.push(leg);
    }
    for (const team of teams) {
      for (const away of team.away) {
        const unit = groups.get(team.number)?.units[away.robot];
        if (unit) unit.away = {...away, step: away.lastStep && new Leg(away.lastStep)};
      }
    }
    for (const group of groups.values()) {
      group.units = group.units.filter(({numbers: {robot}}) =>
        part.robot ? robot === part.robot :
          (complete && !part.region && !this.data.fleet.noCarrier) || robot > 0);
      const [first, ...others] = group.units;
      for (const unit of first?.numbers.robot === 0 ? others : []) unit.carrier = first;
    }
    return [...groups.values()];
  }

  /**
   * @param {Numbers} numbers Of a tour, or of a region.
   * @param {Colouring} colouring
   * @returns {string}
   */
  colourOf({team, region, robot}, colouring) {
    const {teamColours, robotColours} = this.data;
    if (colouring === 'team' && team) return teamColours[team - 1];
    if (colouring === 'robot') return robotColours[Math.max(0, team - 1)][robot - 1] ?? '#475569';
    return this.regions.get(region)?.colour ?? DRIVE_COLOUR;
  }
}

/**
 * @param {Numbers | null} focus
 * @param {Numbers} numbers
 * @returns {boolean} Whether what has these numbers is in focus.
 */
function inFocus(focus, {team, region, robot, day, tour}) {
  return !focus || ((!focus.team || focus.team === team) && (!focus.day || focus.day === day) &&
      (!focus.region || focus.region === region) && (!focus.robot || focus.robot === robot) &&
      (!focus.tour || focus.tour === tour) && !(focus.driver && robot));
}

/**
 * @param {Numbers} a
 * @param {Numbers} b
 * @returns {boolean}
 */
function areSame(a, b) {
  return inFocus(a, b) && inFocus(b, a) && Boolean(a.driver) === Boolean(b.driver);
}

/**
 * @param {LegData} leg
 * @returns {number} When a tour's robot is collected, or a drive ends.
 */
function boardingOf({endS, waitS = 0}) {
  return endS + waitS;
}

/**
 * @param {Numbers} numbers Of a leg.
 * @returns {Numbers} The robot that runs it. For a drive, the whole team.
 */
function ownerOf({team, region, robot}) {
  return {team, region: team ? 0 : region, robot};
}

/**
 * @param {LegData} leg
 * @returns {string} Such as "100% → 12%". Empty for a drive, and where the range is unlimited.
 */
function chargesOf({battery}) {
  if (!battery || battery.end === 1) return '';
  return `${formatNumber(100 * battery.start)}% → ${formatNumber(100 * battery.end)}%`;
}

/**
 * @param {RegionData} region
 * @returns {Numbers}
 */
function numbersOf({team, number, day}) {
  return {team, region: number, robot: 0, day};
}
