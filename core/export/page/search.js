// The search for a street, which tells who covers it and when.

const MOST_STREETS_FOUND = 20;

/**
 * @param {string} text
 * @returns {string} Without case or accents, so that any keyboard finds it.
 */
function folded(text) {
  /** @type {Record<string, string>} */
  const plain = {ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i'};
  return text.normalize('NFKD').replace(/\p{Diacritic}/gu, '').toLowerCase()
      .replace(/[ßæœøłđı]/g, (letter) => plain[letter]).replace(/\s+/g, ' ').trim();
}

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
  name.onclick = () => {
    store.set({focus: null, marked: [
      ...covers.flatMap(({sheet, parts}) => parts.flatMap((part) => sheet.wayOf(part))),
      ...skipped.map((edge) => whole(edge.line))]});
    report.setAttribute('aria-current', 'true');
  };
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
  let names;
  let tabBefore = store.state.tab;
  const search = () => {
    const wanted = folded(field.value);
    if (store.state.tab !== 'found') tabBefore = store.state.tab;
    if (!wanted) return store.set({tab: tabBefore, marked: []});
    const keys = names ??= streets.map(folded);
    const rank = (/** @type {number} */ i) => (keys[i] === wanted ? 0 : keys[i].startsWith(wanted) ? 1 : 2);
    const found = [...keys.keys()].filter((i) => keys[i].includes(wanted))
        .sort((a, b) => rank(a) - rank(b) || (keys[a] < keys[b] ? -1 : 1));
    byId('found-count').textContent = !found.length ? 'No street of this plan has that in its name.' :
      formatCount(found.length, 'street') +
          (found.length > MOST_STREETS_FOUND ? `; these are the first ${MOST_STREETS_FOUND}` : '');
    byId('found-list').replaceChildren(
        ...found.slice(0, MOST_STREETS_FOUND).map((number) => reportOn(plan, store, number)));
    store.set({tab: 'found'});
  };
  field.oninput = search;
  field.onfocus = () => field.value && store.state.tab !== 'found' && search();
  field.onkeydown = byId('found-list').onkeydown = (event) => {
    if (store.state.tab !== 'found') return;
    const stops = [field, ...inputs('#found-list button')];
    if (event.key === 'Enter' && event.target === field) stops[1]?.click();
    const way = {ArrowUp: -1, ArrowDown: 1}[event.key];
    if (!way) return;
    event.preventDefault();
    stops[stops.findIndex((stop) => stop === event.target) + way]?.focus();
  };
  store.watch(['focus', 'marked'], () =>
    byId('found-list').querySelector('[aria-current]')?.removeAttribute('aria-current'));
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === field) return;
    event.preventDefault();
    field.focus();
  });
}
