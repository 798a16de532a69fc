// Reads parameter files and -p rules. What a value means is left until its parameter's type is known.
import { readFileSync } from 'node:fs';
import { isAlias, isMap, isScalar, isSeq, parseAllDocuments, parseDocument, type Document } from 'yaml';
import { decodeFile } from '../../description/decode-text.js';
import { InputError, show } from '../../model/input-error.js';

/** One value, read in two ways, since `1` or `y` may well be the name of a joint. */
export interface GivenValue {
  /** With numbers and booleans recognised. */
  readonly typed: unknown;
  /** With every scalar left as text. */
  readonly text: unknown;
}

/** The parameters that one source gives under one node key. */
export interface ParameterSection {
  /** As written, nested keys joined by slashes. May hold the wildcards * and **. */
  readonly key: string;
  /** The file's path, or '-p'. */
  readonly source: string;
  readonly values: ReadonlyMap<string, GivenValue>;
}

const SECTION_MARK = 'ros__parameters';
// Scalars stay text, tags such as launch's !!python/tuple pass, and a repeated key is allowed, as in rcl.
const YAML_OPTIONS = { schema: 'failsafe', uniqueKeys: false } as const;

/** No Western word has three accented letters in a row, but GBK, Shift JIS or Cyrillic read as Latin-1 do. */
const NOT_LATIN = /[^\0-\x7f]{3}/;

/** `name:=value`, or `node:name:=value`. */
export function readParameterRule(rule: string): ParameterSection[] {
  const match = /^(?:([^:=]+):)?([^:=\s]+):=(.*)$/s.exec(rule);
  if (!match) throw new InputError('-p', `-p takes name:=value, but was given ${show(rule)}.`);
  const [, key = '/**', name, text] = match;
  const document = parseDocument(text, YAML_OPTIONS);
  const parsed = document.errors.length === 0 ? givenValue(document.contents, document) : undefined;
  // Unquoted text is taken whole: as YAML, a URDF or a path would lose its line ends and all after a '#'.
  const isQuotedOrList = /^\s*["']/.test(text) || Array.isArray(parsed?.text);
  const value = parsed && isQuotedOrList ? parsed : { typed: parsed?.typed ?? text, text };
  return [{ key, source: '-p', values: new Map([[name, value]]) }];
}

export function readParameterFile(path: string): ParameterSection[] {
  const fail = (fault: string): never => {
    throw new InputError('--params-file', `The parameter file ${path} ${fault}`);
  };
  let decoded = { text: '', guessed: false };
  try {
    decoded = decodeFile(readFileSync(path));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    fail(code === 'ENOENT' ? 'does not exist.' : `cannot be read: ${message}`);
  }

  // The YAML parser does not take a lone CR for a line end, and would read all as one comment.
  const text = decoded.text.replace(/\r\n?/g, '\n');
  const sections: ParameterSection[] = [];
  for (const document of parseAllDocuments(text, YAML_OPTIONS)) {
    if (document.errors.length > 0) fail(`is not valid YAML: ${document.errors[0].message}`);
    for (const { keys, value } of leaves(document.contents, document, [])) {
      const mark = keys.indexOf(SECTION_MARK);
      const isEmpty = value.text === '';
      if (isEmpty && (mark < 0 || mark === keys.length - 1)) continue;
      if (mark < 1 || mark === keys.length - 1) {
        fail(
          `gives ${show(keys.join('.') || value.text)} outside any node's ${SECTION_MARK} (with two underscores). ` +
            `The form is:\n/**:\n  ${SECTION_MARK}:\n    name: value`,
        );
      }
      const written = `${keys.at(-1)}: ${show(value.text)}`;
      if (decoded.guessed && /[^\0-\x7f]/.test(JSON.stringify([keys, value.text]))) {
        const doubt = `is not UTF-8, and read as Latin-1 it has ${written}.`;
        if (NOT_LATIN.test(JSON.stringify([keys, value.text]))) fail(`${doubt} Save it as UTF-8.`);
        console.warn(`warning: The parameter file ${path} ${doubt} If that is wrong, save it as UTF-8.`);
      }
      const key = keys.slice(0, mark).join('/').replace(/\/+/g, '/');
      sections.push({ key, source: path, values: new Map([[keys.slice(mark + 1).join('.'), value]]) });
    }
  }
  return sections;
}

/** Deeper than any real file; an alias that holds itself would otherwise never end. */
const DEEPEST = 32;

/** Every value that is not a map, with the keys that lead to it. */
function* leaves(
  written: unknown,
  document: Document,
  keys: string[],
): Generator<{ keys: string[]; value: GivenValue }> {
  const node = isAlias(written) ? written.resolve(document) : written;
  if (!isMap(node) || keys.length > DEEPEST) {
    yield { keys, value: givenValue(node, document) };
    return;
  }
  for (const { key, value } of node.items) {
    const name = String(isScalar(key) ? key.value : key);
    yield* leaves(value, document, name === '<<' && isAlias(value) ? keys : [...keys, name]);
  }
}

function givenValue(node: unknown, document: Document): GivenValue {
  if (!isSeq(node)) return givenScalar(node);
  const items = node.items.map((item) => givenScalar(isAlias(item) ? item.resolve(document) : item));
  return { typed: items.map((item) => item.typed), text: items.map((item) => item.text) };
}

function givenScalar(node: unknown): GivenValue {
  if (node === null) return { typed: '', text: '' };
  if (!isScalar(node)) return { typed: {}, text: {} };
  const text = String(node.value);
  const isText = node.tag ? node.tag.endsWith(':str') : node.type !== 'PLAIN';
  return { typed: isText ? text : recognise(text), text };
}

/** The booleans of YAML 1.1, and the numbers of YAML and of C, as rcl reads them. */
function recognise(text: string): boolean | number | string {
  if (/^(y|yes|true|on)$/i.test(text)) return true;
  if (/^(n|no|false|off)$/i.test(text)) return false;
  if (/^[-+]?\.?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (/^\.?nan$/i.test(text)) return NaN;
  return text === '' || Number.isNaN(Number(text)) ? text : Number(text);
}
