// Starts the page.

function main() {
  const plan = new Plan(JSON.parse(byId('plan').textContent ?? ''));
  const {data} = plan;
  const store = new Store(plan, {
    time: plan.spanOf().startS,
    focus: null,
    followed: null,
    query: '',
    street: 0,
    tab: data.stage === 'partitioned' ? 'regions' : 'timeline',
    line: -1,
    marked: [],
    // So few regions, a stop for each tour, or no stops at all would say little by their colours.
    colouring: (data.metrics.regionCount <= 2 && plan.legs.length > 0) ||
        data.metrics.openTourCount > 0 || data.fleet.noCarrier ? 'robot' : 'region',
    hidden: {},
    visit: null,
  });
  document.body.classList.add(data.stage);
  document.body.classList.toggle('mapless', !data.map);
  document.body.classList.toggle('carrierless', data.fleet.noCarrier);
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
  showPickers(plan, store);
  showGantt(plan, store);
  showRoster(plan, store);
  showPriorities(plan);
  if (data.flights) showFlights(plan, store, data.flights);
  if (data.map) showMap(plan, data.map, store);
  keepInLink(plan, store);
}

main();
