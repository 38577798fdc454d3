// The slider and the button that play the mission.

/**
 * @param {Plan} plan
 * @param {Store} store
 */
function showPlayer(plan, store) {
  const [slider, pace] = ['#slider', '#pace'].flatMap(inputs);
  const button = byId('play');
  const steps = Number(slider.max);
  const spanS = plan.endS - plan.startS;
  let frame = 0;

  const setPlaying = (/** @type {boolean} */ playing) => {
    cancelAnimationFrame(frame);
    button.classList.toggle('playing', playing);
    button.setAttribute('aria-label', playing ? 'Pause' : 'Play');
    if (!playing) return;
    if (store.state.time >= plan.endS) store.set({time: plan.startS});
    let last = performance.now();
    const step = (/** @type {number} */ now) => {
      // A tab that was hidden goes on from where it was.
      const seconds = Math.min(0.25, Math.max(0, now - last) / 1000);
      last = now;
      const time = Math.min(plan.endS, store.state.time + seconds * spanS / Number(pace.value));
      store.set({time});
      if (time < plan.endS) frame = requestAnimationFrame(step);
      else setPlaying(false);
    };
    frame = requestAnimationFrame(step);
  };
  button.onclick = () => setPlaying(!button.classList.contains('playing'));
  slider.oninput = () => {
    setPlaying(false);
    store.set({time: plan.endS - spanS * (1 - Number(slider.value) / steps)});
  };

  const from = plan.data.stage === 'complete' ? '' : ' after arrival';
  store.watch(['time', 'focus'], ({time, focus}) => {
    const tours = plan.legs.filter((leg) => !leg.isDrive && inFocus(focus, leg.data));
    const shares = tours.map((tour) => tour.shareAt(time));
    const finished = shares.filter((share) => share === 1).length;
    const running = shares.filter((share) => share > 0 && share < 1).length;
    // A day that was picked starts where the one before it ends.
    const day = focus?.day && time === plan.data.dayStartsS[focus.day - 1] ? focus.day : 0;
    slider.value = String(steps * (time - plan.startS) / (spanS || 1));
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
function showDays({data: {dayStartsS, part}}, store) {
  const [picker] = inputs('#day');
  picker.hidden = dayStartsS.length < 2 || part.day > 0;
  dayStartsS.forEach((_, i) => picker.append(new Option(`Day ${i + 1}`, String(i + 1))));
  picker.onchange = () => {
    const day = Number(picker.value);
    store.set({focus: day ? {team: 0, region: 0, robot: 0, day} : null,
      time: dayStartsS[Math.max(0, day - 1)]});
  };
  store.watch(['focus'], ({focus}) => {
    picker.value = String(focus && !focus.team ? focus.day ?? 0 : 0);
  });
}
