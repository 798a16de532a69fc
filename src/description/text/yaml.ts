// YAML, and so JSON, as a tree that remembers its lines. Scalars stay text: YAML's own guesses at their types
// (010, 1e3, no) differ between its versions.
import {
  Composer,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  type CST,
  type Node,
} from 'yaml';
import { offerChoices, show } from '../../model/input-error.js';
import { MOST_ALIASES, MOST_NESTING, MOST_YAML_BYTES, MOST_YAML_VALUES } from '../caps.js';
import { FileError, type Place } from '../file-error.js';

export interface Entry extends Place {
  readonly key: string;
  readonly value: Value;
}

export type Value = Place &
  (
    | { readonly kind: 'text'; readonly text: string; readonly tag?: string }
    | { readonly kind: 'list'; readonly items: readonly Value[] }
    | { readonly kind: 'map'; readonly entries: readonly Entry[] }
  );

export function readYaml(text: string, file?: string): Value {
  const lineCounter = new LineCounter();
  const at = (offset = 0): Place => ({ file, line: lineCounter.linePos(offset).line });
  const refuse = (place: Place, reason: string): FileError => new FileError(place, 'yaml', reason);
  const tooDeep = `Values are nested more than ${MOST_NESTING} deep.`;
  if (text.length > MOST_YAML_BYTES) {
    throw refuse({ file }, `YAML or JSON text may be at most ${MOST_YAML_BYTES / 2 ** 20} MiB.`);
  }
  // Text pasted from a page has no-break spaces, and JSON that people keep has // comments.
  const plain = text.replace(/[\u00a0\u202f]/g, ' ').replace(/^[ \t]*\/\//gm, '#');
  // The parser keeps a stack of its own, but the composer recurses, and V8 can abort as the call stack runs out.
  const parser = new Parser(lineCounter.addNewLine);
  const tokens: CST.Token[] = [];
  lineCounter.addNewLine(0);
  for (const lexeme of new Lexer().lex(plain)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > 2 * MOST_NESTING) throw refuse(at(parser.offset), tooDeep);
  }
  tokens.push(...parser.end());
  const [document, ...later] = new Composer({ schema: 'failsafe', uniqueKeys: false }).compose(
    tokens,
    true,
    plain.length,
  );
  const invalid = (offset: number, cause: string): FileError =>
    refuse(at(offset), `This is not valid YAML or JSON. ${cause}.`);
  for (const { pos, message } of document.errors) throw invalid(pos[0], message);
  for (const { range } of later) throw invalid(range[0], 'A second document starts here');

  let aliases = 0;
  let values = 0;
  const convert = (node: unknown, outer: Place, depth: number): Value => {
    const place = node ? at((node as Node).range?.[0]) : outer;
    if (depth > MOST_NESTING) throw refuse(place, tooDeep);
    if (++values > MOST_YAML_VALUES) throw refuse(place, `There are more than ${MOST_YAML_VALUES} values.`);
    if (isAlias(node)) {
      if (++aliases > MOST_ALIASES) throw refuse(place, `There are more than ${MOST_ALIASES} aliases.`);
      const target = node.resolve(document);
      if (!target) throw refuse(place, `The alias *${node.source} has no anchor before it.`);
      return convert(target, place, depth + 1);
    }
    const inner = (item: unknown, near = place): Value => convert(item, near, depth + 1);
    if (isSeq(node)) return { ...place, kind: 'list', items: node.items.map((item) => inner(item)) };
    if (isMap(node)) {
      const entries = node.items.map((pair) => {
        const key = inner(pair.key);
        return { file, line: key.line, key: textOf(key, 'A key'), value: inner(pair.value, key) };
      });
      return { ...place, kind: 'map', entries: merged(entries) };
    }
    const scalar = isScalar(node) ? node : undefined;
    return { ...place, kind: 'text', text: scalar?.source?.trim() ?? '', tag: scalar?.tag };
  };
  return convert(document.contents, { file }, 1);
}

/** A map's entries with those that its `<<` keys bring in, which yield to its own. */
function merged(entries: Entry[]): Entry[] {
  const result = entries.filter(({ key }) => key !== '<<');
  for (const { value } of entries.filter(({ key }) => key === '<<')) {
    for (const source of value.kind === 'list' ? value.items : [value]) {
      const taken = new Set(result.map(({ key }) => plainKey(key)));
      for (const entry of entriesOf(source, '<<')) if (!taken.has(plainKey(entry.key))) result.push(entry);
    }
  }
  return result;
}

function wrongKind(value: Value, what: string, wanted: string): FileError {
  const found = value.kind !== 'text' ? `a ${value.kind}` : isBlank(value) ? 'empty' : show(value.text);
  return new FileError(value, what, `${what} must be ${wanted}, but is ${found}.`);
}

export const isBlank = (value: Value): boolean => value.kind === 'text' && /^(|~|null)$/i.test(value.text);

export function textOf(value: Value, what: string): string {
  if (value.kind !== 'text') throw wrongKind(value, what, 'a single value');
  return value.text;
}

export function switchOf(value: Value, what: string): boolean {
  const text = textOf(value, what);
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  if (/^(false|no|off|0)$/i.test(text)) return false;
  throw new FileError(value, what, `${what} must be true or false, but is ${show(text)}.`);
}

export function itemsOf(value: Value, what: string): readonly Value[] {
  if (value.kind !== 'list') throw wrongKind(value, what, 'a list');
  return value.items;
}

export function entriesOf(value: Value, what: string): readonly Entry[] {
  if (value.kind !== 'map') throw wrongKind(value, what, 'a map of keys and values');
  return value.entries;
}

/** A key without its letter case and word breaks, so that `angleUnit` and `Angle Unit` are `angle_unit`. */
export const plainKey = (key: string): string => key.toLowerCase().replace(/(?<=\p{L})[\s_-](?=\p{L})/gu, '');

/** A map's values by key. A key that is unknown, or given twice, is refused. */
export function fieldsOf<Key extends string>(
  value: Value,
  what: string,
  known: readonly Key[],
): Partial<Record<Key, Value>> {
  const fields: Partial<Record<Key, Value>> = {};
  for (const entry of entriesOf(value, what)) {
    const key = known.find((candidate) => plainKey(candidate) === plainKey(entry.key));
    if (key === undefined) {
      const advice = /^\d/.test(entry.key)
        ? 'Inside { }, a comma ends the value: write decimals with a point.'
        : /^\w+:\S/.test(entry.key)
          ? 'Put a space after the colon.'
          : offerChoices(entry.key, known);
      throw new FileError(entry, entry.key, `${what} has the unknown key ${show(entry.key)}. ${advice}`);
    }
    if (fields[key]) throw new FileError(entry, key, `${what} has the key ${show(key)} twice.`);
    fields[key] = entry.value;
  }
  return fields;
}
