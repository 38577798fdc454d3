// The search for a street, which tells who covers it and when.

const MOST_STREETS_FOUND = 20;

/**
 * @param {Plan} plan
 * @param {number} number Of a street.
 * @returns {{sheet: CueSheet, parts: Part[]}[]} The tours that cover it, the earliest first.
 */
function coversOf(plan, number) {
  const street = plan.data.streets[number];
  // Most sheets need not be decoded to see that they never come there.
  return plan.sheets.filter((sheet) => sheet.packed.includes(`|${number},`))
      .map((sheet) => ({sheet,
        parts: sheet.parts.filter((part) => part.street === street && part.verb.startsWith('cover'))}))
      .filter(({parts}) => parts.length > 0)
      .sort((a, b) => a.parts[0].startS - b.parts[0].startS);
}

/**
 * Points out on the map where a street is covered or skipped.
 * @param {Plan} plan
 * @param {Store} store
 * @param {number} street
 */
function markStreet(plan, store, street) {
  store.set({focus: null, street, marked: [
    ...coversOf(plan, street).flatMap(({sheet, parts}) => parts.flatMap((part) => sheet.wayOf(part))),
    ...plan.skipped.filter((edge) => edge.street === street).map((edge) => whole(edge.line))]});
}

/**
 * @param {Plan} plan
 * @param {Store} store
 * @param {number} number Of a street.
 * @returns {HTMLElement} What the plan does about it.
 */
function reportOn(plan, store, number) {
  const {clock, data} = plan;
  const covers = coversOf(plan, number);
  const skipped = plan.skipped.filter((edge) => edge.street === number);
  const name = element('button', 'street', data.streets[number]);
  const report = element('li', '', name);
  report.dataset.street = String(number);
  name.onclick = () => markStreet(plan, store, number);
  for (const {sheet, parts} of covers) {
    const {day} = sheet.numbers;
    const metres = parts.reduce((sum, part) => sum + part.lengthM, 0);
    const item = element('button', 'cover', element('span', '', sheet.title), element('span', '',
        `${formatLength(metres)}, ${clock.at(parts[0].startS, day)} to ` +
        clock.timeOfDay(parts[parts.length - 1].endS, day)));
    item.onclick = () => {
      openSheet(store, sheet, sheet.cues.findIndex((cue) => cue.parts.includes(parts[0])));
      byId('cues').querySelector('[aria-current]')?.querySelector('button')?.focus();
    };
    report.append(item);
  }
  for (const reason of new Set(skipped.map((edge) => edge.reason))) {
    const metres = skipped.filter((edge) => edge.reason === reason)
        .reduce((sum, edge) => sum + edge.lengthM, 0);
    report.append(element('p', 'missed', `${formatLength(metres)} skipped: ${reason}`));
  }
  if (data.doneStreets.includes(number)) {
    report.append(element('p', '', `${covers.length ? 'Partly covered' : 'Covered'} before`));
  }
  if (report.childElementCount === 1) report.append(element('p', '', 'Only passed, not covered'));
  return report;
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showSearch(plan, store) {
  const {streets} = plan.data;
  const [field] = inputs('#street');
  byId('search').hidden = streets.length < 2;
  /** @type {string[] | undefined} */
  let spellings;
  store.watch(['query'], ({query}) => {
    if (field.value !== query) field.value = query;
    const pattern = patternOf(query);
    const keys = pattern ? spellings ??= streets.map(spellingOf) : [];
    const found = keys.flatMap((key, number) => {
      const match = key && pattern?.exec(key);
      return match ? {number, key, rank: match[0] === key ? 0 : match.index === 0 ? 1 : 2} : [];
    }).sort((a, b) => a.rank - b.rank || (a.key < b.key ? -1 : 1));
    byId('found-count').textContent = !found.length ? 'No street of this plan has that in its name.' :
      formatCount(found.length, 'street') +
          (found.length > MOST_STREETS_FOUND ? `; these are the first ${MOST_STREETS_FOUND}` : '');
    byId('found-list').replaceChildren(
        ...found.slice(0, MOST_STREETS_FOUND).map(({number}) => reportOn(plan, store, number)));
  });
  store.watch(['query', 'street'], ({street}) => {
    for (const report of inputs('#found-list li')) {
      if (report.dataset.street === String(street)) report.setAttribute('aria-current', 'true');
      else report.removeAttribute('aria-current');
    }
  });

  let tabBefore = store.state.tab;
  const search = () => {
    const query = field.value;
    if (store.state.tab !== 'found') tabBefore = store.state.tab;
    store.set(query.trim() ? {query, tab: 'found'} : {query, tab: tabBefore, marked: [], street: 0});
  };
  field.oninput = search;
  field.onfocus = () => field.value && store.state.tab !== 'found' && search();
  field.onkeydown = byId('found-list').onkeydown = (event) => {
    if (store.state.tab !== 'found') return;
    const stops = [field, ...inputs('#found-list button')];
    if (event.key === 'Enter' && event.target === field) stops[1]?.click();
    // Not every browser does this by itself.
    if (event.key === 'Escape' && event.target === field) {
      field.value = '';
      search();
    }
    const way = {ArrowUp: -1, ArrowDown: 1}[event.key];
    if (!way) return;
    event.preventDefault();
    stops[stops.findIndex((stop) => stop === event.target) + way]?.focus();
  };
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === field) return;
    event.preventDefault();
    field.focus();
  });
}
