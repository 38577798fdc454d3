// Starts the page.

function main() {
  const plan = new Plan(JSON.parse(byId('plan').textContent ?? ''));
  const {data} = plan;
  const store = new Store({
    time: plan.startS,
    focus: null,
    tab: data.stage === 'partitioned' ? 'regions' : 'timeline',
    line: -1,
    marked: [],
    // So few regions, or a stop for each tour, would say little by their colours.
    colouring: (data.metrics.regionCount <= 2 && plan.legs.length > 0) ||
        data.metrics.openTourCount > 0 ? 'robot' : 'region',
    hidden: {},
    visit: null,
  });
  document.body.classList.add(data.stage);
  document.body.classList.toggle('mapless', !data.map);
  byId('view').hidden = !data.map;

  showFigures(data);
  showIdentity(plan);
  showFocus(plan, store);
  showTabs(plan, store);
  showSearch(plan, store);
  showSheets(plan, store);
  showRegions(plan, store);
  showSkipped(plan, store);
  showPlayer(plan, store);
  showDays(plan, store);
  showGantt(plan, store);
  showPriorities(plan);
  if (data.flights) showFlights(plan, store, data.flights);
  if (data.map) showMap(plan, data.map, store);
}

main();
