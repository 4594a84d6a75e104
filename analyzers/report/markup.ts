/** Keeps users' text from being read as markup. */

/** Control characters, which XML forbids, and those that reorder the text around them. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** The text on one line, with a visible mark for each character that cannot be shown. */
export const printable = (text: string): string =>
  text.replace(/[\t\r\n]+/g, ' ').replace(UNPRINTABLE, '\ufffd');

/** For the content and the quoted attributes of HTML, SVG and DOT's HTML-like labels. */
export const escapeXml = (text: string): string =>
  printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
