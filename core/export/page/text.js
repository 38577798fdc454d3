// Words, numbers and elements. Users' text reaches the page only through element().

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(string | Node)} children A string becomes text, never markup.
 * @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {Element} target
 * @param {Record<string, string | number>} attributes
 */
function setAttributes(target, attributes) {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, String(value));
}

/**
 * @param {Element} chart An SVG.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function drawShape(chart, tag, attributes, text = '') {
  const shape = document.createElementNS(chart.namespaceURI, tag);
  setAttributes(shape, attributes);
  chart.appendChild(shape).textContent = text;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} selector
 * @returns {HTMLInputElement[]}
 */
function inputs(selector) {
  return Array.from(document.querySelectorAll(selector));
}

/**
 * A tooltip's content.
 * @param {{title: string, detail: string}} words
 * @returns {HTMLElement}
 */
function caption({title, detail}) {
  return element('div', '', element('strong', '', title), element('span', '', detail));
}

/**
 * @param {number} value
 * @param {number} [decimals]
 * @returns {string}
 */
function formatNumber(value, decimals = 0) {
  const [whole, fraction] = value.toFixed(decimals).split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string} Such as "3 tours".
 */
function formatCount(count, noun) {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * @param {number} metres
 * @returns {string}
 */
function formatLength(metres) {
  if (metres < 1000) return `${formatNumber(metres, metres < 10 ? 1 : 0)} m`;
  return `${formatNumber(metres / 1000, metres < 1e4 ? 2 : metres < 1e6 ? 1 : 0)} km`;
}

/**
 * @param {string} text
 * @returns {string} The same, in which no line breaks between a number and its unit.
 */
function unbroken(text) {
  return text.replace(/(\d) (k?m|h|min|s)\b/g, '$1\u00a0$2').replace(/(\u00a0(?:h|min)) (?=\d)/g, '$1\u00a0');
}

/**
 * @param {number} share
 * @returns {string}
 */
function formatShare(share) {
  return `${formatNumber(100 * share, 1).replace(/\.0$/, '')}%`;
}

/**
 * @param {number} value
 * @returns {string}
 */
function twoDigits(value) {
  return String(Math.floor(value)).padStart(2, '0');
}

/**
 * @param {number} seconds
 * @returns {string} Such as "2 h 05 min".
 */
function formatDuration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${twoDigits(whole % 60)} s`;
  const minutes = Math.round(seconds / 60);
  return `${formatNumber(Math.floor(minutes / 60))} h ${twoDigits(minutes % 60)} min`;
}

/**
 * @param {number} seconds
 * @returns {string} Such as "2:05:09".
 */
function formatClock(seconds) {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 3600)}:${twoDigits((whole / 60) % 60)}:${twoDigits(whole % 60)}`;
}

/**
 * @param {{team?: number, region?: number, robot?: number, day?: number, tour?: number,
 *     driver?: boolean}} numbers
 * @returns {string} Such as "Team 1, robot 2".
 */
function titleOf({team, region, robot, day, tour, driver}) {
  return capitalised([day && `day ${day}`, team && `team ${team}`, region && `region ${region}`,
    robot && `robot ${robot}`, tour && `tour ${tour}`, driver && 'driver'].filter(Boolean).join(', '));
}

/**
 * @param {string} colour As #rrggbb.
 * @param {number} [shade] The share of its light that is left under the text.
 * @returns {string} Black or white, whichever reads better on it.
 */
function inkOn(colour, shade = 1) {
  const light = [0.2126, 0.7152, 0.0722].reduce((sum, share, i) =>
    sum + share * ((parseInt(colour.slice(2 * i + 1, 2 * i + 3), 16) / 255 + 0.055) / 1.055) ** 2.4, 0);
  return shade * light > 0.18 ? '#000' : '#fff';
}

/**
 * @param {string} text
 * @returns {string}
 */
function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
