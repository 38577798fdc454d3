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
   * @param {number} startS
   * @param {number} endS
   * @param {number} most
   * @returns {{time: number, label: string}[]} At most about `most` round times, or days.
   */
  ticks(startS, endS, most) {
    const days = this.dayStartsS.filter((start) => start >= startS && start < endS);
    if (days.length > 1) {
      const label = (/** @type {number} */ i) =>
        (this.calendar ? this.date(days[i], i + 1).slice(0, -9) : `Day ${i + 1}`);
      return days.map((time, i) => ({time, label: label(i)}))
          .filter((_, i) => i % Math.ceil(days.length / most) === 0);
    }
    const spanS = endS - startS;
    /** @type {[number, string, number[]][]} */
    const units = [[1, 's', [1, 2, 5, 10, 15, 30]], [60, 'min', [1, 2, 5, 10, 15, 30]],
      [3600, 'h', [1, 2, 3, 6, 12, 24, Math.ceil(spanS / most / 86400) * 24]]];
    for (const [seconds, name, steps] of units) {
      const step = steps.find((count) => count * seconds * most >= spanS);
      if (!step) continue;
      const stepS = step * seconds;
      const wallS = this.calendar ? this.local(startS).wall.getTime() / 1000 : 0;
      const firstS = Math.ceil(wallS / stepS) * stepS - wallS;
      return Array.from({length: Math.floor((spanS - firstS) / stepS) + 1}, (_, i) => {
        const time = startS + firstS + i * stepS;
        if (!this.calendar) return {time, label: i ? `${i * step} ${name}` : '0'};
        return {time, label: stepS >= 86400 ? this.date(time).slice(0, -9) :
          this.timeOfDay(time).slice(0, seconds > 1 ? 5 : 8)};
      });
    }
    return [];
  }
}
