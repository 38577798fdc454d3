// The list of who is doing what at the player's time. Each entry leads to its robot on the map.

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showRoster(plan, store) {
  const groups = plan.groups.map(({numbers, units}) => {
    const entries = units.map((unit) => {
      const {robot} = unit.numbers;
      const [sign, doing, detail] = [element('i', robot ? 'pin robot' : 'pin transport'),
        element('b', 'doing'), element('small', '')];
      const button = element('button', 'entry', sign,
          element('span', 'who', robot ? `Robot ${robot}` : 'Transport'), doing, detail);
      button.onclick = () => store.set({followed: store.state.followed === unit ? null : unit});
      return {unit, button, sign, doing, detail};
    });
    const box = element('section', '', element('h2', '', titleOf(numbers)),
        ...entries.map(({button}) => button));
    return {numbers, entries, box: byId('roster').appendChild(box)};
  });
  /** @type {(target: HTMLElement, text: string) => void} Playing changes few in one frame. */
  const write = (target, text) => {
    if (target.textContent !== text) target.textContent = text;
  };

  store.watch(['tab', 'time', 'focus', 'followed', 'colouring'], (state) => {
    const {tab, focus, followed, colouring} = state;
    if (tab !== 'roster') return;
    const moment = new Moment(plan, state);
    for (const {numbers, entries, box} of groups) {
      const key = numbers.team ? 'team' : 'region';
      box.hidden = Boolean(focus?.[key]) && focus?.[key] !== numbers[key];
      for (const {unit, button, sign, doing, detail} of box.hidden ? [] : entries) {
        const activity = moment.activityOf(unit);
        write(doing, activity.doing);
        write(detail, activity.detail);
        sign.style.background = activity.state === 'parked' ? '#fff' :
          colourOfUnit(plan, unit, activity, colouring);
        button.setAttribute('aria-pressed', String(unit === followed));
      }
    }
  });
}
