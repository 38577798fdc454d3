// Seconds of the mission as people read them: on the local clock if the plan has a start time.

/**
 * @typedef {object} CalendarData Its times are seconds since 1970.
 * @property {string} zone Empty for a fixed offset.
 * @property {number[]} dayStartsS
 * @property {[number, number][]} offsets From when, and how many seconds ahead of UTC.
 */

class Clock {
  /** @param {PlanData} data */
  constructor({calendar, dayStartsS, part, metrics}) {
    this.calendar = calendar;
    this.dayStartsS = dayStartsS;
    this.onlyDay = part.day;
    this.manyDates = calendar !== null && this.date(0) !== this.date(metrics.missionTimeS);
  }

  /**
   * @param {number} time
   * @returns {number} From 1. The very end of a shift belongs to its own day.
   */
  dayOf(time) {
    return Math.max(1, this.dayStartsS.filter((start) => start < time).length, this.onlyDay);
  }

  /**
   * @param {number} time
   * @param {number} [day] If it is known.
   * @returns {number} Seconds since the start of that day.
   */
  intoDay(time, day) {
    return time - (this.dayStartsS[(day || this.dayOf(time)) - 1] ?? 0);
  }

  /**
   * Needs a calendar, as do the next three.
   * @param {number} time
   * @param {number} [day]
   * @returns {number} Seconds since 1970.
   */
  moment(time, day = 0) {
    const starts = this.calendar?.dayStartsS ?? [];
    return starts[(day || this.dayOf(time)) - 1] + this.intoDay(time, day);
  }

  /**
   * @param {number} time
   * @param {number} [day]
   * @returns {{wall: Date, offsetS: number}} The local time, as if it were UTC.
   */
  local(time, day) {
    const moment = Math.round(this.moment(time, day));
    const offsets = this.calendar?.offsets ?? [];
    const [, offsetS] = offsets.filter(([from]) => from <= moment).pop() ?? offsets[0];
    return {wall: new Date(1000 * (moment + offsetS)), offsetS};
  }

  /**
   * @param {number} time
   * @param {number} [day]
   * @returns {string} Such as "2027-01-04T06:00:00+01:00".
   */
  iso(time, day) {
    const {wall, offsetS} = this.local(time, day);
    const minutes = Math.abs(offsetS) / 60;
    return `${wall.toISOString().slice(0, -5)}${offsetS < 0 ? '-' : '+'}` +
        `${twoDigits(minutes / 60)}:${twoDigits(minutes % 60)}`;
  }

  /**
   * @param {number} time
   * @param {number} [day]
   * @returns {string} Such as "Mon 4 Jan 2027".
   */
  date(time, day) {
    const [weekday, date, month, year] = this.local(time, day).wall.toUTCString().split(/,? /);
    return `${weekday} ${Number(date)} ${month} ${year}`;
  }

  /**
   * @param {number} time
   * @param {number} [day]
   * @returns {string} Such as "07:05:00", or without a calendar "1:05:00" into its day.
   */
  timeOfDay(time, day) {
    return this.calendar ? this.iso(time, day).slice(-14, -6) : formatClock(this.intoDay(time, day));
  }

  /**
   * @param {number} time
   * @param {number} [day]
   * @returns {string} The same, after "Tue 5 Jan, " or "day 2, " if there are several.
   */
  at(time, day) {
    const clock = this.timeOfDay(time, day);
    if (this.calendar) return this.manyDates ? `${this.date(time, day).slice(0, -5)}, ${clock}` : clock;
    return this.dayStartsS.length ? `day ${day || this.dayOf(time)}, ${clock}` : clock;
  }

  /**
   * @param {Span} span Of an axis.
   * @param {number} day That it shows, or 0 for all.
   * @param {number} width Of the axis, in pixels of a small font.
   * @returns {(Span & {day: number, label: string})[]} Each with as long a label as fits, if any.
   *     Empty without a shift.
   */
  daysIn(span, day, width) {
    const days = this.dayStartsS.map((startS, i) =>
      ({day: i + 1, startS, endS: Math.min(span.endS, this.dayStartsS[i + 1] ?? Infinity)}))
        .filter((each) => !day || each.day === day);
    const roomOf = (/** @type {Span} */ {startS, endS}) => width * (shareOf(span, endS) - shareOf(span, startS));
    const every = Math.ceil(16 / (Math.max(0, ...days.map(roomOf)) || 16));
    return days.map((each, i) => {
      const [weekday, date, month] = this.calendar ? this.date(each.startS, each.day).split(' ') :
        ['Day', String(each.day)];
      const room = roomOf(each);
      const words = [room > 36 && weekday, date, room > 72 && month];
      return {...each, label: i % every ? '' : words.filter(Boolean).join(' ')};
    });
  }

  /**
   * @param {Span} span Within one working day.
   * @param {number} most
   * @param {number} day If there is a shift.
   * @returns {{time: number, label: string}[]} At most about `most` round times.
   */
  ticks({startS, endS}, most, day) {
    const spanS = endS - startS || 1;
    /** @type {[number, string, number[]][]} */
    const units = [[1, 's', [1, 2, 5, 10, 15, 30]], [60, 'min', [1, 2, 5, 10, 15, 30]],
      [3600, 'h', [1, 2, 3, 6, 12, 24, Math.ceil(spanS / most / 86400) * 24]]];
    for (const [seconds, name, steps] of units) {
      const step = steps.find((count) => count * seconds * most >= spanS);
      if (!step) continue;
      const stepS = step * seconds;
      const wallS = this.calendar ? this.local(startS, day).wall.getTime() / 1000 : 0;
      const firstS = Math.ceil(wallS / stepS) * stepS - wallS;
      return Array.from({length: Math.floor((spanS - firstS) / stepS) + 1}, (_, i) => {
        const time = startS + firstS + i * stepS;
        if (!this.calendar) return {time, label: i ? `${i * step} ${name}` : '0'};
        const label = this.timeOfDay(time, day).slice(0, seconds > 1 ? 5 : 8);
        const dated = stepS >= 86400 || (label === '00:00' && this.manyDates && !day);
        return {time, label: dated ? this.date(time, day).slice(0, -9) : label};
      });
    }
    return [];
  }
}

/**
 * @param {Span} span
 * @param {number} time
 * @returns {number} 0 at the span's start, and 1 at its end.
 */
function shareOf({startS, endS}, time) {
  return (time - startS) / (endS - startS || 1);
}
