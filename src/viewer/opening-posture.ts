// The posture that the page opens at. All zeros will not do: most arms are singular there, and many lie flat.
import type { Arm } from '../arm/arm.js';
import type { Scene } from '../collision/scene.js';
import { rotate } from '../math/quat.js';
import { Random } from '../math/random.js';
import { clampToLimits, midRange, type Joint } from '../model/chain.js';
import { armSize } from './arm-size.js';
import { bodyLinks, linkFrames } from './frames.js';
import { goalOf, type GoalKind } from './freedom.js';
import { SingularityGauge } from './singularity-gauge.js';

/** Postures are tried at round angles, 15° apart. */
const STEP = Math.PI / 12;
const STEPS_EACH_WAY = 12;
/** A joint keeps this share of its range clear at each end, so that the target can be dragged any way. */
const MARGIN = 0.12;
/** The best few of this many random postures are improved, joint by joint, in a few sweeps. */
const SAMPLES = 100;
const STARTS = 3;
const SWEEPS = 3;
/** In rad: how far round the start of motions lies, the widest first. */
const SWINGS = [6 * STEP, 4 * STEP, 2 * STEP, STEP];
/** The start of motions is no nearer a singularity than this share of the opening posture's distance. */
const KEPT_STRENGTH = 0.8;
/** A detour that takes a longer search is not worth keeping the page waiting for. */
const OPENING_SEARCH_STEPS = 500;
/** What a good picture is worth. Tuned by eye, on arms of every family. */
const WEIGHTS = {
  touching: 100,
  conditioning: 1,
  travel: 0.12,
  underground: 30,
  elbowUp: 4,
  reach: 3,
  toolLow: 3,
  toolDown: 1,
};

/** The values worth trying, the most neutral first. */
function candidates(joint: Joint): number[] {
  if (joint.type === 'prismatic') return [midRange(joint)];
  const margin = MARGIN * Math.min(joint.upper - joint.lower, 2 * Math.PI);
  const centre = Math.abs(midRange(joint)) > Math.PI ? Math.round(midRange(joint) / STEP) : 0;
  const values = Array.from(
    { length: 2 * STEPS_EACH_WAY + 1 },
    (_, i) => (centre + i - STEPS_EACH_WAY) * STEP,
  )
    .filter((value) => value >= joint.lower + margin && value <= joint.upper - margin)
    .sort((a, b) => Math.abs(a) - Math.abs(b));
  return values.length > 0 ? values : [midRange(joint)];
}

/** Lower is better: touching nothing, far from a singularity, above the floor, elbow up, and reaching out to work on a table. */
function cost(arm: Arm, gauge: SingularityGauge, q: number[], scene?: Scene): number {
  const size = armSize(arm.chain);
  const tool = arm.forward(q);
  const frames = linkFrames(arm.description, q);
  const joints = bodyLinks(arm.description)
    .slice(1)
    .flatMap((link) => frames.get(link) ?? []);
  const [x, y] = joints[0].position;
  const heights = [...joints, tool].map(({ position }) => position[2] / size);
  const reach = Math.hypot(tool.position[0] - x, tool.position[1] - y) / size;
  return (
    (scene?.contactAt(q) ? WEIGHTS.touching : 0) +
    WEIGHTS.conditioning * -Math.log(gauge.strength(q) + 1e-6) +
    WEIGHTS.travel * q.reduce((sum, value) => sum + Math.abs(value), 0) +
    WEIGHTS.underground * Math.max(0, -Math.min(...heights)) -
    WEIGHTS.elbowUp * (heights.slice(0, -1).reduce((sum, height) => sum + height) / joints.length) +
    WEIGHTS.reach * Math.max(0, 0.5 - reach) +
    WEIGHTS.toolLow * Math.max(0, tool.position[2] / size - heights[0] - 0.25) +
    WEIGHTS.toolDown * rotate(tool.orientation, [0, 0, 1])[2]
  );
}

export function openingPosture(arm: Arm, kind: GoalKind, scene?: Scene): number[] {
  const gauge = new SingularityGauge(arm, kind);
  const choices = arm.joints.map(candidates);
  const best = (postures: number[][], count = 1) =>
    postures
      .map((q) => ({ q, cost: cost(arm, gauge, q, scene) }))
      .sort((a, b) => a.cost - b.cost)
      .slice(0, count)
      .map(({ q }) => q);
  const improve = (q: number[]) => {
    for (let turn = 0; turn < SWEEPS * q.length; turn++) {
      const joint = turn % q.length;
      [q] = best(choices[joint].map((value) => q.with(joint, value)));
    }
    return q;
  };
  const random = new Random();
  const samples = Array.from({ length: SAMPLES }, () =>
    choices.map((values) => values[Math.floor(random.between(0, values.length))]),
  );
  const [q] = best([choices.map(([neutral]) => neutral), ...best(samples, STARTS)].map(improve));

  // Straight ahead, the branches that reach over backwards would need a half turn, which few first joints have.
  const aside = choices[0].find((value) => Math.abs(value - q[0] - 2 * STEP) < STEP / 2);
  const turned = q.with(0, aside ?? q[0]);
  return scene?.contactAt(turned) ? q : turned;
}

/** `q` with its first joint swung, and each of the others moved a little, wherever that is sound. */
function swung(arm: Arm, gauge: SingularityGauge, q: readonly number[], swing: number): number[] {
  const weakest = KEPT_STRENGTH * gauge.strength(q);
  let near = [...q];
  arm.joints.forEach((joint, i) => {
    const unit = joint.type === 'prismatic' ? armSize(arm.chain) / 8 : 1;
    const shift = unit * (i === 0 ? swing : swing / 6);
    const tried = [q[i] - shift, q[i] + shift].filter((value) => clampToLimits(joint, value) === value);
    near =
      tried.map((value) => near.with(i, value)).find((posture) => gauge.strength(posture) >= weakest) ?? near;
  });
  return near;
}

/** `q` with its first joint swung so far that the way back leads round an obstacle. */
function startOfDetour(arm: Arm, q: readonly number[], scene: Scene): number[] | undefined {
  const [first] = arm.joints;
  if (scene.obstacles.length === 0 || first.type === 'prismatic') return undefined;
  return [q[0] - SWINGS[0], q[0] + SWINGS[0]]
    .map((value) => q.with(0, clampToLimits(first, value)))
    .find((start) => {
      const planned = arm.planMove(start, q, { scene, searchSteps: OPENING_SEARCH_STEPS });
      return planned.ok && planned.detour && !scene.contactAt(start);
    });
}

/**
 * A start from which there is a motion to play before anything is dragged: a detour to `q` if there are obstacles, or
 * else a straight line.
 */
export function postureNear(arm: Arm, q: readonly number[], kind: GoalKind, scene?: Scene): number[] {
  const gauge = new SingularityGauge(arm, kind);
  const goal = goalOf(kind, arm.forward(q));
  const detoured = scene && startOfDetour(arm, q, scene);
  if (detoured) return detoured;
  const starts = SWINGS.map((swing) => swung(arm, gauge, q, swing)).filter(
    (start) => !scene?.contactAt(start),
  );
  return starts.find((start) => start[0] !== q[0] && arm.planLine(start, goal).ok) ?? starts.at(0) ?? [...q];
}
