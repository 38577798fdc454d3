// Keeps what is chosen in the address's fragment, such as "#day=2&team=1&time=30600&tab=roster".
// Anyone may have written a fragment, so only what this plan has is taken from one.

/** Browsers limit how often an address may change. */
const LINK_DELAY_MS = 200;

/**
 * @param {Unit} unit
 * @returns {string} Such as "2.3" for robot 3 of team 2.
 */
function linkNameOf({numbers: {team, region, robot}}) {
  return `${team || region}.${robot}`;
}

/**
 * @param {State} state
 * @param {State} first What a page opens with, which needs no words.
 * @returns {string}
 */
function fragmentOf({focus, line, followed, query, street, time, tab, colouring, hidden}, first) {
  const fields = {
    day: focus?.day, team: focus?.team, region: focus?.region, robot: focus?.robot, tour: focus?.tour,
    driver: focus?.driver && 1, line: line + 1, follow: followed && linkNameOf(followed),
    find: query, street, time: time !== first.time && Number(time.toFixed(3)),
    tab: tab !== first.tab && tab, colour: colouring !== first.colouring && colouring,
    hide: Object.keys(hidden).filter((name) => hidden[name]).join(' '),
  };
  return String(new URLSearchParams(
      Object.entries(fields).flatMap(([name, value]) => (value ? [[name, String(value)]] : []))));
}

/**
 * @param {Plan} plan
 * @param {Numbers} wanted
 * @returns {Numbers | null} The same, if the page has such a thing to isolate.
 */
function knownFocus({sheets, groups, data: {regions, dayStartsS, part}}, wanted) {
  if (wanted.tour || wanted.driver) {
    return sheets.find(({numbers}) => areSame(numbers, wanted))?.numbers ?? null;
  }
  const {day = 0} = wanted;
  if (day > dayStartsS.length || (day && part.day && day !== part.day)) return null;
  const owners = [...day ? [NOBODY] : [],
    ...groups.flatMap((group) => [group, ...group.units]).map(({numbers}) => numbers)];
  return [...regions.map(numbersOf), ...owners.map((numbers) => ({...numbers, day}))]
      .find((numbers) => areSame(numbers, wanted)) ?? null;
}

/**
 * @param {Plan} plan
 * @param {Store} store
 * @param {State} first
 * @param {string} fragment
 */
function followLink(plan, store, first, fragment) {
  const fields = new URLSearchParams(fragment);
  const count = (/** @type {string} */ name) => Number(/^\d{1,9}$/.exec(fields.get(name) ?? '')?.[0] ?? 0);
  /** @type {(name: string, selector: string) => string | undefined} */
  const choice = (name, selector) =>
    inputs(selector).find(({value}) => value === fields.get(name))?.value;
  const focus = knownFocus(plan, {day: count('day'), team: count('team'), region: count('region'),
    robot: count('robot'), tour: count('tour'), driver: count('driver') > 0});
  const query = (fields.get('find') ?? '').slice(0, inputs('#street')[0].maxLength);
  const hide = fields.get('hide')?.split(' ') ?? [];
  store.set({
    focus,
    query,
    tab: fields.get('tab') === 'found' && query ? 'found' :
      choice('tab', '#tabs button:not([hidden])') ?? first.tab,
    colouring: /** @type {Colouring} */ (
      choice('colour', '#colouring:not([hidden]) label:not([hidden]) input') ?? first.colouring),
    hidden: Object.fromEntries(inputs('#legend [type=checkbox]').map(({name}) => [name, hide.includes(name)])),
  });
  const sheet = plan.sheets.find(({numbers}) => numbers === focus);
  if (sheet) stepTo(store, sheet, count('line') - 1);
  else if (!focus && count('street') && plan.data.streets[count('street')]) markStreet(plan, store, count('street'));
  store.set({
    time: Number(fields.get('time')) || first.time,
    followed: plan.units.find((unit) => linkNameOf(unit) === fields.get('follow')) ?? null,
  });
}

/**
 * Needs every other part to be shown already.
 * @param {Plan} plan
 * @param {Store} store
 */
function keepInLink(plan, store) {
  const first = store.state;
  if (location.hash) followLink(plan, store, first, location.hash.slice(1));
  window.addEventListener('hashchange', ({newURL}) =>
    followLink(plan, store, first, new URL(newURL).hash.slice(1)));
  let timer = 0;
  store.watch(['focus', 'line', 'followed', 'query', 'street', 'time', 'tab', 'colouring', 'hidden'], () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => {
      const fragment = fragmentOf(store.state, first);
      if (fragment === location.hash.slice(1)) return;
      history.replaceState(null, '', location.href.split('#')[0] + (fragment && `#${fragment}`));
    }, LINK_DELAY_MS);
  });
}
