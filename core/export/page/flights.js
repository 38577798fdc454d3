// The pilot's day: sites, battery packs, each flight's profile, and drones that come near each other.

/**
 * @typedef {[number, number, number, number][]} Profile Metres along the way, of the ground and of
 *     the drone, and 1 if the way there is covered.
 *
 * @typedef {object} FlightsData
 * @property {[number, number]} clearanceM
 * @property {number} radiusM 0 for none.
 * @property {string} datum
 * @property {Record<string, string>} sites By region.
 * @property {Record<string, Profile>} profiles By tour, as "3.1".
 * @property {{team: number, day: number, count: number}[]} packs
 * @property {{tours: string[], timeS: number, distanceM: number, atSite: boolean}[]} encounters
 */

/** The profile's place in its chart's own units. */
const PROFILE = {left: 40, right: 396, top: 6, bottom: 92};

/**
 * @param {FlightsData | null} flights
 * @param {Partial<Numbers>} numbers
 * @returns {Element[]} A tour's heights against its way, or nothing.
 */
function profileOf(flights, {region, tour}) {
  const points = flights?.profiles[`${region}.${tour}`];
  if (!flights || !points?.length) return [];
  const [lowest, highest] = flights.clearanceM;
  const grounds = points.map(([, ground]) => ground);
  const [least, most] = [Math.min(...grounds), Math.max(...grounds) + highest];
  const lengthM = points[points.length - 1][0];
  const {left, right, top, bottom} = PROFILE;
  /** @type {(along: number, height: number) => string} */
  const at = (along, height) => `${(left + (right - left) * along / (lengthM || 1)).toFixed(1)},` +
      (bottom + (top - bottom) * (height - least) / (most - least)).toFixed(1);
  const above = (/** @type {number} */ metres) => points.map(([along, ground]) => at(along, ground + metres));
  const chart = document.createElementNS(byId('curves').namespaceURI, 'svg');
  const label = `Heights of tour ${region}.${tour}`;
  setAttributes(chart, {'viewBox': '0 0 400 112', 'class': 'profile', 'role': 'img', 'aria-label': label});
  drawShape(chart, 'polygon', {class: 'band', points: [...above(lowest), ...above(highest).reverse()].join(' ')});
  drawShape(chart, 'polygon', {class: 'ground',
    points: [...above(0), `${right},${bottom + 5}`, `${left},${bottom + 5}`].join(' ')});
  const way = points.map(([along, , height]) => at(along, height));
  drawShape(chart, 'path', {class: 'travel', d: `M${way.join('L')}`});
  drawShape(chart, 'path', {class: 'cover', d: way.map((to, i) => (i && points[i][3] ? 'L' : 'M') + to).join('')});
  for (const [x, y, text] of [[left - 4, top + 6, `${formatNumber(most)} m`],
    [left - 4, bottom + 3, `${formatNumber(least)} m`], [right, bottom + 17, formatLength(lengthM)]]) {
    drawShape(chart, 'text', {x, y, 'text-anchor': 'end'}, String(text));
  }
  return [chart];
}

/**
 * @param {Plan} plan
 * @param {Store} store
 * @param {FlightsData} flights
 * @returns {HTMLElement[]}
 */
function encountersOf(plan, store, {encounters}) {
  return [false, true].flatMap((atSite) => {
    const found = encounters.filter((each) => each.atSite === atSite);
    if (found.length === 0) return atSite ? [] : [element('p', '', 'No two drones come near each other in flight.')];
    const title = atSite ? 'Together at a site: let one wait' : 'Near each other in flight';
    const list = element('details', '', element('summary', atSite ? '' : 'missed', `${title} (${found.length})`),
        ...found.map(({tours, timeS, distanceM}) => {
          const item = element('button', 'edge', element('span', '', `Tours ${tours.join(' and ')}`),
              element('span', '', `${plan.clock.at(timeS)}, ${formatLength(distanceM)} apart`));
          const followed = plan.units.find(({legs}) =>
            legs.some(({data}) => tours.includes(`${data.region}.${data.tour}`)));
          item.onclick = () => store.set({focus: null, time: timeS, followed: followed ?? null});
          return item;
        }));
    list.toggleAttribute('open', !atSite);
    return [list];
  });
}

/**
 * @param {Plan} plan
 * @param {Store} store
 * @param {FlightsData} flights
 */
function showFlights(plan, store, flights) {
  const {clearanceM, radiusM, datum, packs, sites} = flights;
  const zones = plan.data.map?.zones ?? [];
  const names = [...new Set(zones.map(({name}) => name).filter(Boolean))];
  const unnamed = zones.filter(({name}) => !name).length;
  const zoneWords = [listOf({names, count: names.length}, 20), unnamed && `${unnamed} without a name`]
      .filter(Boolean).join('; ');
  /** @type {(region: RegionData) => HTMLElement} */
  const siteOf = ({number, arrivalS, durationS, day}) => element('section', '',
      element('h3', '', `Site ${number}: ${plan.clock.at(arrivalS, day)} to ` +
          plan.clock.timeOfDay(arrivalS + durationS, day)),
      element('p', '', sites[number]),
      ...plan.sheets.filter(({numbers}) => numbers.robot && numbers.region === number).map((sheet) => {
        const {startS, endS, collectRegion} = sheet.legs[0].data;
        const item = element('button', 'flight',
            `${sheet.name}, drone ${sheet.numbers.robot}: ${plan.clock.timeOfDay(startS, day)}, ` +
            `${formatDuration(endS - startS)}${collectRegion ? `, lands at site ${collectRegion}` : ''}`,
            ...profileOf(flights, sheet.numbers));
        item.onclick = () => store.toggle(sheet.numbers);
        return item;
      }));
  byId('flights').append(
      element('p', '', `Drones keep ${clearanceM.join(' to ')} m above the ground` +
          `${radiusM ? `, within ${formatLength(radiusM)} of a site` : ''}.${zoneWords && ` Zones: ${zoneWords}.`}`),
      element('p', 'key', `The profiles are in metres above ${datum.replace(/ height\b/g, '')}. Blue is the ` +
          'height that is allowed, a solid line covers, and a dashed one only flies.'),
      ...encountersOf(plan, store, flights),
      ...packs.flatMap(({team, day, count}) => {
        const regions = plan.data.regions.filter((region) => region.team === team && region.day === day);
        regions.sort((a, b) => a.arrivalS - b.arrivalS);
        return regions.length === 0 ? [] : [
          element('h2', '', `${titleOf({team, day})}: ${formatCount(count, 'battery pack')}`), ...regions.map(siteOf)];
      }));
}
