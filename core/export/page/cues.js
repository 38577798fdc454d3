// The cue sheets as sheets_data.cc writes them, and decoded.

/**
 * @typedef {object} SheetData
 * @property {string} lines With ";" between them, each numbers with "," between them. First come
 *     the tenths of a second since the last line, or since the day's start. A move then has its
 *     turn among the plan's `words`, its street among the `streets`, and for each stretch four
 *     times its decimetres, plus 2 if it first turns back, plus 1 if it covers. Any other line has
 *     its action and its details among the `words`.
 *
 * @typedef {object} Cue
 * @property {number} startS
 * @property {number} endS
 * @property {boolean} moves
 * @property {string} turn
 * @property {string} street
 * @property {number} lengthM
 * @property {number} coverM
 * @property {string} action
 * @property {string} details
 */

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
    /** @type {Numbers} */
    this.numbers = {team, region, robot, tour, day, driver: !robot};
    this.name = robot ? `Tour ${region}.${tour}` : 'Driver';
    this.title = `${this.name}: ${titleOf({team, robot, day}).toLowerCase()}`;
  }

  /** @returns {Cue[]} */
  get cues() {
    return this.decoded ??= this.decode();
  }

  /** @returns {Cue[]} */
  decode() {
    const {words, streets, dayStartsS} = this.plan.data;
    const passing = this.numbers.robot ? 'pass' : 'drive';
    let startS = dayStartsS[(this.numbers.day ?? 0) - 1] ?? 0;
    const cues = this.packed.split(';').map((line) => {
      const [tenths, first, second, ...stretches] = line.split(',').map(Number);
      startS += tenths / 10;
      const cue = {startS, endS: startS, moves: stretches.length > 0, turn: '', street: '',
        lengthM: 0, coverM: 0, action: words[first], details: words[second]};
      if (!cue.moves) return cue;
      const verbs = stretches.map((packed) => (packed % 2 ? 'cover' : passing));
      const parts = stretches.map((packed, i) => {
        const metres = Math.floor(packed / 4) / 10;
        cue.lengthM += metres;
        cue.coverM += packed % 2 * metres;
        return `${packed % 4 > 1 ? 'turn back, ' : ''}${verbs[i]} ${formatLength(metres)}`;
      });
      return {...cue, turn: words[first], street: streets[second],
        action: new Set(verbs).size > 1 ? 'cover and pass' : verbs[0],
        details: parts.length > 1 ? parts.join(', ') : ''};
    });
    cues.forEach((cue, i) => {
      if (cue.moves) cue.endS = cues[i + 1].startS;
    });
    return cues;
  }

  /**
   * @param {Cue} cue
   * @returns {Stretch[]} Its way on the map. For a line that is no move, that has no length.
   */
  wayOf({startS, endS}) {
    const middleS = (startS + endS) / 2;
    const leg = this.legs.find(({data}) => data.endS >= middleS) ?? this.legs[this.legs.length - 1];
    return leg?.last > 0 ? [{line: leg, from: leg.positionAt(startS), to: leg.positionAt(endS)}] : [];
  }

  /**
   * @param {number} time
   * @returns {string} The street that it is on by then.
   */
  streetAt(time) {
    return this.cues.find((cue) => cue.moves && cue.endS > time)?.street ?? '';
  }

  /** @returns {string} Such as "06:10:00 to 09:15:00 · 22.1 km, of which 16.0 km covering". */
  summary() {
    const {cues, plan: {clock}, numbers: {day}} = this;
    const total = (/** @type {'lengthM' | 'coverM'} */ key) =>
      this.legs.reduce((sum, leg) => sum + leg.data[key], 0);
    const covering = this.numbers.robot ? `, of which ${formatLength(total('coverM'))} covering` : '';
    return capitalised(`${clock.at(cues[0].startS, day)} to ` +
        `${clock.timeOfDay(cues[cues.length - 1].startS, day)} · ` +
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
