// What the viewer has chosen. The parts of the page know each other only through this.

/**
 * @typedef {object} State
 * @property {number} time Seconds into the mission.
 * @property {Numbers | null} focus The team, region or robot that is isolated.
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
