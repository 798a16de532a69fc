// A DH table as links and joints. Both conventions are a series of screws along z, where the joints act, and
// along x between them; they differ only in whether a row's x screw comes after its joint or before it.
import { compose, identityPose, poseFromXyzRpy, type Pose } from '../../math/pose.js';
import type { Vec3 } from '../../math/vec3.js';
import type { JointLimits } from '../../model/chain.js';
import { offerChoices, show } from '../../model/input-error.js';
import { MOST_CHAIN_JOINTS } from '../caps.js';
import { LIMIT_KEYS } from '../check-options.js';
import type { Draft, DraftJoint } from '../draft.js';
import { FileError, type Place } from '../file-error.js';
import {
  fieldsOf,
  isBlank,
  itemsOf,
  plainKey,
  readYaml,
  switchOf,
  textOf,
  type Value,
} from '../text/yaml.js';
import { DhNumbers, type Role } from './dh-numbers.js';
import { readSheet } from './dh-sheet.js';

const TABLE_KEYS = ['name', 'convention', 'angle_unit', 'length_unit', 'joints', 'base', 'tool'] as const;
const ROW_KEYS = ['name', 'type', 'a', 'alpha', 'd', 'theta', 'offset', 'flip', ...LIMIT_KEYS] as const;
const CONVENTIONS =
  '"standard" for Rz(theta) Tz(d) Tx(a) Rx(alpha), or "modified" for Rx(alpha) Tx(a) Rz(theta) Tz(d)';

export type Convention = 'standard' | 'modified';

const WORLD_LINK = 'world';
const BASE_LINK = 'base_link';
const TOOL_LINK = 'tool0';

interface Row extends Place, Pick<DraftJoint, 'name' | 'type' | 'axis' | 'limits'> {
  /** Tx(a) Rx(alpha) */
  readonly xScrew: Pose;
  /** Rz(theta) Tz(d) */
  readonly zScrew: Pose;
}

/** Reads YAML, JSON or CSV. `convention` is for a table that does not state its own. */
export function readDh(text: string, file?: string, convention?: Convention): Draft {
  const sheet = readSheet(text, file);
  const root = sheet?.table ?? readYaml(text, file);
  checkIsTable(root);
  const table = fieldsOf(root, 'The DH table', TABLE_KEYS);
  const modified = settleConvention(table.convention, convention, root, sheet !== undefined) === 'modified';
  if (sheet?.looksModified && !modified) {
    const reason = 'The convention is standard, but a column titled alpha(i-1) belongs to the modified one.';
    throw new FileError(root, 'convention', reason);
  }
  const warnings: string[] = [];
  const numbers = new DhNumbers(table.angle_unit, table.length_unit, warnings);
  const items = table.joints ? itemsOf(table.joints, 'joints') : [];
  if (items.length === 0 || items.length > MOST_CHAIN_JOINTS) {
    const reason = `joints must list 1 to ${MOST_CHAIN_JOINTS} joints, but has ${items.length}.`;
    throw new FileError(table.joints ?? root, 'joints', reason);
  }
  const rows = items.map((item, index) => readRow(item, index + 1, numbers));

  const links = [WORLD_LINK, BASE_LINK, ...rows.map((_, i) => `link${i + 1}`), TOOL_LINK];
  const joints: DraftJoint[] = [];
  const append = (joint: Omit<Row, 'xScrew' | 'zScrew'>, origin: Pose): void => {
    const { name, line, type, axis, limits } = joint;
    const [parent, child] = links.slice(joints.length);
    const noFaults = { faults: [], limitFaults: [], warnings: [] };
    joints.push({ file, line, name, type, parent, child, origin, axis, limits, ...noFaults });
  };
  const appendFixed = (name: string, origin: Pose): void => {
    while (rows.some((row) => row.name === name)) name += '_fixed';
    append({ name, type: 'fixed', axis: [0, 0, 1], limits: {} }, origin);
  };
  appendFixed('world_joint', identityPose());
  let before = readFrame(table.base, 'base', numbers);
  for (const row of rows) {
    append(row, compose(modified ? compose(before, row.xScrew) : before, row.zScrew));
    before = modified ? identityPose() : row.xScrew;
  }
  appendFixed('tool0_joint', compose(before, readFrame(table.tool, 'tool', numbers)));
  numbers.checkUnits();

  const stem = file?.replace(/^.*[\\/]/, '').replace(/\.[^.]*$/, '');
  return {
    file,
    name: readName(table.name) ?? (stem || 'robot'),
    links: links.map((name) => ({ file, name })),
    joints,
    ends: { base: BASE_LINK, tip: TOOL_LINK },
    warnings,
  };
}

function checkIsTable(root: Value): void {
  const refuse = (reason: string): FileError => new FileError(root, 'robot', reason);
  if (root.kind === 'text' && /^\S+\.(urdf|xacro|ya?ml|json|csv)$/i.test(root.text)) {
    throw refuse(`${show(root.text)} is a file's name, where the text of a URDF or DH table is expected.`);
  }
  if (root.kind !== 'map') {
    throw refuse(
      'This is neither a URDF, which starts with "<", nor a DH table, which has the keys convention and joints, or the columns a, alpha and d.',
    );
  }
  if (root.entries.some(({ key }) => plainKey(key) === plainKey('joint_limits'))) {
    throw refuse(
      'This is a limits file, not a robot. Give it as the limits file, beside a URDF or DH table.',
    );
  }
}

function settleConvention(
  stated: Value | undefined,
  given: Convention | undefined,
  root: Value,
  isSheet: boolean,
): Convention {
  if (!stated || isBlank(stated)) {
    if (given) return given;
    const how = isSheet
      ? 'Add a row "convention,standard" above the header, or give the option convention (--convention):'
      : 'Set convention to';
    const reason = `The DH table has no convention, and a wrong guess would give another arm. ${how} ${CONVENTIONS}.`;
    throw new FileError(stated ?? root, 'convention', reason);
  }
  const name = textOf(stated, 'convention').toLowerCase();
  if (name !== 'standard' && name !== 'modified') {
    throw new FileError(stated, 'convention', `convention must be ${CONVENTIONS}, but is ${show(name)}.`);
  }
  if (name === (given ?? name)) return name;
  throw new FileError(
    stated,
    'convention',
    `The table's convention is ${name}, but the option says ${given}.`,
  );
}

function readName(value: Value | undefined): string | undefined {
  if (!value || isBlank(value)) return undefined;
  const name = textOf(value, 'name');
  // XML cannot hold these, even escaped.
  if (!/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(name)) return name;
  throw new FileError(value, 'name', `The name ${show(name)} has a control character.`);
}

function readRow(item: Value, position: number, numbers: DhNumbers): Row {
  const row = fieldsOf(item, `Joint ${position}`, ROW_KEYS);
  const name = readName(row.name) ?? `joint${position}`;
  const given = row.type ? textOf(row.type, 'type') : 'revolute';
  const type = given.toLowerCase();
  if (type !== 'revolute' && type !== 'prismatic' && type !== 'continuous') {
    const reason = `Joint ${show(name)} has the unknown type ${show(given)}. ${offerChoices(given, ['revolute', 'prismatic'])}`;
    throw new FileError(row.type ?? item, 'type', reason);
  }
  const slides = type === 'prismatic';
  const read = (key: (typeof ROW_KEYS)[number], role: Role): number => {
    const value = row[key];
    if (value) return numbers.read(value, `${key} of joint ${show(name)}`, role);
    // Tables leave out the joint's own variable, which is then not offset.
    if (key === (slides ? 'd' : 'theta') || key === 'offset') return 0;
    throw new FileError(item, key, `Joint ${show(name)} has no ${key}. Write "${key}: 0" if it is zero.`);
  };

  const limits: { -readonly [Key in keyof JointLimits]?: number } = {};
  for (const key of LIMIT_KEYS) {
    const value = row[key];
    if (!value || isBlank(value)) continue;
    if (key === 'lower' || key === 'upper') {
      limits[key] = read(key, slides ? 'length' : 'jointAngle');
      continue;
    }
    const rate = read(key, slides ? 'slideRate' : key === 'velocity' ? 'turnVelocity' : 'turnRate');
    if (rate < 0) throw new FileError(value, key, `${key} of joint ${show(name)} must not be negative.`);
    if (rate > 0) limits[key] = rate;
  }
  if ((limits.lower === undefined) !== (limits.upper === undefined)) {
    throw new FileError(item, 'limit', `Joint ${show(name)} must have both lower and upper, or neither.`);
  }
  const offset = read('offset', slides ? 'length' : 'fixedAngle');
  const isFlipped = row.flip && !isBlank(row.flip) && switchOf(row.flip, `flip of joint ${show(name)}`);
  return {
    line: item.line,
    name,
    type: slides ? 'prismatic' : limits.lower === undefined ? 'continuous' : 'revolute',
    axis: [0, 0, isFlipped ? -1 : 1],
    limits,
    xScrew: poseFromXyzRpy([read('a', 'length'), 0, 0], [read('alpha', 'fixedAngle'), 0, 0]),
    zScrew: poseFromXyzRpy(
      [0, 0, read('d', 'length') + (slides ? offset : 0)],
      [0, 0, read('theta', 'fixedAngle') + (slides ? 0 : offset)],
    ),
  };
}

function readFrame(value: Value | undefined, what: string, numbers: DhNumbers): Pose {
  if (!value || isBlank(value)) return identityPose();
  const frame = fieldsOf(value, what, ['xyz', 'rpy']);
  const vector = (key: 'xyz' | 'rpy', role: Role): Vec3 => {
    const given = frame[key];
    if (!given) return [0, 0, 0];
    const label = `${key} of ${what}`;
    // "0 0 0.1", as a URDF has it, is as good as a list.
    const items =
      given.kind === 'text'
        ? given.text.split(/\s+/).map((text) => ({ ...given, text }))
        : itemsOf(given, label);
    if (items.length === 3) return items.map((item) => numbers.read(item, label, role)) as Vec3;
    throw new FileError(
      given,
      label,
      `${label} must be three numbers, such as [0, 0, 0.1], but has ${items.length}.`,
    );
  };
  return poseFromXyzRpy(vector('xyz', 'length'), vector('rpy', 'fixedAngle'));
}
