// URDF readers skip what they do not know, since vendors add elements of their own. A misspelt <origin> is then
// a joint in the wrong place, so names that are nearly, but not quite, known ones are faults.
import { distance } from 'fastest-levenshtein';
import type { Element } from '../text/xml.js';

/** The children of `<joint>` that bear on kinematics, and their attributes. */
const KNOWN = new Map([
  ['origin', ['xyz', 'rpy']],
  ['axis', ['xyz']],
  ['limit', ['lower', 'upper', 'effort', 'velocity', 'acceleration', 'deceleration', 'jerk']],
  ['mimic', ['joint', 'multiplier', 'offset']],
  ['safety_controller', ['soft_lower_limit', 'soft_upper_limit', 'k_position', 'k_velocity']],
  ['position_based_velocity_limits', ['deceleration_limit', 'velocity_offset']],
]);
const KNOWN_NAMES = [...KNOWN.keys()];
/** Two edits cover a pair of swapped letters. */
const MOST_EDITS = 2;

/** The known name that `given` is a misspelling of, if any. */
export function misspeltFor(given: string, known: readonly string[]): string | undefined {
  if (known.includes(given)) return undefined;
  const near = known.filter(
    (name) =>
      Math.abs(name.length - given.length) <= MOST_EDITS &&
      distance(given.toLowerCase(), name.toLowerCase()) <= MOST_EDITS,
  );
  return near.find((name) => name[0] === given[0]) ?? near.at(0);
}

/** Each reason continues a sentence that opens with the joint's name. */
export function checkSpelling(joint: Element): { element: Element; reason: string }[] {
  if (joint.name !== 'joint')
    return [{ element: joint, reason: `is written <${joint.name}>. Did you mean <joint>?` }];
  const present = joint.children.map(({ name }) => name);
  const absent = KNOWN_NAMES.filter((name) => !present.includes(name));
  return joint.children.flatMap((element) => {
    const attributes = KNOWN.get(element.name);
    const reason = attributes ? attributeSlip(element, attributes) : elementSlip(element, absent);
    return reason === undefined ? [] : [{ element, reason }];
  });
}

function elementSlip({ name }: Element, absent: string[]): string | undefined {
  // <pose> is SDF's word for it.
  const meant = misspeltFor(name === 'pose' ? 'Origin' : name, absent);
  return meant && `has <${name}>. Did you mean <${meant}>?`;
}

function attributeSlip(element: Element, known: string[]): string | undefined {
  const { name, attributes } = element;
  if (element.text !== '' || element.children.length > 0) {
    return `has content inside <${name}>. Its values must be attributes, as in <${name} ${known[0]}="…"/>.`;
  }
  for (const given in attributes) {
    if (known.includes(given)) continue;
    const absent = known.filter((attribute) => attributes[attribute] === undefined);
    const meant = misspeltFor(given, absent);
    if (meant) return `has <${name} ${given}="…">. Did you mean ${meant}?`;
    // Anything else on an origin is another way to place the joint, such as a quaternion, which would be lost.
    if (name === 'origin' && !given.includes(':') && absent.length > 0) {
      return `has <origin ${given}="…">. An origin is given by xyz and rpy.`;
    }
  }
  return undefined;
}
