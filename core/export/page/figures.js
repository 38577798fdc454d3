// The heading, the headline figures, and the figures of whatever is isolated.

/**
 * @param {number} value
 * @param {number} bound
 * @param {(value: number) => string} format
 * @returns {string}
 */
function againstBound(value, bound, format) {
  if (!(bound > 0)) return '';
  if (value <= bound * 1.0005) return 'at the lower bound';
  // So far off, it mostly shows the driving and the ways out that it knows nothing of.
  if (value > bound * 1.7) return `the lower bound of ${format(bound)} is loose`;
  return `${formatShare(value / bound - 1)} over the lower bound, ${format(bound)}`;
}

/** @param {PlanData} data */
function showFigures({stage, replanned, baseWarning, violations, part, metrics: m, regions, fleet}) {
  const name = {partitioned: 'Regions', toured: 'Tours',
    complete: replanned ? 'Re-planned mission' : 'Coverage plan'}[stage];
  const whose = titleOf(part);
  document.title = byId('title').textContent = whose ? `${name}: ${whose.toLowerCase()}` : name;
  /** @type {[number, string][]} */
  const counts = [[m.dayCount, 'day'], [m.teamCount, 'team'], [m.robotCount, 'robot'],
    [fleet.noCarrier ? 0 : m.regionCount, m.openTourCount > 0 ? 'stop' : 'region'], [m.tourCount, 'tour']];
  byId('subtitle').textContent = (whose ? 'The whole plan: ' : '') +
      counts.filter(([count]) => count > 0).map((count) => formatCount(...count)).join(' · ');
  const listed = violations.slice(0, 5).map(capitalised);
  if (violations.length > listed.length) listed.push(`And ${violations.length - listed.length} more.`);
  const alerts = [baseWarning, listed.length ? 'These routes break rules:' : '', ...listed].filter(Boolean);
  byId('base-warning').replaceChildren(...alerts.map((text) => element('div', '', text)));
  byId('base-warning').hidden = !alerts.length;
  // The bounds are of what can be covered, so to meet them would be no merit.
  const against = alerts.length ? () => '' : againstBound;

  /** @type {(label: string, value: string, note: string, className?: string) => void} */
  const add = (label, value, note, className = '') => {
    byId('figures').append(element('div', className, element('dt', '', label),
        element('dd', 'value', value), element('dd', 'note', unbroken(note))));
  };
  if (stage === 'complete') {
    add('Mission time', formatDuration(m.missionTimeS),
        against(m.missionTimeS, m.lowerBoundS, formatDuration));
  }
  if (stage === 'partitioned') {
    add('To cover', formatLength(regions.reduce((sum, region) => sum + region.lengthM, 0)), '');
    add('Imbalance', formatShare(m.regionRsd), 'deviation of the regions’ lengths');
  } else {
    add('All tours', formatLength(m.totalDistanceM),
        against(m.totalDistanceM, m.distanceLowerBoundM, formatLength));
    add('Covered', formatLength(m.coverDistanceM),
        `${formatShare(m.coverDistanceM / (m.totalDistanceM || 1))} of the tours`);
    if (m.openTourCount > 0) {
      add('Open tours', formatNumber(m.openTourCount),
          `longest wait ${formatDuration(m.longestWaitS)}`);
    } else if (!fleet.noCarrier) {
      add('Utilisation', formatShare(m.utilisation), 'at the depots');
    }
  }
  if (m.skippedCount > 0) {
    add('Skipped', formatLength(m.skippedLengthM), formatCount(m.skippedCount, 'edge'), 'warning');
  }
}

/**
 * Says which plan this is, and for what fleet.
 * @param {Plan} plan
 */
function showIdentity({clock, data: {planId, graphId, mapName, fleet, teams, metrics, calendar}}) {
  const endS = metrics.missionTimeS;
  const zone = calendar && (calendar.zone || `UTC${clock.iso(0, 1).slice(-6)}`);
  // The end is rounded to a minute, as the mission time is.
  const dates = calendar && `${clock.date(0, 1)}, ${clock.timeOfDay(0, 1).slice(0, 5)} to ` +
      `${clock.at(endS + 30, clock.dayOf(endS)).slice(0, -3)} (${zone})`;
  [mapName || graphId, dates, planId && `plan ${planId}`].filter(Boolean).forEach((text, i) =>
    byId('identity').append(i ? ' · ' : '', element('span', '', `${text}`)));

  const unlessNone = (/** @type {number} */ seconds) => (seconds > 0 ? formatDuration(seconds) : '');
  const facts = {
    'Plan': planId, 'Map': mapName, 'Graph': graphId, 'When': dates,
    'Robots': fleet.drones ? 'fly straight when not covering' : 'keep to the network',
    'Tours': fleet.noCarrier ? 'run from one refill to the next, with no transport robot' :
      fleet.dropAndCollect ? 'may end at a later stop' : 'end where they start',
    'Shift': unlessNone(fleet.shiftS), 'Set-up': unlessNone(fleet.setupS),
    'Break': fleet.break && `${formatDuration(fleet.break.lengthS)}, starting ` +
        `${formatDuration(fleet.break.earliestS)} to ${formatDuration(fleet.break.latestS)} into the day`,
    [fleet.noCarrier ? 'Refill' : 'Recharge']: unlessNone(fleet.rechargeS),
    'Charge time': unlessNone(fleet.chargeTimeS),
    'Wind': fleet.windMps > 0 && `${fleet.windMps} m/s from ${fleet.windDegrees}°`,
  };
  for (const [name, text] of Object.entries(facts)) {
    if (text) byId('facts').append(element('dt', '', name), element('dd', '', text));
  }
  const speed = (/** @type {number} */ mps) => String(Number(mps.toPrecision(3)));
  byId('team-table').hidden = teams.length === 0;
  for (const {number, robotCount} of teams) {
    const {rangeM, speedMps, travelSpeedMps, transportSpeedMps} = fleet.teams[number - 1];
    byId('team-rows').append(element('tr', '', ...[String(number), String(robotCount),
      rangeM === null ? 'unlimited' : formatLength(rangeM),
      ...[speedMps, travelSpeedMps, transportSpeedMps].map(speed)].map((text) => element('td', '', text))));
  }
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showFocus(plan, store) {
  byId('show-all').onclick = () => {
    store.set({focus: null});
    // The button is gone, and the keyboard needs a place to go on from.
    const next = {sheets: '#sheet', found: '#street'}[store.state.tab] ?? '#tabs [aria-pressed=true]';
    inputs(next)[0].focus({preventScroll: true});
  };
  document.addEventListener('keydown', ({key, target}) => {
    // In the search field, it clears that.
    if (key !== 'Escape' || target === byId('street')) return;
    const {focus, followed} = store.state;
    store.set(followed ? {followed: null} : focus ? {focus: null} : {marked: [], street: 0});
  });
  store.watch(['focus', 'tab'], ({focus, tab}) => {
    const sheet = focus && plan.sheets.find(({numbers}) => inFocus(focus, numbers));
    byId('open-sheet').hidden = !sheet || tab === 'sheets';
    byId('open-sheet').onclick = () => {
      if (sheet) openSheet(store, sheet);
      byId('sheet').focus();
    };
    const legs = plan.legs.map((leg) => leg.data).filter((leg) => inFocus(focus, leg));
    const tours = legs.filter((leg) => leg.robot > 0);
    /** @type {(some: LegData[], key: 'lengthM' | 'coverM') => number} */
    const total = (some, key) => some.reduce((sum, leg) => sum + leg[key], 0);
    const driven = total(legs.filter((leg) => leg.robot === 0), 'lengthM');
    const toured = plan.data.stage !== 'partitioned';
    const works = toured && !focus?.driver;
    const facts = [
      works && formatCount(tours.length, 'tour'),
      works && `${formatLength(total(tours, 'coverM'))} covering`,
      works && `${formatLength(total(tours, 'lengthM') - total(tours, 'coverM'))} travel`,
      driven > 0 && `${formatLength(driven)} transport`,
    ];
    byId('focus-title').textContent = !focus ? `Pick a ${toured ? 'robot' : 'region'} to isolate it` :
      sheet?.numbers === focus ? sheet.title : titleOf(focus);
    byId('focus-detail').textContent = facts.filter(Boolean).join(' · ');
    byId('show-all').hidden = !focus;
    document.querySelector('footer')?.classList.toggle('idle', !focus);
  });
}
