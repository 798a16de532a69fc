// A sequence in three stages: choose the postures of every step (router.ts), blend the steps between each two stops into
// one run (run.ts), and time each run as one motion. A blend that fails the timed run's check is shrunk and tried again.
import type { Solver } from '../../ik/solver.js';
import type { Failure, PoseError } from '../../ik/types.js';
import { checkKeys, readFlag } from '../../model/checks.js';
import type { Kinematics } from '../../model/kinematics.js';
import { concatenate } from '../../motion/concatenate.js';
import { readStart, restingAt } from '../../motion/inputs.js';
import { rangesFrom, scaledRates } from '../../motion/limits.js';
import { TINY_TRAVEL, travelOf } from '../../motion/line-planner.js';
import { LINE_KEYS, readLineOptions, type LineSettings } from '../../motion/line-settings.js';
import { Mover } from '../../motion/move/mover.js';
import { brakingFailure, planned, showContact, showLimit } from '../../motion/outcome.js';
import type { Blockage } from '../../motion/path/tracer.js';
import { timeLegs, type Leg, type TimedLegs } from '../../motion/timing/time-legs.js';
import { NANOSECONDS, type Start, type Trajectory } from '../../motion/trajectory.js';
import { checkSearchOptions, type ScenePlanner } from '../scene-planner.js';
import { Blender } from './blender.js';
import { inStep, readSteps } from './read-steps.js';
import { Router, type RoutedStep } from './router.js';
import { Corner, legsOf, type Passage, type RunLeg, type Shortfall } from './run.js';
import { StepPath } from './step-path.js';
import type { PlannedSequence, SequenceFailure, SequenceOptions, Step } from './types.js';

const SEQUENCE_KEYS = [...LINE_KEYS, 'detours', 'searchSteps', 'shouldStop'];
/** A warning names this many steps, and counts the rest. */
const MOST_NAMED = 5;
const SHORTFALLS: Record<Shortfall | 'stop', (steps: string) => string> = {
  overlap: (steps) =>
    `The blend was shrunk at ${steps}, where it would overlap the next blend or the end of a step.`,
  blocked: (steps) =>
    `The blend was shrunk at ${steps}, to keep it within its radius, within the limits and free.`,
  stop: (steps) =>
    `The arm stops at ${steps}, where no blend is within its radius, within the limits and free.`,
  reversal: (steps) => `The arm stops at ${steps}, where the path reverses.`,
};

interface TimedRun {
  readonly trajectory: Trajectory;
  /** When each of its steps but the last ends. */
  readonly cornerTimes: readonly number[];
}

/** Plans one arm's sequences. Bad input throws an InputError; a step that cannot be made is a failure. */
export class SequencePlanner {
  private readonly mover: Mover;
  private readonly router: Router;
  private readonly blender: Blender;

  constructor(
    private readonly kinematics: Kinematics,
    solver: Solver,
    moves: ScenePlanner,
  ) {
    this.mover = new Mover(kinematics.chain);
    this.router = new Router(kinematics, solver, this.mover, moves);
    this.blender = new Blender(kinematics);
  }

  plan(
    from: Start,
    steps: readonly Step[],
    options: SequenceOptions = {},
  ): PlannedSequence | SequenceFailure {
    const { chain } = this.kinematics;
    checkKeys('options', options, SEQUENCE_KEYS);
    checkSearchOptions(options);
    readFlag('detours', options.detours, true);
    const settings = readLineOptions(options, chain);
    const start = readStart(from, chain, restingAt(chain.joints.map(() => 0)));
    const checked = readSteps(steps, this.kinematics, settings);
    const braking = this.mover.stop(start, settings.scales);
    const collision = braking.duration > 0 && settings.scene?.prove(braking, { locate: true });
    if (collision) return refusal(0, brakingFailure(collision, settings.scene));
    const routed = this.router.route(braking.at(Infinity).positions, checked, options);
    if ('explain' in routed) return refusal(routed.step.index, routed.explain());

    const passages = this.passagesOf(routed);
    const parts: Trajectory[] = [braking];
    const endTimes = new Map<number, number>();
    let elapsed = braking.duration;
    for (let first = 0; first < passages.length;) {
      let last = first;
      while (passages[last].corner?.stops === false) last++;
      const run = passages.slice(first, last + 1);
      const timed = this.timeRun(run, settings);
      if (!timed) continue;
      if ('reason' in timed) return timed;
      const { trajectory, cornerTimes } = timed;
      run.forEach(({ step }, k) =>
        endTimes.set(step.index, elapsed + (cornerTimes[k] ?? trajectory.duration)),
      );
      parts.push(trajectory);
      elapsed += trajectory.duration;
      first = last + 1;
    }

    const result = planned(chain, concatenate(parts), largestError(routed));
    const warning = [result.warning ?? [], blendWarnings(passages)].flat().join(' ');
    let time = braking.duration;
    const stepTimes = checked.map(
      ({ index }) => (time = Math.round((endTimes.get(index) ?? time) * NANOSECONDS) / NANOSECONDS),
    );
    return {
      ...result,
      stepTimes,
      ...(warning && { warning }),
      ...(routed.some(({ detour }) => detour) && { detour: true }),
    };
  }

  /** The steps that move the arm. One that does not, such as a repeated point, can only make the blend there smaller. */
  private passagesOf(routed: readonly RoutedStep[]): Passage[] {
    const moving: { routed: RoutedStep; radius: number; isTiny: boolean; path?: StepPath }[] = [];
    for (const each of routed) {
      const travel = travelOf(each.leg.points);
      const last = moving.at(-1);
      if (travel > 0) moving.push({ routed: each, radius: each.step.blend, isTiny: travel < TINY_TRAVEL });
      else if (last) last.radius = Math.min(last.radius, each.step.blend);
    }
    return moving.map((own, k) => {
      const next = moving[k + 1];
      if (!next || own.radius === 0 || own.isTiny || next.isTiny) return own.routed;
      own.path ??= new StepPath(own.routed.leg);
      next.path = new StepPath(next.routed.leg);
      return { ...own.routed, corner: new Corner(this.kinematics, own.path, next.path, own.radius) };
    });
  }

  /** Undefined where blends had to be shrunk, and the run must be tried again. */
  private timeRun(
    run: readonly Passage[],
    { scales, scene }: LineSettings,
  ): TimedRun | SequenceFailure | undefined {
    const { chain } = this.kinematics;
    const [passage] = run;
    if (run.length === 1 && passage.trajectory) return { trajectory: passage.trajectory, cornerTimes: [] };
    const legs: RunLeg[] =
      run.length > 1
        ? legsOf(run, this.blender)
        : [{ leg: passage.leg, passage, corners: [], isBlend: false }];
    const blends = legs.filter(({ isBlend }) => isBlend);
    // The proof stops at the first contact. Postures are quick to check, and show nearly all of them at once.
    let failed = scene
      ? blends.filter(({ leg }) => leg.points.some(({ joints }) => scene.contactAt(joints)))
      : [];
    if (failed.length === 0) {
      const limits = {
        rates: scaledRates(chain, scales),
        ranges: rangesFrom(chain, passage.leg.points[0].joints),
        scene,
      };
      const timed = timeLegs(
        this.kinematics,
        legs.map(({ leg }) => leg),
        limits,
      );
      if (!(timed instanceof Map)) {
        return {
          trajectory: timed.trajectory,
          cornerTimes: blends.map(({ leg }) => middleTime(leg, timed.times)),
        };
      }
      if (run.length === 1)
        return refusal(passage.step.index, this.explain(timed.get(passage.leg) as Blockage, scene));
      failed = legs.filter(({ leg }) => timed.has(leg));
    }
    for (const corner of new Set(failed.flatMap(({ corners }) => corners))) corner.shrink();
    return undefined;
  }

  /** For a step whose postures were found, but whose timed curve fails its check. */
  private explain(blockage: Blockage, scene: LineSettings['scene']): Failure {
    const fail = (reason: Failure['reason'], why: string): Failure => ({
      ok: false,
      reason,
      message: `The step fails ${Math.floor(100 * blockage.fraction)}% of the way along: ${why}.`,
    });
    if (blockage.cause === 'collision') return fail('collision', `it would ${showContact(blockage, scene)}`);
    if (blockage.cause !== 'limit') return fail('singular-path', 'the tool cannot be kept on its path');
    return fail(
      'joint-limits',
      showLimit(this.kinematics.chain.joints[blockage.joint], blockage.joints[blockage.joint]),
    );
  }
}

const refusal = (step: number, failure: Failure): SequenceFailure => ({
  ...failure,
  step,
  message: inStep(step, failure.message),
});

/** When a blend is half done. One that is a single piece has no point there. */
function middleTime(leg: Leg, times: TimedLegs['times']): number {
  const passed = times.get(leg) as number[];
  const middle = leg.points.findIndex(({ fraction }) => fraction === 0.5);
  return middle < 0 ? (passed[0] + passed[1]) / 2 : passed[middle];
}

function largestError(routed: readonly RoutedStep[]): PoseError | undefined {
  const size = (error?: PoseError): number => (error ? error.position + error.orientation : 0);
  return routed.reduce<PoseError | undefined>(
    (most, { error }) => (size(error) > size(most) ? error : most),
    undefined,
  );
}

function blendWarnings(passages: readonly Passage[]): string[] {
  const kindOf = ({ shortfall, stops }: Corner): string | undefined =>
    shortfall === 'blocked' && stops ? 'stop' : shortfall;
  return Object.entries(SHORTFALLS).flatMap(([kind, sentence]) => {
    const steps = passages.filter(({ corner }) => corner && kindOf(corner) === kind);
    const names = steps.slice(0, MOST_NAMED).map(({ step }) => `steps[${step.index}]`);
    const more = steps.length > MOST_NAMED ? ` and ${steps.length - MOST_NAMED} more` : '';
    return steps.length > 0 ? [sentence(names.join(', ') + more)] : [];
  });
}
