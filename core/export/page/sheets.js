// The tab in which one tour or one driver's day is picked, and stepped through line by line.

/** @type {Record<string, string>} By the first words of a turn, or by the action. */
const CUE_SIGNS = {'straight on': '↑', 'slight right': '↗', 'right': '→', 'sharp right': '↘',
  'turn back': '↶', 'sharp left': '↙', 'left': '←', 'slight left': '↖', 'stop': '■', 'end': '■',
  'drop': '−', 'collect': '+', 'refill': '↻', 'break': '‖', 'wait': '…'};

/**
 * @param {Store} store
 * @param {CueSheet} sheet
 * @param {number} [line] Of the sheet. By default, the map shows all of it.
 */
function openSheet(store, sheet, line) {
  store.set({focus: sheet.numbers, tab: 'sheets', time: sheet.cues[0].startS});
  if (line !== undefined) stepTo(store, sheet, line);
}

/**
 * @param {Store} store
 * @param {CueSheet} sheet
 * @param {number} line
 */
function stepTo(store, sheet, line) {
  const cue = sheet.cues[line];
  if (cue) store.set({line, time: cue.startS, marked: sheet.wayOf(cue)});
}

/**
 * @param {CueSheet} sheet
 * @param {Cue} cue
 * @param {number} line
 * @returns {HTMLElement[]}
 */
function cellsOf({plan, numbers}, cue, line) {
  const sign = element('span', 'sign', CUE_SIGNS[cue.moves ? cue.turn.split(',')[0] : cue.action] ?? '•');
  sign.setAttribute('aria-hidden', 'true');
  return [
    element('span', 'number', String(line + 1)),
    element('span', 'time', plan.clock.timeOfDay(cue.startS, numbers.day)), sign,
    element('span', 'words', `${headingOf(cue)} `, element('b', '', cue.street)),
    element('span', 'length', cue.moves ? formatLength(cue.lengthM) : ''),
    element('span', `action ${cue.action.startsWith('cover') ? 'covers' : ''}`,
        !cue.moves ? '' : cue.action === 'cover and pass' ? 'partly' : cue.action.replace('cover ', '')),
    element('small', '', unbroken(cue.details)),
  ];
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showSheets(plan, store) {
  const {sheets, data: {map}} = plan;
  const [picker] = inputs('#sheet');
  const list = byId('cues');
  /** @type {CueSheet | undefined} */
  let sheet;
  picker.append(...sheets.map(({title}, i) => new Option(title, String(i))));
  picker.onchange = () => (picker.value ? openSheet(store, sheets[Number(picker.value)]) :
    store.set({focus: null}));

  const step = (/** @type {number} */ line) => sheet && stepTo(store, sheet, line);
  byId('previous').onclick = () => step(store.state.line - 1);
  byId('next').onclick = () => step(store.state.line + 1);
  list.onkeydown = (event) => {
    const {line} = store.state;
    const wanted = {ArrowUp: line - 1, ArrowDown: line + 1, Home: 0,
      End: list.childElementCount - 1}[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    step(wanted);
    list.children[wanted]?.querySelector('button')?.focus();
  };

  byId('print-team').hidden = plan.data.stage !== 'complete';
  byId('save-track').hidden = !map;
  byId('save-track').textContent = map?.geographic ? 'GPX' : 'Waypoints';
  byId('save-track').onclick = () => sheet && map &&
      download(sheet, map.geographic ? '.gpx' : '.waypoints.csv', trackOf(map, sheet));
  byId('save-cues').onclick = () => sheet && download(sheet, '.cues.csv', cueTableOf(sheet));
  let wholeTeam = false;
  window.addEventListener('beforeprint', () => {
    const team = {team: sheet?.numbers.team ?? 0, region: 0, robot: 0, day: sheet?.numbers.day};
    layOutForPrint(plan, !sheet ? [] :
      wholeTeam ? sheets.filter((each) => inFocus(team, each.numbers)) : [sheet]);
  });
  window.addEventListener('afterprint', () => {
    wholeTeam = false;
    layOutForPrint(plan, []);
  });
  for (const id of ['print', 'print-team']) {
    byId(id).onclick = () => {
      wholeTeam = id === 'print-team';
      window.print();
    };
  }

  store.watch(['focus'], ({focus}) => {
    const picked = sheet = sheets.find(({numbers}) => numbers === focus);
    // What has the keyboard's focus is about to go.
    if (!picked && byId('sheets').contains(document.activeElement)) picker.focus();
    picker.value = picked ? String(sheets.indexOf(picked)) : '';
    byId('sheet-tools').hidden = list.hidden = !picked;
    byId('sheet-summary').textContent =
        picked?.summary() ?? 'Pick a tour or a driver, to step through its cue sheet or print it.';
    list.replaceChildren(...picked?.cues.map((cue, line) => {
      const button = element('button', 'cue', ...cellsOf(picked, cue, line));
      button.onclick = () => step(line);
      return element('li', '', button);
    }) ?? []);
    list.scrollTop = 0;
  });
  store.watch(['focus', 'line'], ({line}) => {
    list.querySelectorAll('button').forEach((button, i) => {
      // One stop for the Tab key; the arrows move within the list.
      button.tabIndex = i === Math.max(0, line) ? 0 : -1;
      if (i === line) button.parentElement?.setAttribute('aria-current', 'step');
      else button.parentElement?.removeAttribute('aria-current');
    });
    const current = list.children[line];
    if (current instanceof HTMLElement) {
      list.scrollTop = current.offsetTop - (list.clientHeight - current.offsetHeight) / 2;
    }
  });
}
