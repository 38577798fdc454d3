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
  return `${formatShare(value / bound - 1)} over the lower bound, ${format(bound)}`;
}

/** @param {PlanData} data */
function showFigures({stage, replanned, baseWarning, part, metrics: m, regions}) {
  const name = {partitioned: 'Regions', toured: 'Tours',
    complete: replanned ? 'Re-planned mission' : 'Coverage plan'}[stage];
  const whose = titleOf(part);
  document.title = byId('title').textContent = whose ? `${name}: ${whose.toLowerCase()}` : name;
  /** @type {[number, string][]} */
  const counts = [[m.dayCount, 'day'], [m.teamCount, 'team'], [m.robotCount, 'robot'],
    [m.regionCount, m.openTourCount > 0 ? 'stop' : 'region'], [m.tourCount, 'tour']];
  byId('subtitle').textContent = (whose ? 'The whole plan: ' : '') +
      counts.filter(([count]) => count > 0).map((count) => formatCount(...count)).join(' · ');
  byId('base-warning').textContent = baseWarning;
  byId('base-warning').hidden = !baseWarning;
  // The bounds are of what can be covered, so to meet them would be no merit.
  const against = baseWarning ? () => '' : againstBound;

  /** @type {(label: string, value: string, note: string, className?: string) => void} */
  const add = (label, value, note, className = '') => {
    byId('figures').append(element('div', className, element('dt', '', label),
        element('dd', 'value', value), element('dd', 'note', note)));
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
    } else {
      add('Utilisation', formatShare(m.utilisation), 'at the depots');
    }
  }
  if (m.skippedCount > 0) {
    add('Skipped', formatLength(m.skippedLengthM), formatCount(m.skippedCount, 'edge'), 'warning');
  }
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showFocus(plan, store) {
  byId('show-all').onclick = () => store.set({focus: null});
  document.addEventListener('keydown', ({key}) => {
    if (key === 'Escape' && store.state.focus) store.set({focus: null});
  });
  store.watch(['focus'], ({focus}) => {
    const legs = plan.legs.map((leg) => leg.data).filter((leg) => inFocus(focus, leg));
    const tours = legs.filter((leg) => leg.robot > 0);
    /** @type {(some: LegData[], key: 'lengthM' | 'coverM') => number} */
    const total = (some, key) => some.reduce((sum, leg) => sum + leg[key], 0);
    const driven = total(legs.filter((leg) => leg.robot === 0), 'lengthM');
    const toured = plan.data.stage !== 'partitioned';
    const facts = [
      toured && formatCount(tours.length, 'tour'),
      toured && `${formatLength(total(tours, 'coverM'))} covering`,
      toured && `${formatLength(total(tours, 'lengthM') - total(tours, 'coverM'))} travel`,
      driven > 0 && `${formatLength(driven)} transport`,
    ];
    byId('focus-title').textContent =
        focus ? titleOf(focus) : `Click a ${toured ? 'robot' : 'region'} to isolate it`;
    byId('focus-detail').textContent = facts.filter(Boolean).join(' · ');
    byId('show-all').hidden = !focus;
  });
}
