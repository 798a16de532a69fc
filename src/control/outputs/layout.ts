import type { Description } from '../../description/description.js';
import type { JointLimits } from '../../model/chain.js';
import type { State } from '../../motion/trajectory.js';
import type { ControllerFacts } from '../ports.js';
import type { Settings } from '../settings.js';

/** A commanded joint's value is multiplier · q[driver] + offset. */
interface Coupling {
  readonly driver: number;
  readonly multiplier: number;
  readonly offset: number;
}

const UNLIMITED: JointLimits = {
  lower: -Infinity,
  upper: Infinity,
  velocity: Infinity,
  acceleration: Infinity,
  jerk: Infinity,
};

/** The joints that a command lists, in the controller's order, and where each takes its value from. */
export class Layout {
  /** Those off the chain, which are held where they are. */
  readonly held: readonly string[];
  /** The limits of each. A joint off the chain has only those that the description gives it. */
  readonly limits: readonly (JointLimits & { readonly name: string })[];
  /** The commanded joints are the chain's, in its order, as they nearly always are. */
  private readonly isChain: boolean;
  private readonly couplings: readonly (Coupling | undefined)[];

  constructor(
    readonly names: readonly string[],
    { chain, robot }: Description,
  ) {
    const driven = chain.joints.map((joint) => joint.name);
    this.couplings = names.map((name) => {
      if (driven.includes(name)) return { driver: driven.indexOf(name), multiplier: 1, offset: 0 };
      const mimic = robot.joints.find((joint) => joint.name === name)?.mimic;
      return mimic && driven.includes(mimic.joint)
        ? { ...mimic, driver: driven.indexOf(mimic.joint) }
        : undefined;
    });
    this.limits = names.map((name) => {
      const given = robot.joints.find((joint) => joint.name === name)?.limits;
      // Descriptions often give a mimic joint a velocity limit of 0 for "none".
      const velocity = given?.velocity || Infinity;
      return chain.joints[driven.indexOf(name)] ?? { ...UNLIMITED, ...given, velocity, name };
    });
    this.isChain = names.length === driven.length && names.every((name, i) => name === driven[i]);
    this.held = names.filter((_, i) => !this.couplings[i]);
  }

  /** A point of the chain as one of the commanded joints. `held` has a position for each of `this.held`. */
  expand<Point extends State>(point: Point, held: readonly number[]): Point {
    if (this.isChain) return point;
    const { positions, velocities, accelerations } = point;
    const rates = (values: number[]): number[] =>
      this.couplings.map((coupling) => (coupling ? coupling.multiplier * values[coupling.driver] : 0));
    let nextHeld = 0;
    return {
      ...point,
      positions: this.couplings.map((coupling) =>
        coupling ? coupling.multiplier * positions[coupling.driver] + coupling.offset : held[nextHeld++],
      ),
      velocities: rates(velocities),
      accelerations: rates(accelerations),
    };
  }
}

/**
 * The layout for this arm and controller, or a sentence that says why they do not fit each other. `isOrdered` is for a
 * controller that matches joints by place, not by name.
 */
export function chooseLayout(
  description: Description,
  facts: ControllerFacts | undefined,
  settings: Settings,
  isOrdered: boolean,
): Layout | string {
  const chainJoints = description.chain.joints.map((joint) => joint.name);
  const given = settings.controllerJoints.length > 0 ? settings.controllerJoints : undefined;
  const names = given ?? facts?.joints ?? chainJoints;

  if (facts?.interfaceName !== undefined && facts.interfaceName !== 'position') {
    return `The controller on ${settings.topics.commands} has interface_name "${facts.interfaceName}", but the commands are positions.`;
  }
  if (given && facts && !accepts(facts, given, isOrdered)) {
    return `controller_joints is [${given.join(', ')}], but the controller's own joints are [${facts.joints.join(', ')}]. Leave controller_joints unset.`;
  }
  const missing = chainJoints.filter(
    (name) => !names.includes(name) && !settings.lockedJoints.includes(name),
  );
  if (missing.length > 0) {
    return (
      `The controller does not drive ${missing.join(', ')}; its joints are [${names.join(', ')}]. ` +
      'Set base_link and tip_link to the part that it drives, or list the rest in locked_joints.'
    );
  }
  return new Layout(names, description);
}

function accepts(facts: ControllerFacts, names: readonly string[], isOrdered: boolean): boolean {
  const isWhole = names.length === facts.joints.length;
  if (isOrdered) return isWhole && names.every((n, i) => n === facts.joints[i]);
  return (isWhole || facts.takesPartialGoals === true) && names.every((name) => facts.joints.includes(name));
}
