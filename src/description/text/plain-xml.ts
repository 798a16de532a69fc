// Nearly every URDF is only tags, attributes and text. A few patterns read that several times sooner than a full
// parser, which goes letter by letter and has not been compiled yet when a robot is loaded. Anything else, and every
// fault, is left to that parser.
import { MOST_NESTING } from '../caps.js';
import { lineCounter, type Element } from './element.js';

/** References, the end of a CDATA section, XML's own attributes, and characters that are forbidden or need care. */
const NOT_PLAIN = /&|\]\]>|xml:|[^\t\n -~\xa1-\u167f\u3001-\ud7ff]/;
const TAG_START = /<(\/?)([A-Za-z_][\w.:-]*)/y;
/** An attribute, or the end of the tag. */
const TAG_PART = /[ \t\n]+([A-Za-z_][\w.:-]*)[ \t\n]*=[ \t\n]*(?:"([^"<]*)"|'([^'<]*)')|[ \t\n]*(\/?>)/y;

interface OpenElement extends Element {
  readonly attributes: Record<string, string | undefined>;
  readonly children: Element[];
  text: string;
}

/** The root element, just as the full parser gives it; undefined unless the text is plain and well-formed. */
export function readPlainXml(text: string, file?: string): Element | undefined {
  if (NOT_PLAIN.test(text)) return undefined;
  const lineAt = lineCounter(text);
  const newElement = (name: string, at: number): OpenElement => {
    const attributes = Object.create(null) as OpenElement['attributes'];
    return { file, line: lineAt(at), name, attributes, children: [], text: '' };
  };
  const document = newElement('', 0);
  const open = [document];
  let done = 0;
  for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', done)) {
    const parent = open[open.length - 1];
    parent.text += text.slice(done, at);
    TAG_START.lastIndex = at;
    const start = TAG_START.exec(text);
    if (!start) return undefined;
    const closes = start[1] === '/';
    const element = closes ? undefined : newElement(start[2], at);
    TAG_PART.lastIndex = TAG_START.lastIndex;
    const end = readRestOfTag(text, element);
    done = TAG_PART.lastIndex;
    if (element) {
      if (!end || open.length > MOST_NESTING) return undefined;
      parent.children.push(element);
      if (end === '>') open.push(element);
    } else {
      if (end !== '>' || open.pop()?.name !== start[2]) return undefined;
      parent.text = parent.text.trim();
    }
  }
  const isWhole = open.length === 1 && (document.text + text.slice(done)).trim() === '';
  return isWhole && document.children.length === 1 ? document.children[0] : undefined;
}

/** Reads on from `TAG_PART.lastIndex`. Gives the tag's ">" or "/>"; undefined at a fault. */
function readRestOfTag(text: string, element: OpenElement | undefined): string | undefined {
  for (;;) {
    const part = TAG_PART.exec(text) as (string | undefined)[] | null;
    const name = part?.[1];
    if (!part || name === undefined) return part?.[4];
    if (!element || name in element.attributes) return undefined;
    element.attributes[name] = (part[2] ?? part[3])?.replace(/[\t\n]/g, ' ');
  }
}
