import { parseXml, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import { MOST_NESTING } from '../caps.js';
import { FileError } from '../file-error.js';
import { lineCounter, type Element } from './element.js';
import { readPlainXml } from './plain-xml.js';

export type { Element };

export const childrenNamed = (element: Element, name: string): Element[] =>
  element.children.filter((child) => child.name === name);

export const childNamed = (element: Element | undefined, name: string): Element | undefined =>
  element?.children.find((child) => child.name === name);

/** Text made safe for an attribute value or an element's content. */
export const escapeXml = (text: string): string =>
  text.replace(/[<>&"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

/**
 * Shapes and simulator settings are most of a large URDF and no part of its kinematics, so they are dropped
 * unparsed. The match stops at any link or joint, so that an element left unclosed takes none with it.
 */
const UNREAD =
  /<(visual|collision|gazebo)[\s>][^<&]*(?:<(?!\/?(?:link|joint|visual|collision|gazebo)\b)[^<&]*){0,99}<\/\1>/gi;

const lineBreaksOf = (text: string): string => text.replace(/[^\n]+/g, '');

/** The root element. Entities that the document defines are refused, so that none is fetched or expanded. */
export function readXml(text: string, file?: string, { withShapes = false } = {}): Element {
  const tidy = withShapes ? tolerate(text) : tolerate(text).replace(UNREAD, lineBreaksOf);
  return readPlainXml(tidy, file) ?? readAnyXml(tidy, file);
}

/** The root element, by the full parser. */
export function readAnyXml(text: string, file?: string): Element {
  const lineAt = lineCounter(text);
  const tooDeep = (line?: number): FileError =>
    new FileError({ file, line }, 'xml', `Elements are nested more than ${MOST_NESTING} deep.`);
  const convert = (element: XmlElement, depth: number): Element => {
    const line = lineAt(element.start);
    if (depth > MOST_NESTING) throw tooDeep(line);
    const children = element.children
      .filter((child) => child instanceof XmlElement)
      .map((child) => convert(child, depth + 1));
    const own = element.children.map((child) => (child instanceof XmlText ? child.text : '')).join('');
    return { file, line, name: element.name, attributes: element.attributes, children, text: own.trim() };
  };
  try {
    return convert(parseXml(text, { includeOffsets: true }).root as XmlElement, 1);
  } catch (error) {
    // The parser recurses, so that endless nesting overflows the stack before it can be counted.
    if (error instanceof RangeError) throw tooDeep();
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.slice(0, error.message.indexOf(' (line '));
    const hint = cause.startsWith('Named entity') ? ' Entities are never expanded: write the value out.' : '';
    throw new FileError({ file, line: error.line }, 'xml', `This is not well-formed XML. ${cause}.${hint}`);
  }
}

/**
 * Mends what strict XML forbids and ROS's own parser accepts: a declaration after blank lines or a comment,
 * "--" inside a comment, and a bare "&". Every line keeps its number.
 */
function tolerate(text: string): string {
  const skipped = /<!--|<!\[CDATA\[|<\?xml\s/gi;
  const pieces: string[] = [];
  let done = 0;
  for (let match = skipped.exec(text); match; match = skipped.exec(text)) {
    const closer = { '!-': '-->', '![': ']]>' }[match[0].slice(1, 3)] ?? '?>';
    const end = text.indexOf(closer, skipped.lastIndex);
    if (end < 0) break;
    pieces.push(text.slice(done, match.index), lineBreaksOf(text.slice(match.index, end)));
    skipped.lastIndex = done = end + closer.length;
  }
  return (pieces.join('') + text.slice(done)).replace(/&(?![#\w.:-]{1,64};)/g, '&amp;');
}
