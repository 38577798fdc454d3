// The slider and the button that play the mission, and the lists that pick a day and a team.

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showPlayer(plan, store) {
  const [slider, pace] = ['#slider', '#pace'].flatMap(inputs);
  const button = byId('play');
  const steps = Number(slider.max);
  const span = () => plan.spanOf(store.state.focus?.day);
  let frame = 0;

  const setPlaying = (/** @type {boolean} */ playing) => {
    cancelAnimationFrame(frame);
    button.classList.toggle('playing', playing);
    button.setAttribute('aria-label', playing ? 'Pause' : 'Play');
    if (!playing) return;
    if (store.state.time >= span().endS) store.set({time: span().startS});
    let last = performance.now();
    const step = (/** @type {number} */ now) => {
      // A tab that was hidden goes on from where it was.
      const seconds = Math.min(0.25, Math.max(0, now - last) / 1000);
      last = now;
      const {startS, endS} = span();
      store.set({time: store.state.time + seconds * (endS - startS) / Number(pace.value)});
      if (store.state.time < endS) frame = requestAnimationFrame(step);
      else setPlaying(false);
    };
    frame = requestAnimationFrame(step);
  };
  button.onclick = () => setPlaying(!button.classList.contains('playing'));
  slider.oninput = () => {
    setPlaying(false);
    const {startS, endS} = span();
    store.set({time: endS - (endS - startS) * (1 - Number(slider.value) / steps)});
  };

  const from = plan.data.stage === 'complete' ? '' : ' after arrival';
  store.watch(['time', 'focus'], ({time, focus}) => {
    const tours = plan.legs.filter((leg) => !leg.isDrive && inFocus(focus, leg.data));
    const shares = tours.map((tour) => tour.shareAt(time));
    const finished = shares.filter((share) => share === 1).length;
    const running = shares.filter((share) => share > 0 && share < 1).length;
    const day = focus?.day;
    slider.value = String(steps * shareOf(span(), time));
    slider.setAttribute('aria-valuetext', plan.clock.at(time, day));
    byId('clock').textContent = capitalised(plan.clock.at(time, day)) + from;
    byId('progress').textContent =
        `${formatNumber(finished)} of ${formatCount(tours.length, 'tour')} done` +
        (running ? `, ${formatNumber(running)} under way` : '');
  });
}

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showPickers(plan, store) {
  const {dayStartsS, part, teams} = plan.data;
  const [days, owners] = ['#day', '#team'].flatMap(inputs);
  days.hidden = dayStartsS.length < 2 || part.day > 0;
  owners.hidden = teams.length < 2;
  dayStartsS.forEach((_, i) => days.append(new Option(`Day ${i + 1}`, String(i + 1))));
  for (const {number} of teams) owners.append(new Option(`Team ${number}`, String(number)));
  /** @type {(numbers: Numbers) => Numbers | null} */
  const unlessAll = (numbers) => (numbers.day || numbers.team ? numbers : null);
  days.onchange = () => {
    const day = Number(days.value);
    const {team, robot} = store.state.focus ?? NOBODY;
    store.set({focus: unlessAll({team, region: 0, robot, day}), followed: store.state.followed,
      time: day ? plan.spanOf(day).startS : store.state.time});
  };
  owners.onchange = () => store.set({focus: unlessAll(store.onDay({...NOBODY, team: Number(owners.value)}))});
  store.watch(['focus'], ({focus}) => {
    days.value = String(focus?.day ?? 0);
    owners.value = String(focus?.team ?? 0);
  });
}
