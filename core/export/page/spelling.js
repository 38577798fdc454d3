// Finds a name however its letters are typed: "Nørre Allé" as "norre alle" or "noerre alle".

/** A capital is a letter that may be typed or left out. */
const SPELLINGS = new Map(Object.entries({å: 'aA', ä: 'aE', æ: 'aE', ö: 'oE', ø: 'oE', œ: 'oE',
  ü: 'uE', ß: 'sS', þ: 'tH', ð: 'd', đ: 'd', ł: 'l', ı: 'i'}));

/**
 * @param {string} name
 * @returns {string} Without case or accents, with the letters of SPELLINGS spelt out, and with a
 *     "_" for punctuation. "H.C. Ørsteds Vej" is "h_c_oErsteds vej".
 */
function spellingOf(name) {
  return Array.from(name.normalize('NFKC').toLowerCase(), (letter) => SPELLINGS.get(letter) ?? letter)
      .join('').normalize('NFD').replace(/\p{Diacritic}/gu, '')
      .replace(/[^\p{L}\p{M}\p{N}]+/gu, (gap) => (gap.trim() ? '_' : ' ')).replace(/^[ _]|[ _]$/g, '');
}

/**
 * @param {string} typed
 * @returns {RegExp | null} For spellings that hold it. Null if it has no letter or digit.
 */
function patternOf(typed) {
  const signs = Array.from(spellingOf(typed), (sign) => {
    if (sign === ' ' || sign === '_') return ' ?';
    if (/[A-Z]/.test(sign)) return `${sign.toLowerCase()}?`;
    return /[a-z]/.test(sign) ? `[${sign}${sign.toUpperCase()}]` : sign;
  });
  return signs.length ? new RegExp(`${signs.join('[A-Z]?_?')}[A-Z]?`) : null;
}
