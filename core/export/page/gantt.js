// The Gantt chart: a row for each robot, and a bar for each tour, drive, charging and pause.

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
  /** @type {{leg: Leg, bar: HTMLElement}[]} */
  const bars = [];
  /** @type {(Span & {leg: Leg, bar: HTMLElement})[]} Those, and the chargings and pauses of each leg. */
  const marks = [];
  /** @type {{numbers: Numbers, row: HTMLElement}[]} */
  const rows = [];

  const makeRow = (/** @type {Unit} */ {numbers, legs, away}) => {
    const track = element('span', 'track');
    for (const leg of legs) {
      const {title, startS, endS: finishS, lengthM, battery, waitS, pauses = [], day} = leg.data;
      /** @type {(bar: HTMLElement, words: string, from: number, to: number) => HTMLElement} */
      const add = (bar, words, from, to) => {
        marks.push({leg, bar, startS: from, endS: to});
        bar.title = `${words}\n${plan.clock.at(from, day)} to ${plan.clock.at(to, day)}`;
        return track.appendChild(bar);
      };
      if (battery && battery.chargingS > 0) {
        const {start, chargingStartS: from, chargingS} = battery;
        add(element('span', 'charging'), `Charging to ${formatNumber(100 * start)}%`, from, from + chargingS);
      }
      if (waitS) add(element('span', 'waiting'), 'Waiting to be collected', finishS, finishS + waitS);
      for (const {action, startS: from, endS: to} of pauses) {
        add(element('span', `pause ${action}`), PAUSE_WORDS[action], from, to);
      }
      if (leg.isDrive && pauses.length > 0) continue;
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
  const keys = {charge: '.battery', charging: '.charging', waiting: '.waiting', drive: '.carrier i',
    refill: '.refill', break: '.break', wait: '.wait'};
  for (const [name, selector] of Object.entries(keys)) {
    byId(`gantt-key-${name}`).hidden = !byId('rows').querySelector(selector);
  }

  let day = -1;
  const placeBars = () => {
    const span = plan.spanOf(day);
    for (const mark of marks) {
      placeOnAxis(mark.bar, span, mark).hidden = day > 0 && mark.leg.data.day !== day;
    }
    byId('bound').style.left = `${100 * shareOf(span, lowerBoundS)}%`;
    byId('bound').hidden = byId('gantt-key-bound').hidden =
        plan.data.stage !== 'complete' || !(lowerBoundS > 0) || span !== plan.spans[0];
  };
  const labelBars = () => {
    const span = plan.spanOf(day);
    const width = byId('axis').clientWidth;
    const tours = bars.filter(({leg, bar}) => !leg.isDrive && !bar.hidden);
    const widths = tours.map(({leg: {data}}) => width * (shareOf(span, data.endS) - shareOf(span, data.startS)));
    // On only a few bars, the charges would seem to single those out.
    const withCharges = widths.filter((each) => each > LEAST_BAR_FOR_CHARGES).length > 0.75 * tours.length;
    const tall = parseFloat(byId('gantt').style.getPropertyValue('--row')) > 16;
    tours.forEach(({leg, bar}, i) => {
      bar.textContent = tall && !leg.data.pauses ? labelOf(leg.data, widths[i], withCharges) : '';
    });
    drawAxis(plan, day, width);
  };
  store.watch(['focus'], ({focus}) => {
    if (day === (focus?.day ?? 0)) return;
    day = focus?.day ?? 0;
    placeBars();
    labelBars();
  });
  new ResizeObserver(labelBars).observe(byId('axis'));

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
    labelBars();
  }).observe(byId('scroller'));

  store.watch(['focus', 'colouring'], ({focus, colouring}) => {
    for (const {leg, bar} of bars) {
      const colour = leg.isDrive ? DRIVE_COLOUR : plan.colourOf(leg.data, colouring);
      const ink = inkOn(colour, bar.classList.contains('battery') ? BATTERY_SHADE : 1);
      bar.style.background = colour;
      bar.style.color = ink;
      bar.classList.toggle('light', ink === '#000');
    }
    for (const {leg, bar} of marks) bar.classList.toggle('faint', !inFocus(focus, leg.data));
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
  store.watch(['time', 'focus'], ({time}) => {
    const share = shareOf(plan.spanOf(day), time);
    byId('playhead').style.transform = `translateX(${100 * share}%)`;
    byId('playhead').hidden = share <= 0;
  });
}
