// What the viewer has chosen. The parts of the page know each other only through this.

/**
 * @typedef {object} State
 * @property {number} time Seconds into the mission.
 * @property {Numbers | null} focus The team, region, robot or sheet that is isolated. Its day, if
 *     it has one, is all that the time axis shows.
 * @property {Unit | null} followed The robot that the map rings, and keeps in view.
 * @property {string} query What the search field holds.
 * @property {number} street The one that is marked, among the plan's; 0 for none.
 * @property {string} tab The id of the side panel's open section.
 * @property {number} line Of the sheet in focus; -1 for none.
 * @property {Stretch[]} marked What the map points out.
 * @property {Colouring} colouring
 * @property {Record<string, boolean>} hidden By the names of the legend's boxes.
 * @property {(Found & {line: Line}) | null} visit A line to show close up.
 */

class Store {
  /**
   * @param {Plan} plan
   * @param {State} state
   */
  constructor(plan, state) {
    this.plan = plan;
    this.state = state;
    /** @type {{keys: (keyof State)[], listener: (state: State) => void}[]} */
    this.watchers = [];
  }

  /**
   * Calls `listener` now, and after each change to one of `keys`.
   * @param {(keyof State)[]} keys
   * @param {(state: State) => void} listener
   */
  watch(keys, listener) {
    this.watchers.push({keys, listener});
    listener(this.state);
  }

  /** @param {Partial<State>} change */
  set(change) {
    // What was pointed out belonged to the last focus.
    if ('focus' in change) change = {line: -1, marked: [], street: 0, followed: null, ...change};
    const {focus, time} = {...this.state, ...change};
    const {startS, endS} = this.plan.spanOf(focus?.day);
    if (time < startS || time > endS) change = {...change, time: Math.min(endS, Math.max(startS, time))};
    this.state = {...this.state, ...change};
    for (const {keys, listener} of this.watchers) {
      if (keys.some((key) => key in change)) listener(this.state);
    }
  }

  /**
   * @param {Numbers} numbers
   * @returns {Numbers} The same, on the day that is picked unless they have their own.
   */
  onDay(numbers) {
    const day = this.state.focus?.day;
    return day && !numbers.day ? {...numbers, day} : numbers;
  }

  /**
   * @param {Numbers} numbers
   * @returns {boolean} Whether exactly this is isolated, on the day that is picked.
   */
  isolates(numbers) {
    const {focus} = this.state;
    return focus !== null && areSame(focus, this.onDay(numbers));
  }

  /**
   * Isolates this or, if it is isolated already, shows everyone again. A picked day stays.
   * @param {Numbers} numbers
   */
  toggle(numbers) {
    const wanted = this.onDay(numbers);
    const everyone = wanted === numbers ? null : this.onDay(NOBODY);
    this.set({focus: this.isolates(numbers) ? everyone : wanted});
  }
}
