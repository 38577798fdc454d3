// A cue sheet as files, made from what the page holds.

/**
 * @param {string | number} value
 * @returns {string} A cell that no spreadsheet runs as a formula.
 */
function csvCell(value) {
  // Where the comma is a decimal sign, Excel starts a cell at a semicolon, even within quotes.
  const text = typeof value === 'number' ? String(value) :
    value.replace(/(^|[;\t\r\n])(?=[\s'"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[,;\t"\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * @param {(string | number)[][]} rows
 * @returns {string}
 */
function csvOf(rows) {
  return rows.map((row) => `${row.map(csvCell).join()}\n`).join('');
}

/**
 * @param {CueSheet} sheet
 * @returns {string} With a byte order mark, without which Excel does not take it for UTF-8.
 */
function cueTableOf({cues, plan: {clock}, numbers: {day}}) {
  const tenths = (/** @type {number} */ metres) => Number(metres.toFixed(1));
  return '\ufeff' + csvOf([['time', 'turn', 'street', 'length_m', 'action', 'details'],
    ...cues.map(({startS, moves, turn, street, lengthM, action, details, parts}) => [
      clock.calendar ? clock.iso(startS, day) : clock.timeOfDay(startS, day), turn, street,
      moves ? tenths(lengthM) : '', action,
      wordsOf(parts, (metres) => `${tenths(metres)} m`).details || details])]);
}

/**
 * @param {MapData} map
 * @param {Leg} leg
 * @returns {{x: number, y: number, time: number, action: string}[]} In the map's own frame, each
 *     with the action from there on.
 */
function pointsOf({cornerM, unitM, geographic, yDown}, leg) {
  const degrees = (/** @type {number} */ radians) => Number((radians * 180 / Math.PI).toFixed(7));
  const radiusM = WORLD_M / (2 * Math.PI);
  const points = Array.from(leg.times, (time, i) => {
    const [x, y] = leg.at(i).map((units, axis) => cornerM[axis] + units * unitM);
    if (!geographic) {
      return {x: Number(x.toFixed(3)), y: Number((yDown ? y : -y).toFixed(3)), time, action: ''};
    }
    return {x: degrees((x - WORLD_M * Math.round(x / WORLD_M)) / radiusM),
      y: degrees(Math.atan(Math.sinh(-y / radiusM))), time, action: ''};
  });
  for (const {first, cover} of leg.runs) {
    points[first].action = leg.isDrive ? 'drive' : cover ? 'cover' : 'travel';
  }
  return points;
}

/**
 * @param {MapData} map
 * @param {CueSheet} sheet
 * @returns {string} GPX, or on a planar map a table of waypoints.
 */
function trackOf(map, {legs, plan: {clock}, numbers: {day}}) {
  if (!map.geographic) {
    return csvOf([['time_s', 'x', 'y', 'action_from_here'],
      ...legs.flatMap((leg) => pointsOf(map, leg)).map(({x, y, time, action}) =>
        [Number(clock.intoDay(time, day).toFixed(3)), x, y, action])]);
  }
  const tag = (/** @type {string} */ name, /** @type {string} */ text) => (text ? `<${name}>` +
      `${text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)
          .replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, '\ufffd')}</${name}>` : '');
  const stamp = (/** @type {number} */ time) =>
    (clock.calendar ? new Date(1000 * clock.moment(time, day)).toISOString() : '');
  const tracks = legs.map((leg) => `<trk>${tag('name', leg.data.title)}<trkseg>\n${
    pointsOf(map, leg).map(({x, y, time, action}) => `<trkpt lat="${y.toFixed(7)}" ` +
        `lon="${x.toFixed(7)}">${tag('time', stamp(time))}${tag('type', action)}</trkpt>\n`).join('')
  }</trkseg></trk>\n`);
  return '<?xml version="1.0" encoding="UTF-8"?>\n' +
      '<gpx version="1.1" creator="linecover" xmlns="http://www.topografix.com/GPX/1/1">\n' +
      `<metadata>${tag('desc', map.credit)}</metadata>\n${tracks.join('')}</gpx>\n`;
}

/**
 * @param {CueSheet} sheet
 * @param {string} extension
 * @param {string} text
 */
function download({numbers: {day, team, robot, region, tour}}, extension, text) {
  const link = document.createElement('a');
  link.download = [day && `day-${day}`, team && `team-${team}`, robot && `robot-${robot}`,
    robot ? `tour-${region}.${tour}` : 'driver'].filter(Boolean).join('_') + extension;
  link.href = URL.createObjectURL(new Blob([text], {type: 'application/octet-stream'}));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
