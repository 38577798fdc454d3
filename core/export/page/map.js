// The Leaflet map: its coordinates, its layers, its legend and the pointer.

/** The width of the Web Mercator world, in its metres and in pixels at zoom 0. */
const WORLD_M = 2 * Math.PI * 6378137;
const WORLD_PIXELS = 256;
/** How far the canvases reach past each side of the view, as a share of it. */
const OVERHANG = 0.15;
/** The metres in a pixel at which junctions can be told apart. */
const STREET_SCALE_M = 1.5;
/** In pixels. A shorter way is lost under its robot's pin. */
const LEAST_VISIBLE_WAY = 40;

/**
 * Every plan comes projected, so Leaflet's coordinates are simply the pixels of zoom 0. That suits
 * planar maps, and lines up with tiles on geographic ones.
 */
class Sheet {
  /** @param {MapData} data */
  constructor(data) {
    this.unit = data.unitM * WORLD_PIXELS / WORLD_M;
    this.corner = data.cornerM.map((metres) => (metres / WORLD_M + 0.5) * WORLD_PIXELS);
    /** @type {L.CRS} */
    this.crs = L.Util.extend({}, L.CRS.Simple, {
      transformation: new L.Transformation(1, 0, 1, 0),
      wrapLng: [0, WORLD_PIXELS],
      distance: (/** @type {L.LatLng} */ a, /** @type {L.LatLng} */ b) =>
        L.CRS.Simple.distance(a, b) * data.groundScale * WORLD_M / WORLD_PIXELS,
    });
  }

  /**
   * @param {XY} point
   * @returns {L.LatLng}
   */
  toMap([x, y]) {
    return L.latLng(this.corner[1] + y * this.unit, this.corner[0] + x * this.unit);
  }

  /**
   * @param {L.LatLng} place
   * @returns {XY}
   */
  fromMap({lat, lng}) {
    return [(lng - this.corner[0]) / this.unit, (lat - this.corner[1]) / this.unit];
  }

  /**
   * @param {Stretch[]} stretches Some.
   * @returns {L.LatLngBounds}
   */
  boundsOf(stretches) {
    const {left, top, right, bottom} = boxOf(stretches);
    return L.latLngBounds(this.toMap([left, top]), this.toMap([right, bottom]));
  }
}

/**
 * @param {Plan} plan
 * @param {MapData} data
 * @param {Store} store
 */
function showMap(plan, data, store) {
  const sheet = new Sheet(data);
  const everything = L.latLngBounds(sheet.toMap([0, 0]), sheet.toMap(data.size));
  // At the closest, a unit is two pixels.
  const maxZoom = Math.max(20, Math.ceil(Math.log2(2 / sheet.unit)));
  const map = L.map('map',
      {crs: sheet.crs, zoomSnap: 0, wheelPxPerZoomLevel: 40, minZoom: -5, maxZoom});
  showLegend(plan, data, store);
  /** @type {(bounds: L.LatLngBounds, margin: number, closest?: number) => void} */
  const fit = (bounds, margin, closest = maxZoom) => {
    const legend = byId('legend').hasAttribute('open') ? byId('legend').offsetWidth : 0;
    map.fitBounds(bounds, {paddingTopLeft: [margin + legend, margin],
      paddingBottomRight: [margin, margin], maxZoom: closest, animate: false});
  };
  fit(everything, 20);
  map.setMinZoom(map.getZoom() - 3);
  L.control.scale({position: 'bottomright', imperial: false}).addTo(map);
  addCredits(map, data);
  if (data.tiles) {
    const bounds = L.latLngBounds([0, -WORLD_PIXELS], [WORLD_PIXELS, 2 * WORLD_PIXELS]);
    L.tileLayer(data.tiles.urlTemplate, {maxNativeZoom: 19, maxZoom, bounds}).addTo(map);
  }

  const scene = new Scene(plan, data);
  const pins = new Pins(plan);
  addCanvases(map, sheet, scene, pins, store);
  followPointer(map, store, (place) =>
    pins.pick(sheet.fromMap(place)) ?? scene.pick(sheet.fromMap(place), store.state));

  const streetZoom = Math.log2(data.groundScale * WORLD_M / WORLD_PIXELS / STREET_SCALE_M);
  let overview = map.getZoom();
  store.watch(['focus'], ({focus}) => {
    // Skipped edges may lie far from the work.
    const work = [...plan.legs.filter((leg) => inFocus(focus, leg.data)).map(whole),
      ...scene.regions.filter((region) => inFocus(focus, region.numbers))
          .flatMap((region) => region.stretches)];
    if (work.length > 0) fit(sheet.boundsOf(work), focus ? 40 : 20);
    overview = map.getZoom();
  });
  store.watch(['marked'], ({marked, line}) => {
    if (marked.length === 0) return;
    const bounds = sheet.boundsOf(marked);
    const closest = Math.max(streetZoom, overview + 1);
    const zoom = map.getZoom();
    const pixels = L.CRS.Simple.distance(bounds.getNorthWest(), bounds.getSouthEast()) * 2 ** zoom;
    // While stepping, the map stays still for as long as it can.
    if (line >= 0 && zoom > overview && (zoom > closest - 0.01 || pixels > LEAST_VISIBLE_WAY) &&
        map.getBounds().pad(-0.2).contains(bounds)) return;
    fit(bounds.pad(0.2), 20, closest);
  });
  /** @type {(state: State) => L.LatLng | null} */
  const followedPlace = (state) => {
    const place = state.followed && new Moment(plan, state).activityOf(state.followed).place;
    return place && sheet.toMap(place);
  };
  store.watch(['followed'], (state) => {
    const place = followedPlace(state);
    if (place) map.setView(place, Math.max(map.getZoom(), overview, streetZoom - 1), {animate: false});
  });
  store.watch(['time'], (state) => {
    const place = followedPlace(state);
    if (place && !map.getBounds().pad(-0.1).contains(place)) map.panTo(place, {animate: false});
  });
  store.watch(['visit'], ({visit}) => {
    if (!visit) return;
    map.fitBounds(sheet.boundsOf([whole(visit.line)]).pad(1.5), {maxZoom: maxZoom - 3, animate: false});
    map.openPopup(caption(visit), sheet.toMap(visit.line.at(visit.line.last / 2)));
  });
}

/**
 * @param {L.Map} map
 * @param {MapData} data
 */
function addCredits(map, {credit, tiles}) {
  map.attributionControl.setPrefix('linecover · Leaflet');
  for (const text of [credit, tiles?.attribution]) {
    // Leaflet takes a credit as HTML, so it is escaped first.
    if (text) map.attributionControl.addAttribution(element('span', '', text).innerHTML);
  }
}

/**
 * Keeps the canvases in step with the view and the state, drawing at most once a frame.
 * @param {L.Map} map
 * @param {Sheet} sheet
 * @param {Scene} scene
 * @param {Pins} pins
 * @param {Store} store
 */
function addCanvases(map, sheet, scene, pins, store) {
  // An SVG overlay takes any element, and moves it with the map's pans and zooms.
  const overlays = [scene.ground, scene.trail, scene.moves, pins.pen]
      .map((pen) => L.svgOverlay(/** @type {any} */ (pen.canvas), [[0, 0], [0, 0]]).addTo(map));
  let stale = true;
  let pending = false;
  const render = () => {
    pending = false;
    if (!stale) {
      scene.advance(store.state);
      pins.advance(store.state);
      return;
    }
    stale = false;
    const margin = map.getSize().multiplyBy(OVERHANG).round();
    const size = map.getSize().add(margin.multiplyBy(2));
    const first = map.containerPointToLatLng(margin.multiplyBy(-1));
    const bounds = L.latLngBounds(first, map.containerPointToLatLng(size.subtract(margin)));
    const [left, top] = sheet.fromMap(first);
    const scale = sheet.unit * 2 ** map.getZoom();
    const view = {left, top, scale, width: size.x, height: size.y};
    scene.draw(view, store.state);
    pins.draw(view, store.state);
    for (const overlay of overlays) overlay.setBounds(bounds);
    byId('travel-hint').hidden = scene.showsTravel;
  };
  const request = (/** @type {boolean} */ afresh) => {
    stale ||= afresh;
    if (!pending) requestAnimationFrame(render);
    pending = true;
  };
  map.on('moveend', () => request(true));
  store.watch(['focus', 'colouring', 'hidden'], () => request(true));
  store.watch(['time', 'marked', 'followed'], () => request(false));
  scene.backdrop?.image.addEventListener('load', () => request(true));
}

/**
 * Names what is under the pointer. A click on it isolates its robot or region, and a second opens
 * its cue sheet.
 * @param {L.Map} map
 * @param {Store} store
 * @param {(place: L.LatLng) => Found | null} find
 */
function followPointer(map, store, find) {
  const tooltip = L.tooltip({direction: 'top', offset: [0, -8], opacity: 1});
  /** @param {L.LeafletMouseEvent} event */
  const pick = ({latlng, originalEvent: {target, buttons}}) =>
    (target === map.getContainer() && !buttons ? find(latlng) : null);
  map.on('mousemove', (event) => {
    const found = pick(event);
    if (found) tooltip.setLatLng(event.latlng).setContent(caption(found)).addTo(map);
    else tooltip.remove();
    map.getContainer().classList.toggle('pointing', Boolean(found?.owner));
  });
  map.on('mouseout movestart', () => tooltip.remove());
  // The first click of a double click, which zooms, must not isolate anything.
  let waiting = 0;
  map.on('dblclick', () => clearTimeout(waiting));
  map.on('click', (event) => {
    const found = pick(event);
    clearTimeout(waiting);
    waiting = window.setTimeout(() => {
      if (found?.sheet && store.state.focus) openSheet(store, found.sheet);
      else if (found?.owner) store.toggle(found.owner);
      else if (found) map.openPopup(caption(found), event.latlng);
    }, 250);
  });
}

/**
 * @param {Plan} plan
 * @param {MapData} data
 * @param {Store} store
 */
function showLegend(plan, data, store) {
  const {stage, teams, part, fleet} = plan.data;
  const drives = plan.legs.some((leg) => leg.isDrive);
  const present = {
    travel: stage !== 'partitioned',
    robots: stage !== 'partitioned',
    covered: stage !== 'partitioned',
    drive: drives,
    transport: plan.units.some(({numbers}) => !numbers.robot),
    depot: !fleet.noCarrier,
    station: stationsOf(plan).length > 0,
    base: teams.length > 0 && !part.robot && !part.region,
    stopped: teams.some(({away}) => away.some(({status, place}) => place && status !== 'out')),
    skipped: plan.skipped.length > 0,
    done: data.done.length > 0,
    zones: data.zones.length > 0,
  };
  for (const [name, shown] of Object.entries(present)) byId(`key-${name}`).hidden = !shown;
  if (stage === 'partitioned') byId('cover-name').textContent = 'Region';
  byId('colouring').hidden = byId('colouring-name').hidden = stage === 'partitioned';
  byId('legend').toggleAttribute('open', byId('view').clientWidth > 600 && byId('view').clientHeight > 400);

  for (const box of inputs('#legend [type=checkbox]')) {
    box.onchange = () => store.set({hidden: {...store.state.hidden, [box.name]: !box.checked}});
    store.watch(['hidden'], ({hidden}) => {
      box.checked = !hidden[box.name];
    });
  }
  for (const choice of inputs('#colouring input')) {
    const label = /** @type {HTMLElement} */ (choice.parentElement);
    label.hidden = choice.value === 'team' ? teams.length === 0 : choice.value === 'region' && fleet.noCarrier;
    choice.onchange = () => store.set({colouring: /** @type {Colouring} */ (choice.value)});
    store.watch(['colouring'], ({colouring}) => {
      choice.checked = label.classList.toggle('chosen', colouring === choice.value);
    });
  }
}
