// Each limit comes from the first of these that has it: the `limits` option, the limits file, the description,
// the defaults. Soft limits, and a position-based velocity limit, then narrow the range.
import type { Joint, JointLimits, Segment } from '../../model/chain.js';
import { InputError, offerChoices, show } from '../../model/input-error.js';
import { reachableRange } from '../../model/position-based-velocity.js';
import { LARGEST_NUMBER } from '../caps.js';
import type { ArmOptions } from '../description.js';
import type { DraftJoint } from '../draft.js';
import { FileError, located } from '../file-error.js';
import type { LinkGraph } from '../link-graph.js';
import { matchLimits } from './match-limits.js';
import type { LimitsEntry } from './parse-limits.js';
import { FASTEST_TURN } from '../plausible.js';

/** For limits that nothing gives. */
export const DEFAULT_LIMITS = {
  /** rad/s */
  turnVelocity: 1,
  /** m/s */
  slideVelocity: 0.25,
  /** acceleration = velocity / this, in s */
  accelerationTime: 0.5,
  /** jerk = acceleration / this, in s */
  jerkTime: 0.1,
};

/** Files write "no limit" as 1e308, whose square is not a number that a planner can use. */
const RATE_RANGE = { least: 1e-12, most: 1e12 };
const RATES = ['velocity', 'acceleration', 'jerk'] as const;
/** In rad or m. Less than this is the same limit, rounded differently. */
const WIDENING_NOTICED = 1e-3;

type Limits = Partial<JointLimits>;

/** The chain's joints, with every limit known. Adds to `warnings`. */
export function settleLimits(
  graph: LinkGraph,
  driven: readonly DraftJoint[],
  segments: readonly Segment[],
  options: ArmOptions,
  warnings: string[],
): Joint[] {
  checkJointNames(graph, options);
  const entries = matchLimits(graph, driven, options.limitsFile?.joints ?? [], warnings);
  const chosen = (joint: string): Limits => ({
    ...limitsOfEntry(entries.get(joint), graph.jointsNamed(joint)[0]),
    ...options.limits?.[joint],
  });
  const given = (joint: string): Limits => ({ ...graph.jointsNamed(joint)[0].limits, ...chosen(joint) });
  const assumed = { velocity: [] as string[], acceleration: [] as string[], jerk: [] as string[] };
  const joints = driven.map((joint, index): Joint => {
    if (joint.limitFaults.length > 0) throw joint.limitFaults[0];
    const { name } = joint;
    const own = given(name);
    for (const rate of RATES) if (own[rate] === undefined) assumed[rate].push(name);
    // A follower's range is often a placeholder that contradicts its leader's, but its speed limit is kept.
    const followers = segments.filter((segment) => segment.driver === index && segment.name !== name);
    const rateOf = (rate: (typeof RATES)[number], otherwise: number): number => {
      // A rate chosen for the leader replaces what the description says of the whole linkage.
      const limitsOf = chosen(name)[rate] === undefined ? given : chosen;
      const allowed = followers.map(
        (each) => (limitsOf(each.name)[rate] ?? Infinity) / Math.abs(each.multiplier),
      );
      return Math.max(RATE_RANGE.least, Math.min(own[rate] ?? otherwise, ...allowed, RATE_RANGE.most));
    };
    const slides = joint.type === 'prismatic';
    const velocity = rateOf('velocity', slides ? DEFAULT_LIMITS.slideVelocity : DEFAULT_LIMITS.turnVelocity);
    const acceleration = rateOf('acceleration', velocity / DEFAULT_LIMITS.accelerationTime);
    const jerk = rateOf('jerk', acceleration / DEFAULT_LIMITS.jerkTime);
    for (const follower of followers) {
      const ignored = entries.get(follower.name);
      if (!ignored || !setsRange(ignored.limits)) continue;
      warnings.push(
        located(ignored, `Joint ${show(follower.name)} mimics ${show(name)}, so its own range is not used.`),
      );
    }
    const entry = entries.get(name);
    if (entry?.limits.velocity === velocity && !slides && velocity > FASTEST_TURN) {
      warnings.push(
        located(
          entry,
          `Joint ${show(name)} has a max_velocity of ${velocity}, which looks like degrees but is read as rad/s.`,
        ),
      );
    }
    const { lower, upper } = keepReachable(joint, settleRange(joint, own, entry, options, warnings));
    const type = slides ? 'prismatic' : lower === -Infinity && upper === Infinity ? 'continuous' : 'revolute';
    const { positionBasedVelocity } = joint;
    return {
      name,
      type,
      lower,
      upper,
      velocity,
      acceleration,
      jerk,
      ...(positionBasedVelocity && { positionBasedVelocity }),
    };
  });
  const assumption = describeAssumed(assumed, joints.length);
  if (assumption) warnings.push(located({ file: graph.draft.file }, assumption));
  return joints;
}

function checkJointNames(graph: LinkGraph, { limits }: ArmOptions): void {
  const name = Object.keys(limits ?? {}).find((joint) => graph.jointsNamed(joint).length === 0);
  if (name === undefined) return;
  const names = graph.draft.joints.filter(({ type }) => type !== 'fixed').map((joint) => joint.name);
  const reason = `limits has ${show(name)}, which is not a joint of this robot. ${offerChoices(name, names)}`;
  throw new InputError(`limits.${name}`, reason);
}

const setsRange = (limits?: Limits): boolean => (limits?.lower ?? limits?.upper) !== undefined;

function limitsOfEntry(
  entry: LimitsEntry | undefined,
  { limits: described }: DraftJoint,
): Limits | undefined {
  if (!entry?.onlyNarrows) return entry?.limits;
  const { limits } = entry;
  return {
    ...limits,
    lower: Math.max(limits.lower ?? -Infinity, described.lower ?? -Infinity),
    upper: Math.min(limits.upper ?? Infinity, described.upper ?? Infinity),
  };
}

function settleRange(
  joint: DraftJoint,
  { lower = -Infinity, upper = Infinity }: Limits,
  entry: LimitsEntry | undefined,
  options: ArmOptions,
  warnings: string[],
): { lower: number; upper: number } {
  const subject = `Joint ${show(joint.name)}`;
  const option = options.limits?.[joint.name];

  const place = entry && setsRange(entry.limits) ? entry : joint;
  if (lower > upper || lower === Infinity || upper === -Infinity) {
    const reason = `${subject} has no range: its lower limit ${lower} is above its upper limit ${upper}.`;
    throw setsRange(option)
      ? new InputError(`limits.${joint.name}`, reason)
      : new FileError(place, 'limit', reason);
  }
  if (!setsRange(option)) {
    const warn = (reason: string): number => warnings.push(located(place, `${subject} ${reason}`));
    const described = { lower: -Infinity, upper: Infinity, ...joint.limits };
    if (lower === upper) warn(`cannot move: its lower and upper limits are both ${lower}.`);
    if (joint.type !== 'continuous' && lower === -Infinity && upper === Infinity) {
      warn(`is ${joint.type} but has no lower or upper limit, so its range is taken to be endless.`);
    }
    if (lower < described.lower - WIDENING_NOTICED || upper > described.upper + WIDENING_NOTICED) {
      warn(
        `gets the range ${lower} to ${upper}, beyond its description's ${described.lower} to ${described.upper}.`,
      );
    }
  }
  const soft = options.softLimits ? joint.softLimits : undefined;
  const range = {
    lower: Math.max(lower, soft?.lower ?? lower),
    upper: Math.min(upper, soft?.upper ?? upper),
  };
  // SDF exporters write "no limit" as ±1e16.
  if (range.lower < -LARGEST_NUMBER && range.upper > -LARGEST_NUMBER) range.lower = -Infinity;
  if (range.upper > LARGEST_NUMBER && range.lower < LARGEST_NUMBER) range.upper = Infinity;
  if (range.lower <= range.upper) return range;
  throw new FileError(
    joint,
    'safety_controller',
    `${subject} has soft limits of ${soft?.lower} to ${soft?.upper}, which leave nothing of its range ${lower} to ${upper}. Correct them, or turn soft limits off.`,
  );
}

/** Leaves out the ends of the range, which a position-based velocity limit lets the joint have no speed to enter. */
function keepReachable(
  joint: DraftJoint,
  range: { lower: number; upper: number },
): { lower: number; upper: number } {
  if (!joint.positionBasedVelocity) return range;
  const reachable = reachableRange(joint.positionBasedVelocity);
  const [lower, upper] = [Math.max(range.lower, reachable.lower), Math.min(range.upper, reachable.upper)];
  if (lower <= upper) return { lower, upper };
  const reason = `Joint ${show(joint.name)} has position_based_velocity_limits that let it move nowhere in its range ${range.lower} to ${range.upper}.`;
  throw new FileError(joint, 'position_based_velocity_limits', reason);
}

function describeAssumed(
  assumed: Record<(typeof RATES)[number], string[]>,
  count: number,
): string | undefined {
  const { turnVelocity, slideVelocity, accelerationTime, jerkTime } = DEFAULT_LIMITS;
  const rules = {
    velocity: `velocity = ${turnVelocity} rad/s or ${slideVelocity} m/s`,
    acceleration: `acceleration = velocity / ${accelerationTime} s`,
    jerk: `jerk = acceleration / ${jerkTime} s`,
  };
  const parts = RATES.filter((rate) => assumed[rate].length > 0).map((rate) =>
    assumed[rate].length === count ? rules[rate] : `${rules[rate]} (${assumed[rate].join(', ')})`,
  );
  return parts.length > 0 ? `Limits that are not given are assumed: ${parts.join('; ')}.` : undefined;
}
