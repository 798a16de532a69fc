// MoveIt's joint_limits.yaml. What sets no limit never stops a load, and a limit that is not used draws a warning.
import type { JointLimits } from '../../model/chain.js';
import { show } from '../../model/input-error.js';
import { FileError, located, type Place } from '../file-error.js';
import { parseQuantity } from '../text/quantity.js';
import { tidyText } from '../text/tidy-text.js';
import { quantityOf } from '../text/yaml-number.js';
import {
  entriesOf,
  fieldsOf,
  isBlank,
  plainKey,
  readYaml,
  switchOf,
  type Entry,
  type Value,
} from '../text/yaml.js';
import { misspeltFor } from '../urdf/spelling.js';

/** One joint of a limits file. */
export interface LimitsEntry extends Place {
  readonly name: string;
  readonly limits: Partial<JointLimits>;
  /** Set where `has_position_limits` is false: the range may then narrow the description's, but not widen it. */
  readonly onlyNarrows?: true;
}

/** A limits file, read but not yet matched to a robot. Pass it as the option `limitsFile`. */
export interface LimitsFile {
  readonly joints: readonly LimitsEntry[];
  readonly warnings: readonly string[];
}

const RATES = ['velocity', 'acceleration', 'deceleration', 'jerk'] as const;
const VALUE_KEYS = ['min_position', 'max_position', ...RATES.map((rate) => `max_${rate}` as const)] as const;
/** Limits that MoveIt or ros2_control define, and that are not kept here. */
const UNUSED_LIMITS = ['max_effort', 'min_velocity', 'soft_lower_limit', 'soft_upper_limit'] as const;
const KEYS = [
  ...VALUE_KEYS,
  'has_position_limits',
  ...RATES.map((rate) => `has_${rate}_limits` as const),
  ...UNUSED_LIMITS,
  ...(['has_effort_limits', 'angle_wraparound', 'has_soft_limits', 'k_position', 'k_velocity'] as const),
] as const;
type Key = (typeof KEYS)[number];
/** Other ways to name a limit that is kept here, as `plainKey` writes them. */
const LIMIT_WORDS =
  /^((max)?(vel|velocity|speed|acc|accel|acceleration|deceleration|jerk)|m(in|ax)pos|lower|upper)(limits?|max)?$/;

/** Keys beside the joints' limits that slow a whole motion, and what to set instead. */
const SLOW_DOWNS = new Map([
  ['default_velocity_scaling_factor', 'velocityScale (--velocity-scale, or velocity_scale in the node)'],
  [
    'default_acceleration_scaling_factor',
    'accelerationScale (--acceleration-scale, or acceleration_scale in the node)',
  ],
  ['max_trans_vel', 'linearSpeed (--linear-speed, or linear_speed in the node)'],
  ['max_rot_vel', 'angularSpeed (--angular-speed, or angular_speed in the node)'],
  ...['max_trans_acc', 'max_trans_dec'].map(
    (key) => [key, 'accelerationScale (--acceleration-scale, or acceleration_scale in the node)'] as const,
  ),
]);

/** Takes a remark on one joint. Remarks that read the same become one warning. */
type Remark = (place: Place, remark: string) => void;

/** Reads the text of a `joint_limits.yaml`. `fileName` is what messages call it. */
export function parseLimits(text: string, fileName?: string): LimitsFile {
  const root = readYaml(tidyText(text, fileName), fileName);
  const [section, second] = findKeys(root, ['joint_limits']) as (Entry | undefined)[];
  if (!section) {
    throw new FileError(
      root,
      'joint_limits',
      "There is no joint_limits key, as MoveIt's joint_limits.yaml has.",
    );
  }
  if (second) {
    throw new FileError(
      second,
      'joint_limits',
      `joint_limits is given twice; first on line ${section.line}.`,
    );
  }
  // Before the section, such an entry may be there for its anchor.
  const later = root.kind === 'map' ? root.entries.slice(root.entries.indexOf(section) + 1) : [];
  const outside = later.find(isJointEntry);
  if (outside) {
    throw new FileError(outside, outside.key, `${show(outside.key)} is not under joint_limits. Indent it.`);
  }
  const entries = isBlank(section.value) ? [] : entriesOf(section.value, 'joint_limits');
  const remarks = new Map<string, { place: Place; joints: string[] }>();
  const lines = new Map<string, number | undefined>();
  const joints = entries
    .filter(({ key }) => !SLOW_DOWNS.has(key))
    .map((entry) => {
      const { file, line, key: name } = entry;
      if (lines.has(name)) {
        throw new FileError(
          entry,
          name,
          `Joint ${show(name)} is listed twice; first on line ${lines.get(name)}.`,
        );
      }
      lines.set(name, line);
      const remark: Remark = (place, words) => {
        if (!remarks.get(words)?.joints.push(name)) remarks.set(words, { place, joints: [name] });
      };
      return { file, line, name, ...(isBlank(entry.value) ? { limits: {} } : readLimits(entry, remark)) };
    });
  const warnings = Array.from(remarks, ([words, { place, joints: names }]) =>
    located(place, `${words} (${names.join(', ')}).`),
  );
  return { joints, warnings: [...warnings, ...slowDownWarnings(root)] };
}

/** These keys are at the top in MoveIt's file, and under a node's name and `ros__parameters` in others. */
function findKeys(value: Value, keys: readonly string[]): Entry[] {
  if (value.kind !== 'map') return [];
  return value.entries.flatMap((entry) =>
    keys.some((key) => plainKey(key) === plainKey(entry.key)) ? [entry] : findKeys(entry.value, keys),
  );
}

function slowDownWarnings(root: Value): string[] {
  return [...SLOW_DOWNS].flatMap(([key, option]) =>
    findKeys(root, [key]).flatMap((entry) => {
      const { value } = entry;
      if (value.kind !== 'text' || !setsLimit(value)) return [];
      if (key.endsWith('factor') && Number(value.text) >= 1) return [];
      return [
        located(
          entry,
          `${key} is ${value.text}, but is not used. To move as slowly, set the option ${option}.`,
        ),
      ];
    }),
  );
}

/** Whether the entry holds a joint's limits. Pilz's `cartesian_limits` has keys of its own. */
function isJointEntry({ value }: Entry): boolean {
  return value.kind === 'map' && value.entries.some(({ key }) => KEYS.some((known) => known === key));
}

/** null, and the .nan and .inf that ros2_control's files have for "none". */
const isNotGiven = (value: Value): boolean =>
  isBlank(value) || (value.kind === 'text' && /^[+-]?\.?(nan|inf)$/i.test(value.text));

/** MoveIt's setup assistant writes 0 for a limit that it does not know. */
const setsLimit = (value: Value): boolean =>
  value.kind === 'text' && Boolean(parseQuantity(value.text.replace(',', '.'))?.value);

/** Whether an unknown key is a slip that would lose a limit, such as `max_velocty: 1` or `{ max_jerk:5 }`. */
function losesLimit({ key, value }: Entry): boolean {
  const namesLimit = misspeltFor(key, VALUE_KEYS) !== undefined || LIMIT_WORDS.test(plainKey(key));
  return /^\d|:\S/.test(key) || (namesLimit && !/^(has|min_(acc|dec|jerk))/i.test(key) && setsLimit(value));
}

function readLimits(entry: Entry, remark: Remark): Pick<LimitsEntry, 'limits' | 'onlyNarrows'> {
  const joint = show(entry.key);
  const isKnown = ({ key }: Entry): boolean => KEYS.some((known) => plainKey(known) === plainKey(key));
  const all = entriesOf(entry.value, `Joint ${joint}`);
  const skipped = all.filter((each) => !isKnown(each) && !losesLimit(each));
  for (const each of skipped) remark(each, `The key ${show(each.key)} is not known, and is ignored`);
  const entries = all.filter((each) => !skipped.includes(each) && !(isKnown(each) && isNotGiven(each.value)));
  const fields = fieldsOf({ ...entry.value, kind: 'map', entries }, `Joint ${joint}`, KEYS);
  for (const key of UNUSED_LIMITS) {
    const field = fields[key];
    if (field && setsLimit(field)) remark(field, `${key} is not used`);
  }

  const label = (key: Key): string => `${key} of joint ${joint}`;
  const numberOf = (key: Key): number | undefined => {
    const quantity = fields[key] && quantityOf(fields[key], label(key));
    return quantity?.unit?.toSi(quantity.value) ?? quantity?.value;
  };
  const isOn = (switchKey: Key, ...keys: Key[]): boolean => {
    const field = fields[switchKey];
    const on = field && switchOf(field, label(switchKey));
    if (on && keys.every((key) => !fields[key]))
      remark(field, `${switchKey} is true, but there is no ${keys.join(' or ')}`);
    return on !== false;
  };
  const [velocity, acceleration, deceleration, jerk] = RATES.map((rate) => {
    const key = `max_${rate}` as const;
    const field = fields[key];
    if (!isOn(`has_${rate}_limits`, key)) {
      if (field && setsLimit(field)) remark(field, `${key} is not used, since has_${rate}_limits is false`);
      return undefined;
    }
    const value = numberOf(key) ?? 0;
    if (value < 0 && rate !== 'deceleration') {
      throw new FileError(field ?? entry, key, `${label(key)} must not be negative, but is ${value}.`);
    }
    return Math.abs(value) || undefined;
  });
  // MoveIt applies a range whatever its switch says. Switched off, 0 to 0 is a placeholder.
  const isRangeOn = isOn('has_position_limits', 'min_position', 'max_position');
  const bound = [fields.min_position, fields.max_position].find((field) => field && setsLimit(field));
  if (bound && !isRangeOn)
    remark(
      bound,
      'has_position_limits is false, but as in MoveIt min_position and max_position still narrow the range',
    );
  const [lower, upper] = isRangeOn || bound ? [numberOf('min_position'), numberOf('max_position')] : [];
  // One limit serves for speeding up and for braking, so it is the lower of the two.
  const either =
    acceleration && deceleration ? Math.min(acceleration, deceleration) : (acceleration ?? deceleration);
  const limits = Object.entries({ lower, upper, velocity, acceleration: either, jerk });
  return {
    limits: Object.fromEntries(limits.filter(([, value]) => value !== undefined)),
    ...(bound && !isRangeOn && { onlyNarrows: true }),
  };
}
