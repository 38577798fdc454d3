// The bases, the depots and the moving robots.

/** With more depots than this, their pins are small. */
const MOST_LARGE_PINS = 30;

/**
 * @param {L.LatLng} place
 * @param {HTMLElement} pin
 * @param {number} rank Higher pins lie over lower ones.
 * @returns {L.Marker}
 */
function pinAt(place, pin, rank) {
  const icon = L.divIcon({html: pin, className: '', iconSize: [22, 22]});
  return L.marker(place, {icon, zIndexOffset: 1000 * rank, keyboard: false});
}

/**
 * @param {L.Map} map
 * @param {L.Layer} layer
 * @param {boolean} shown
 */
function showLayer(map, layer, shown) {
  if (shown) map.addLayer(layer);
  else map.removeLayer(layer);
}

/**
 * @param {L.Map} map
 * @param {Sheet} sheet
 * @param {Plan} plan
 * @param {Store} store
 */
function addPlaces(map, sheet, plan, store) {
  const {teams, regions, part} = plan.data;
  /** @type {Map<string, TeamData[]>} */
  const bases = new Map();
  for (const team of part.robot ? [] : teams) {
    bases.set(team.baseId, [...(bases.get(team.baseId) ?? []), team]);
  }
  for (const [id, users] of bases) {
    const whose = users.length > 1 ? formatCount(users.length, 'team') : `team ${users[0].number}`;
    pinAt(sheet.toMap(users[0].base), element('i', 'pin base'), 0)
        .bindTooltip(caption(`Base of ${whose}`, `Vertex ${id}`)).addTo(map);
  }

  const depots = regions.map((region) => {
    const numbers = {team: region.team, region: region.number, robot: 0};
    const pin = element('i', 'pin depot', String(region.number));
    const detail = `Depot at vertex ${region.depotId}\n${formatLength(region.lengthM)} to cover`;
    const marker = pinAt(sheet.toMap(region.depot), pin, 1)
        .bindTooltip(caption(titleOf(numbers), detail))
        .on('click', () => store.toggle(numbers));
    return {numbers, pin, marker};
  });
  store.watch(['focus', 'colouring'], ({focus, colouring}) => {
    const used = new Set(plan.legs.filter((leg) => inFocus(focus, leg.data))
        .map((leg) => leg.data.region));
    let count = 0;
    for (const {numbers, pin, marker} of depots) {
      const shown = inFocus(focus, numbers) || used.has(numbers.region);
      pin.style.background = plan.colourOf(numbers, colouring);
      showLayer(map, marker, shown);
      count += Number(shown);
    }
    map.getContainer().classList.toggle('crowded', count > MOST_LARGE_PINS);
  });
}

/**
 * Shows a coverage robot while it is on a tour, and a transport robot while it drives.
 * @param {L.Map} map
 * @param {Sheet} sheet
 * @param {Plan} plan
 * @param {Store} store
 */
function addRobots(map, sheet, plan, store) {
  const units = plan.groups.flatMap((group) => group.units).filter((unit) => unit.legs.length > 0);
  const robots = units.map(({numbers, legs}) => {
    const pin = numbers.robot ? element('i', 'pin robot') :
      element('i', 'pin transport', String(numbers.team));
    const marker = pinAt(sheet.toMap([0, 0]), pin, numbers.robot ? 2 : 3)
        .bindTooltip(caption(titleOf(numbers), numbers.robot ? '' : 'Transport robot'))
        // It may have moved on before the button is released.
        .on('mousedown', () => store.toggle(numbers));
    return {legs, pin, marker};
  });
  store.watch(['time', 'focus', 'colouring'], ({time, focus, colouring}) => {
    for (const {legs, pin, marker} of robots) {
      const leg = legs.find(({data}) => data.startS <= time && time < data.endS);
      const shown = leg !== undefined && inFocus(focus, leg.data);
      if (shown) {
        marker.setLatLng(sheet.toMap(leg.at(leg.positionAt(time))));
        if (!leg.isDrive) pin.style.background = plan.colourOf(leg.data, colouring);
      }
      showLayer(map, marker, shown);
    }
  });
}
