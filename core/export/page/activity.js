// Where each robot is at a moment, and what it does there.

/**
 * @typedef {object} Activity
 * @property {string} doing Such as "Covering Mill Lane".
 * @property {string} detail Such as "Tour 3.1, ends at 07:05:00".
 * @property {XY | null} place Null without coordinates, or if the page lacks its transport robot.
 * @property {'out' | 'standing' | 'parked' | 'stopped'} state A transport robot stands at a depot.
 *     A parked robot is on board, or its day has not begun or is over. A stopped one is lost or
 *     stranded.
 * @property {Leg} [leg] That it is on, or at whose end it waits.
 */

const PAUSE_WORDS = {refill: 'Refilling', break: 'On a break', wait: 'Waiting'};

/** The fleet at one time. */
class Moment {
  /**
   * @param {Plan} plan
   * @param {State} state
   */
  constructor(plan, {time, focus}) {
    this.plan = plan;
    this.time = time;
    /** As legs have it. A day that was picked starts where the one before it ends. */
    this.day = plan.data.dayStartsS.length ? focus?.day || plan.clock.dayOf(time) : 0;
  }

  /**
   * @param {Unit} unit
   * @returns {Activity}
   */
  activityOf(unit) {
    const {time, day} = this;
    const leg = unit.legs.find(({data}) => data.day === day && data.startS <= time && time < boardingOf(data));
    if (leg) return this.onLeg(leg);
    if (!unit.numbers.robot) return this.standing(unit);
    return this.away(unit) ?? this.betweenTours(unit);
  }

  /**
   * @param {number} time Of this day.
   * @returns {string}
   */
  at(time) {
    return this.plan.clock.timeOfDay(time, this.day);
  }

  /**
   * @param {Leg} leg
   * @returns {Activity}
   */
  onLeg(leg) {
    const {time} = this;
    const {data, sheet} = leg;
    const common = {leg, place: leg.placeAt(time), state: /** @type {const} */ ('out')};
    if (time >= data.endS) {
      return {...common, doing: 'Waiting to be collected',
        detail: `At depot ${data.collectRegion || data.region}, until ${this.at(boardingOf(data))}`};
    }
    const pause = data.pauses?.find(({startS, endS}) => startS <= time && time < endS);
    if (pause) {
      return {...common, doing: PAUSE_WORDS[pause.action], detail: `Until ${this.at(pause.endS)}`,
        state: leg.isDrive ? 'standing' : 'out'};
    }
    const {verb = 'pass', street = ''} = sheet?.partAt(time) ?? {};
    const on = street && ` on ${street}`;
    if (leg.isDrive) {
      return {...common, doing: `Driving${on}`,
        detail: `${data.region ? `To depot ${data.region}` : 'Home'}, arrives at ${this.at(data.endS)}`};
    }
    const kerb = verb.slice('cover '.length);
    return {...common, detail: `${sheet?.name}, ends at ${this.at(data.endS)}`,
      doing: verb.startsWith('cover') ? `Covering${street && ` ${street}`}${kerb && `, ${kerb}`}` :
        this.plan.data.fleet.drones ? 'Flying' : `Travelling${on}`};
  }

  /**
   * @param {Unit} unit A transport robot that does not drive.
   * @returns {Activity}
   */
  standing(unit) {
    const {time, day, plan: {data}} = this;
    const place = this.restingPlace(unit);
    if (time >= this.finishOf(unit)) return this.done(unit, place);
    const region = data.regions.filter((each) => each.team === unit.numbers.team && each.day === day &&
        each.arrivalS <= time + 1e-6).sort((a, b) => a.arrivalS - b.arrivalS).pop();
    const next = unit.legs.find((leg) => leg.data.day === day && leg.data.startS > time && !leg.data.pauses);
    return {place, state: region ? 'standing' : 'parked',
      doing: !region ? 'Waiting to leave' :
        `${time < region.arrivalS + data.fleet.setupS ? 'Setting up' : 'Waiting'} at depot ${region.number}`,
      detail: `${next ? 'Leaves' : 'Done'} at ${this.at(next?.data.startS ?? this.finishOf(unit))}`};
  }

  /**
   * @param {Unit} unit
   * @returns {Activity | null} If a re-plan finds it away from its team, and it is so still.
   */
  away({numbers, legs, away}) {
    if (!away) return null;
    const {status, step, vertexId, place = null} = away;
    const where = vertexId === undefined ? '' : `At vertex ${vertexId}`;
    if (status !== 'out') return {doing: capitalised(status), detail: where, place, state: 'stopped'};
    if (step && this.time < step.data.endS) {
      return {doing: `On its way to vertex ${vertexId}`, detail: '', place: step.placeAt(this.time),
        state: 'out'};
    }
    // One that is at the depot already has no leg for that, and waits for its team.
    const arrivals = this.plan.data.regions.filter(({team}) => team === numbers.team)
        .map(({arrivalS}) => arrivalS);
    const resumes = legs[0]?.data.resumed;
    const untilS = resumes ? legs[0].data.startS : arrivals.length ? Math.min(...arrivals) : 0;
    return this.time >= untilS ? null :
      {doing: resumes ? 'Waiting' : 'Waiting to be collected', detail: where, place, state: 'out'};
  }

  /**
   * @param {Unit} unit A coverage robot.
   * @returns {Activity}
   */
  betweenTours(unit) {
    const {time, day, plan: {data: {stage, fleet}}} = this;
    const {carrier} = unit;
    const carried = stage === 'complete' && !fleet.noCarrier;
    const place = !carried ? this.restingPlace(unit) : carrier ? this.activityOf(carrier).place : null;
    const next = unit.legs.find(({data}) => data.day === day && data.startS > time);
    if (!next) {
      return carrier && time < this.finishOf(carrier) ?
        {doing: 'On board', detail: `No more tours${day ? ' today' : ''}`, place, state: 'parked'} :
        this.done(unit, place);
    }
    const {chargingStartS = 0, chargingS = 0} = next.data.battery ?? {};
    const charges = chargingStartS <= time && time < chargingStartS + chargingS;
    return {place, state: 'parked', detail: `${next.sheet?.name} starts at ${this.at(next.data.startS)}`,
      doing: charges ? `Recharging${carried ? ' on board' : ''}` : carried ? 'On board' : 'Waiting to leave'};
  }

  /**
   * @param {Unit} unit
   * @param {XY | null} place
   * @returns {Activity}
   */
  done({legs}, place) {
    const next = legs.find(({data}) => (data.day ?? 0) > this.day)?.data;
    return {place, state: 'parked', doing: next || this.plan.data.part.day ? 'Done for the day' : 'Done',
      detail: next ? `Starts again ${this.plan.clock.at(next.startS, next.day)}` : ''};
  }

  /**
   * @param {Unit} unit A transport robot.
   * @returns {number} When its team's work of this day ends.
   */
  finishOf({numbers: {team}}) {
    return this.plan.finishes.get(`${this.day}/${team}`) ?? 0;
  }

  /**
   * @param {Unit} unit One that moves by itself.
   * @returns {XY | null} Where its last leg has left it.
   */
  restingPlace({numbers: {team, region}, legs}) {
    const leg = legs.filter(({data}) => data.endS <= this.time).pop() ?? legs[0];
    return leg ? leg.placeAt(this.time) : (team ?
      this.plan.data.teams.find(({number}) => number === team)?.base :
      this.plan.regions.get(region)?.depot) ?? null;
  }
}
