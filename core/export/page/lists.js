// The side panel's tabs, and its lists of regions and of skipped edges.

/** How many skipped edges of one reason are listed at a time. */
const SKIPPED_BATCH = 50;

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showTabs({data: {stage, skipped, part, priorities, sheets, flights, fleet}}, store) {
  const buttons = Array.from(byId('tabs').querySelectorAll('button'));
  let shown = store.state.tab;
  store.watch(['tab'], ({tab}) => {
    for (const button of buttons) button.setAttribute('aria-pressed', String(button.value === tab));
    for (const section of inputs('.tab')) section.hidden = section.id !== tab;
    byId('player').hidden = tab !== 'timeline' && tab !== 'roster';
    // On a phone, the heading makes way.
    if (tab !== shown) document.querySelector('main')?.scrollIntoView();
    if (tab !== shown) buttons.find(({value}) => value === tab)?.scrollIntoView({block: 'nearest'});
    shown = tab;
  });
  /** @type {Record<string, boolean>} */
  const absent = {timeline: stage === 'partitioned', regions: fleet.noCarrier,
    // One region's page does not know what its robots do elsewhere.
    roster: stage === 'partitioned' || part.region > 0, skipped: titleOf(part) !== '',
    priorities: priorities.length === 0, sheets: sheets.length === 0, flights: !flights};
  for (const button of buttons) {
    button.onclick = () => store.set({tab: button.value});
    button.hidden = Boolean(absent[button.value]);
  }
  byId('skipped-count').textContent = formatNumber(skipped.length);
  byId('skipped-count').classList.toggle('warning', skipped.length > 0);
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showRegions(plan, store) {
  const rows = plan.data.regions.map((region) => {
    const numbers = numbersOf(region);
    const pin = element('button', 'pin', String(region.number));
    const row = element('tr', '', element('td', '', pin), element('td', '', region.depotId),
        element('td', 'timed', String(region.team)),
        element('td', '', formatLength(region.lengthM)),
        element('td', 'timed moment', plan.clock.at(region.arrivalS, region.day)),
        element('td', 'toured', formatClock(region.durationS)));
    pin.setAttribute('aria-label', `Region ${region.number}`);
    row.title = `Depot at vertex ${region.depotId}`;
    row.onclick = () => store.toggle(numbers);
    return {numbers, pin, row: byId('region-rows').appendChild(row)};
  });
  store.watch(['focus', 'colouring'], ({colouring}) => {
    for (const {numbers, pin, row} of rows) {
      const colour = plan.colourOf(numbers, colouring);
      pin.style.background = colour;
      pin.style.color = inkOn(colour);
      row.classList.toggle('chosen', store.isolates(numbers));
    }
  });
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showSkipped(plan, store) {
  if (plan.skipped.length === 0) byId('skipped').append(element('p', '', 'No edge is skipped.'));
  for (const reason of new Set(plan.skipped.map((edge) => edge.reason))) {
    const edges = plan.skipped.filter((edge) => edge.reason === reason);
    const length = edges.reduce((sum, edge) => sum + edge.lengthM, 0);
    const list = element('div', '');
    const more = element('button', 'more', 'Show more');
    const extend = () => {
      const shown = list.childElementCount;
      for (const edge of edges.slice(shown, shown + SKIPPED_BATCH)) {
        const item = element('button', 'edge',
            element('span', '', [edge.id, plan.data.streets[edge.street]].filter(Boolean).join(' ')),
            element('span', '', formatLength(edge.lengthM)));
        const visit = {line: edge.line, ...describeSkipped(plan, edge)};
        item.onclick = () => store.set({focus: null, visit});
        list.append(item);
      }
      more.hidden = list.childElementCount === edges.length;
    };
    more.onclick = extend;
    extend();
    byId('skipped').append(element('section', '', element('h2', '', capitalised(reason)),
        element('p', '', `${formatCount(edges.length, 'edge')}, ${formatLength(length)}`),
        list, more));
  }
}
