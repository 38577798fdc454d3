// The cue sheets as sheets_data.cc writes them, and decoded.

/**
 * @typedef {object} SheetData
 * @property {string} lines With ";" between them. Each starts with the milliseconds since the
 *     last line, or since the day's start. A move then has its turn among the plan's `words`, off
 *     the network also its details, and after a "|" each stretch: its street among the `streets`;
 *     eight times its decimetres, plus 4 if it first turns back, plus 1 if it covers, or 2 or 3 for
 *     the left or right kerb; and for a side trip, its turn. Any other line has its action and its
 *     details among the `words`.
 *
 * @typedef {{startS: number, endS: number}} Span
 * @typedef {Span & {street: string, lengthM: number, verb: string, turnsBack: boolean,
 *     sideTrip: string | undefined}} Part A stretch of a move.
 *
 * @typedef {object} Cue
 * @property {number} startS
 * @property {number} endS
 * @property {boolean} moves
 * @property {string} turn
 * @property {string} street
 * @property {number} lengthM
 * @property {Part[]} parts
 * @property {string} action
 * @property {string} details
 */

/**
 * @param {Part[]} parts
 * @param {(metres: number) => string} format
 * @returns {{street: string, details: string}} As words.cc has them.
 */
function wordsOf(parts, format) {
  /** @type {string[]} */
  const names = [];
  /** @type {Part[]} */
  const told = [];
  parts.forEach((part, i) => {
    const last = told[told.length - 1];
    if (parts[i - 1]?.sideTrip) return;
    if (part.sideTrip) {
      told.push({...part, sideTrip: `side trip ${part.sideTrip}${part.street && ` into ${part.street}`}: ` +
          `${part.verb} ${format(part.lengthM)} and ${parts[i + 1].verb} back`});
      return;
    }
    if (names[names.length - 1] !== part.street) names.push(part.street);
    if (last?.verb === part.verb && !last.sideTrip && !part.turnsBack) last.lengthM += part.lengthM;
    else told.push({...part});
  });
  return {
    street: names.map((name) => name || (names.length > 1 ? '(no name)' : '')).join(' > '),
    details: told.length < 2 ? '' : told.map(({sideTrip, turnsBack, verb, lengthM}) => sideTrip ??
        `${turnsBack ? 'turn back and ' : ''}${verb} ${format(lengthM)}`).join('; '),
  };
}

/** A tour's, or with no robot a driver's for one day. */
class CueSheet {
  /**
   * @param {Plan} plan
   * @param {Numbers & SheetData} data
   */
  constructor(plan, data) {
    const {team, region, robot, tour, day} = data;
    this.plan = plan;
    /** @type {Leg[]} */
    this.legs = [];
    this.packed = data.lines;
    /** @type {Cue[] | null} */
    this.decoded = null;
    /** @type {Part[] | null} */
    this.joined = null;
    /** @type {Numbers} */
    this.numbers = {team, region, robot, tour, day, driver: !robot};
    this.name = robot ? `Tour ${region}.${tour}` : 'Driver';
    this.title = `${this.name}: ${titleOf({team, robot, day}).toLowerCase()}`;
  }

  /** @returns {Cue[]} */
  get cues() {
    return this.decoded ??= this.decode();
  }

  /** @returns {Part[]} Of all its lines. */
  get parts() {
    return this.joined ??= this.cues.flatMap((cue) => cue.parts);
  }

  /** @returns {Cue[]} */
  decode() {
    const {words, streets, dayStartsS, fleet} = this.plan.data;
    const passing = this.numbers.robot ? 'pass' : 'drive';
    const dayStartS = dayStartsS[(this.numbers.day ?? 0) - 1] ?? 0;
    let ms = 0;
    const cues = this.packed.split(';').map((line) => {
      const [[sinceMs, first, second], ...stretches] =
          line.split('|').map((part) => part.split(',').map(Number));
      ms += sinceMs;
      const startS = dayStartS + ms / 1000;
      const parts = stretches.map(([street, packed, turn]) => ({startS, endS: startS,
        street: streets[street], lengthM: Math.floor(packed / 8) / 10,
        verb: [passing, 'cover', 'cover left kerb', 'cover right kerb'][packed % 4],
        turnsBack: packed % 8 > 3, sideTrip: words[turn]}));
      const cue = {startS, endS: startS, moves: parts.length > 0, turn: '', street: '', parts,
        lengthM: parts.reduce((sum, part) => sum + part.lengthM, 0), action: words[first],
        details: words[second]};
      const {verb} = parts[0] ?? {};
      const {street, details} = wordsOf(parts, formatLength);
      return !cue.moves ? cue : {...cue, turn: words[first], street, details: cue.details ?? details,
        action: parts.every((part) => part.verb === verb) ? verb : 'cover and pass'};
    });
    // Within a line, the page goes by distance.
    const {speedMps, travelSpeedMps} = fleet.teams[Math.max(0, this.numbers.team - 1)];
    const effort = (/** @type {Part} */ {lengthM, verb}) =>
      lengthM / (verb.startsWith('cover') ? speedMps : travelSpeedMps);
    cues.forEach((cue, i) => {
      if (cue.moves) cue.endS = cues[i + 1].startS;
      const all = cue.parts.reduce((sum, part) => sum + effort(part), 0) || 1;
      let time = cue.startS;
      for (const part of cue.parts) {
        part.startS = time;
        part.endS = time += (cue.endS - cue.startS) * effort(part) / all;
      }
    });
    return cues;
  }

  /**
   * @param {Span} span Of a line, or of a part of one.
   * @returns {Stretch[]} Its way on the map. For a line that is no move, that has no length.
   */
  wayOf({startS, endS}) {
    const middleS = (startS + endS) / 2;
    const leg = this.legs.find(({data}) => data.endS >= middleS) ?? this.legs[this.legs.length - 1];
    return leg?.last > 0 ? [{line: leg, from: leg.positionAt(startS), to: leg.positionAt(endS)}] : [];
  }

  /**
   * @param {number} time
   * @returns {Part | undefined} The one that it is on by then.
   */
  partAt(time) {
    const {parts} = this;
    return parts.find((part) => part.endS > time) ?? parts[parts.length - 1];
  }

  /** @returns {string} Such as "06:10:00 to 09:15:00 · 22.1 km, of which 16.0 km covering". */
  summary() {
    const {cues, plan: {clock}, numbers: {day}} = this;
    const total = (/** @type {'lengthM' | 'coverM'} */ key) =>
      this.legs.reduce((sum, leg) => sum + leg.data[key], 0);
    const covering = this.numbers.robot ? `, of which ${formatLength(total('coverM'))} covering` : '';
    const last = this.legs[this.legs.length - 1]?.data;
    const collected = (last?.waitS ?? 0) < 0.5 ? '' : `, collected at ${clock.timeOfDay(boardingOf(last), day)}`;
    return capitalised(`${clock.at(cues[0].startS, day)} to ` +
        `${clock.timeOfDay(cues[cues.length - 1].startS, day)}${collected} · ` +
        `${formatLength(total('lengthM'))}${covering}`);
  }
}

/**
 * @param {Plan} plan
 * @returns {CueSheet[]} Each leg is told its own.
 */
function sheetsOf(plan) {
  const keyOf = (/** @type {Numbers} */ {team, region, robot, tour, day}) =>
    (robot ? `${region}.${tour}` : `${day}/${team}`);
  const sheets = new Map(plan.data.sheets.map((data) => [keyOf(data), new CueSheet(plan, data)]));
  for (const leg of plan.legs) {
    leg.sheet = sheets.get(keyOf(leg.data));
    leg.sheet?.legs.push(leg);
  }
  return [...sheets.values()];
}

/**
 * @param {Cue} cue
 * @returns {string} Such as "Left", or "Drop".
 */
function headingOf({moves, turn, action}) {
  return capitalised(moves ? turn || 'go on' : action);
}
