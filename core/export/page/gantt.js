// The Gantt chart: a row for each robot, and a bar for each tour, drive, charging and wait.

/** In pixels. Below the second, rows have no labels until their group is isolated. */
const TALLEST_ROW = 40;
const LEAST_LABELLED_ROW = 12;
const SHORTEST_ROW = 4;
const LEAST_LABELLED_BAR = 56;
const LEAST_BAR_FOR_CHARGES = 130;
/** About how much light a bar keeps where it shows its charge. */
const BATTERY_SHADE = 0.75;

/**
 * @param {LegData} tour
 * @param {number} width Of its bar, in pixels.
 * @param {boolean} withCharges
 * @returns {string} As much as fits.
 */
function labelOf(tour, width, withCharges) {
  const [length, charges] = [formatLength(tour.lengthM), chargesOf(tour)];
  if (withCharges && charges && width > LEAST_BAR_FOR_CHARGES) return `${length} · ${charges}`;
  return width > LEAST_LABELLED_BAR ? length : '';
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showGantt(plan, store) {
  const spanS = plan.endS - plan.startS || 1;
  const percent = (/** @type {number} */ time) => `${100 * (time - plan.startS) / spanS}%`;
  const days = plan.data.part.day ? [] : plan.data.dayStartsS;
  /** @type {{leg: Leg, bar: HTMLElement}[]} */
  const bars = [];
  /** @type {{leg: Leg, bar: HTMLElement}[]} With the tour that each is for. */
  const chargings = [];
  /** @type {{leg: Leg, bar: HTMLElement}[]} Likewise. */
  const waits = [];
  /** @type {{numbers: Numbers, row: HTMLElement}[]} */
  const rows = [];

  const makeRow = (/** @type {Unit} */ {numbers, legs, away}) => {
    const track = element('span', 'track');
    for (const leg of legs) {
      const {title, startS, endS: finishS, lengthM, battery, waitS, day} = leg.data;
      /** @type {(bar: HTMLElement, words: string, from: number, to: number) => HTMLElement} */
      const add = (bar, words, from, to) => {
        bar.style.left = percent(from);
        bar.style.width = percent(plan.startS + to - from);
        bar.title = `${words}\n${plan.clock.at(from, day)} to ${plan.clock.at(to, day)}`;
        return track.appendChild(bar);
      };
      if (battery && battery.chargingS > 0) {
        const {start, chargingStartS: from, chargingS} = battery;
        const words = `Charging to ${formatNumber(100 * start)}%`;
        chargings.push({leg, bar: add(element('span', 'charging'), words, from, from + chargingS)});
      }
      if (waitS) {
        const words = 'Waiting to be collected';
        waits.push({leg, bar: add(element('span', 'waiting'), words, finishS, finishS + waitS)});
      }
      const bar = add(element('i', ''), title, startS, finishS);
      const charges = chargesOf(leg.data);
      bar.title += `, ${formatLength(lengthM)}${charges && `\nCharge ${charges}`}`;
      if (battery && charges) {
        bar.classList.add('battery');
        bar.style.setProperty('--start', `${100 * (1 - battery.start)}%`);
        bar.style.setProperty('--end', `${100 * (1 - battery.end)}%`);
      }
      bar.onclick = (event) => {
        if (!leg.sheet || !store.isolates(numbers)) return;
        event.stopPropagation();
        openSheet(store, leg.sheet);
      };
      bars.push({leg, bar});
    }
    if (away && away.status !== 'out') track.append(element('em', '', capitalised(away.status)));
    const title = titleOf(numbers) + (numbers.robot ? '' : ', transport robot');
    const initial = element('b', '', String(numbers.robot || 'T'));
    initial.setAttribute('aria-hidden', 'true');
    const row = element('button', numbers.robot ? 'row' : 'row carrier',
        element('span', 'spoken', title), initial, track);
    row.title = title;
    row.onclick = () => store.toggle(numbers);
    rows.push({numbers, row});
    return row;
  };
  const groups = plan.groups.map(({numbers, units}) => {
    const name = element('button', '', titleOf(numbers));
    name.onclick = () => store.toggle(numbers);
    const box = element('div', 'group', name, element('div', '', ...units.map(makeRow)));
    return {numbers, box: byId('rows').appendChild(box)};
  });

  const {lowerBoundS} = plan.data.metrics;
  byId('bound').style.left = percent(lowerBoundS);
  byId('bound').hidden = byId('gantt-key-bound').hidden =
      plan.data.stage !== 'complete' || !(lowerBoundS > 0) || plan.data.part.day > 0;
  for (const start of days.slice(1)) {
    byId('overlay').appendChild(element('i', 'night')).style.left = percent(start);
  }
  byId('gantt-key-waiting').hidden = waits.length === 0;
  byId('gantt-key-drive').hidden = !plan.legs.some((leg) => leg.isDrive);
  byId('gantt-key-charging').hidden = chargings.length === 0;
  byId('gantt-key-charge').hidden = !plan.legs.some((leg) => chargesOf(leg.data));

  // Rows share the height that there is.
  new ResizeObserver(() => {
    const room = byId('scroller').clientHeight - byId('gantt-key').offsetHeight;
    const roomy = room / (rows.length + 0.8 * groups.length);
    const dense = roomy < LEAST_LABELLED_ROW;
    const height = dense ? Math.max(SHORTEST_ROW, (room - 3 * groups.length) / rows.length) :
      Math.min(TALLEST_ROW, roomy);
    const gantt = byId('gantt');
    gantt.style.setProperty('--row', `${Math.floor(4 * height) / 4}px`);
    gantt.style.setProperty('--gap', `${dense ? 1 : Math.floor(height / 3)}px`);
    gantt.classList.toggle('dense', dense);
    const width = byId('axis').clientWidth;
    const tours = bars.filter(({leg}) => !leg.isDrive);
    const widths = tours.map(({leg: {data}}) => width * (data.endS - data.startS) / spanS);
    // On only a few bars, the charges would seem to single those out.
    const withCharges = widths.filter((each) => each > LEAST_BAR_FOR_CHARGES).length > 0.75 * tours.length;
    tours.forEach(({leg, bar}, i) => {
      bar.textContent = height > 16 ? labelOf(leg.data, widths[i], withCharges) : '';
    });
    const most = Math.min(12, Math.max(2, width / 48));
    const ticks = plan.clock.ticks(plan.startS, plan.startS + spanS, most);
    byId('axis').replaceChildren(...ticks.map(({time, label}) => {
      const tick = element('span', '', label);
      tick.style.left = percent(time);
      return tick;
    }));
  }).observe(byId('scroller'));

  store.watch(['focus', 'colouring'], ({focus, colouring}) => {
    for (const {leg, bar} of bars) {
      const colour = leg.isDrive ? DRIVE_COLOUR : plan.colourOf(leg.data, colouring);
      const ink = inkOn(colour, bar.classList.contains('battery') ? BATTERY_SHADE : 1);
      bar.style.background = colour;
      bar.style.color = ink;
      bar.classList.toggle('light', ink === '#000');
    }
    for (const {leg, bar} of [...bars, ...chargings, ...waits]) {
      bar.classList.toggle('faint', !inFocus(focus, leg.data));
    }
    for (const {numbers, row} of rows) {
      row.setAttribute('aria-pressed', String(store.isolates(numbers)));
    }
    for (const {numbers, box} of groups) {
      if (box.classList.toggle('open', focus !== null && inFocus(numbers, focus))) {
        const [scroller, top] = [byId('scroller'), box.offsetTop];
        scroller.scrollTop = Math.min(top,
            Math.max(scroller.scrollTop, top + box.offsetHeight - scroller.clientHeight));
      }
    }
  });
  store.watch(['time'], ({time}) => {
    byId('playhead').style.transform = `translateX(${percent(time)})`;
    byId('playhead').hidden = time <= plan.startS;
  });
}
