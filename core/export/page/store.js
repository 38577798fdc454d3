// What the viewer has chosen. The parts of the page know each other only through this.

/**
 * @typedef {object} State
 * @property {number} time Seconds into the mission.
 * @property {Numbers | null} focus The team, region, robot or sheet that is isolated.
 * @property {string} tab The id of the side panel's open section.
 * @property {number} line Of the sheet in focus; -1 for none.
 * @property {Stretch[]} marked What the map points out.
 * @property {Colouring} colouring
 * @property {Record<string, boolean>} hidden By the names of the legend's boxes.
 * @property {(Found & {line: Line}) | null} visit A line to show close up.
 */

class Store {
  /** @param {State} state */
  constructor(state) {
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
    if ('focus' in change) change = {line: -1, marked: [], ...change};
    this.state = {...this.state, ...change};
    for (const {keys, listener} of this.watchers) {
      if (keys.some((key) => key in change)) listener(this.state);
    }
  }

  /**
   * @param {Numbers} numbers
   * @returns {boolean} Whether exactly this is isolated.
   */
  isolates(numbers) {
    const {focus} = this.state;
    return focus !== null && inFocus(focus, numbers) && inFocus(numbers, focus);
  }

  /**
   * Isolates this or, if it is isolated already, shows all again.
   * @param {Numbers} numbers
   */
  toggle(numbers) {
    this.set({focus: this.isolates(numbers) ? null : numbers});
  }
}
