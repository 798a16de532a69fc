import { TURN } from '../../math/angle.js';
import { clampToLimits } from '../../model/chain.js';
import { InputError, offerChoices, show } from '../../model/input-error.js';
import type { ArmContext } from '../arm-context.js';

/** Joint values as someone sent them: by name, or without names from base to tip. Nothing has been checked. */
export interface NamedJoints {
  readonly names: readonly string[];
  readonly positions: readonly number[];
}

/** Gives the posture to go to, for an arm whose command is at `from`. */
export type JointTarget = (from: readonly number[]) => number[];

/** Joints that are left out stay. Throws an InputError where the values are not a target for this arm. */
export function jointTargetOf(joints: NamedJoints, context: ArmContext): JointTarget {
  const { space, measured, settings } = context;
  const given = valuesByName('target', joints, context);
  if (!space.names.some((name) => given.has(name))) {
    throw new InputError(
      'name',
      `The target has none of the arm's joints, which are ${space.names.join(', ')}.`,
    );
  }
  const { positions: reported } = measured;
  const values = space.names.map((name, i) => {
    const value = given.get(name);
    if (value === undefined) return undefined;
    if (!Number.isFinite(value)) throw new InputError('position', `The position of ${name} is ${value}.`);
    if (!settings.lockedJoints.includes(name)) return value;
    if (space.distance(reported.with(i, value), reported) <= settings.goalTolerance) return undefined;
    throw new InputError('position', `The target would move ${name}, which is in locked_joints.`);
  });
  return (from) =>
    space.joints.map((joint, i) => {
      const value = values[i];
      if (value === undefined) return clampToLimits(joint, from[i]);
      // A value is meant as the joint states give it, and an encoder that wraps is whole turns from its command.
      const turns = joint.type === 'continuous' ? Math.round((from[i] - measured.positions[i]) / TURN) : 0;
      return value + TURN * turns;
    });
}

/** Joints off the chain are allowed, so that a whole joint state can be given; names that no joint has are not. */
export function valuesByName(
  what: string,
  { names, positions }: NamedJoints,
  { space, arm, senses }: ArmContext,
): Map<string, number> {
  const order = names.length === 0 && positions.length > 0 ? space.names : names;
  if (order.length !== positions.length) {
    throw new InputError(
      what,
      `The ${what} has ${positions.length} positions for the ${order.length} joints ${show(order)}.`,
    );
  }
  const known = new Set([...arm.description.robot.joints.map((joint) => joint.name), ...senses.joints.names]);
  const values = new Map<string, number>();
  order.forEach((name, i) => {
    if (!known.has(name))
      throw new InputError(what, `The robot has no joint ${show(name)}. ${offerChoices(name, space.names)}`);
    if (!Object.is(values.get(name) ?? positions[i], positions[i]))
      throw new InputError(what, `The ${what} gives ${name} two positions.`);
    values.set(name, positions[i]);
  });
  return values;
}
