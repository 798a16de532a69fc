// Small robot files, made on the spot, and ways to judge what is read from them.
import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { poseFromFrame } from '../../src/math/frame.js';
import { angleBetween } from '../../src/math/quat.js';
import { distance } from '../../src/math/vec3.js';
import { InputError } from '../../src/model/input-error.js';
import { Kinematics } from '../../src/model/kinematics.js';

export const LIMIT = '<limit lower="-2" upper="2" velocity="3" effort="10"/>';
export const AXIS = '<axis xyz="0 0 1"/>';

/** A joint on one line. By default it turns about z, 1 m along its parent's x. */
export function joint(name, parent, child, { type = 'revolute', inner = undefined, extra = '' } = {}) {
  const body = inner ?? `<origin xyz="1 0 0"/>${type === 'fixed' ? '' : AXIS + LIMIT}`;
  return `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/>${body}${extra}</joint>`;
}

export const fixed = (name, parent, child) => joint(name, parent, child, { type: 'fixed' });

/** Line 1 is `<robot>`, element i is on line i + 2, and then come `links`: by default, all that the joints name. */
export function urdf(elements, links = undefined) {
  const named = [...elements.join('').matchAll(/<(?:parent|child) link="([^"]*)"/g)].map((match) => match[1]);
  const declared = (links ?? [...new Set(named)]).map((name) => `<link name="${name}"/>`);
  return ['<robot name="test">', ...elements, ...declared, '</robot>', ''].join('\n');
}

/** base → a → b → tool0. `second` changes the joint j2, which is on line 3. */
export const twoJoints = (second = {}, ...more) =>
  urdf([joint('j1', 'base', 'a'), joint('j2', 'a', 'b', second), fixed('mount', 'b', 'tool0'), ...more]);

export const poseOf = (chain, q) => poseFromFrame(new Kinematics(chain).update(Float64Array.from(q)));

export function assertPose(actual, position, orientation = actual.orientation) {
  assert.ok(distance(actual.position, position) < 1e-12, `${actual.position} is not ${position}`);
  assert.ok(
    angleBetween(actual.orientation, orientation) < 1e-12,
    `${actual.orientation} is not ${orientation}`,
  );
}

/** For `assert.throws` and `assert.rejects`: an InputError whose message matches. */
export const refusal = (pattern) => (error) => {
  assert.ok(error instanceof InputError, error);
  assert.match(error.message, pattern);
  return true;
};

const utf16le = (text) => Buffer.from(text, 'utf16le');

/** The ways that editors save text, each as a function from text to bytes. */
export const SAVED_FORMS = {
  'UTF-8 with a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16 LE': (text) => utf16le(`\uFEFF${text}`),
  'UTF-16 BE': (text) => utf16le(`\uFEFF${text}`).swap16(),
  'UTF-16 LE without a mark': utf16le,
  'UTF-16 BE without a mark': (text) => utf16le(text).swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'CRLF line ends': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'CR line ends': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'blank lines first': (text) => Buffer.from(`\n\n${text}`),
  'Ctrl-Z last': (text) => Buffer.from(`${text}\x1a`),
};

/** Call inside `describe`. Gives a function that writes a file in a fresh folder and returns its path. */
export function scratchFiles() {
  let root;
  beforeEach(() => (root = realpathSync(mkdtempSync(join(tmpdir(), 'arm-ik-test-')))));
  afterEach(() => rmSync(root, { recursive: true }));
  return (name, content) => {
    const path = join(root, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
}

/** The path and the text of a small input that once failed. */
export const reportPath = (name) => join(import.meta.dirname, '../fixtures/reports', name);
export const readReport = (name) => readFileSync(reportPath(name), 'utf8');
