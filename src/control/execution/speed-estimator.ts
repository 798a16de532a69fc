// Without the controller's reference, an arm that is behind its plan has two explanations. Under a speed slider
// the controller itself is behind, by more and more. Under servo lag the controller is on time, and the arm trails
// it by its own velocity times a constant. Both are fitted to what was measured since the last trajectory was sent,
// and the slider is believed only where it explains the measurements much better.
import { minimise } from '../../math/minimise.js';
import type { JointSpace } from '../joint-space.js';
import { LONGEST_LAG, type MeasuredArm } from '../sensing/measured-arm.js';
import { nearestTime, type Fix, type PlanClock } from './plan-clock.js';
import type { Timeline } from './timeline.js';

/** A controller commands a cycle ahead of its reference, so a prompt arm may lead by this much plan time, in s. */
const LONGEST_LEAD = 0.02;
/** Slower than this, the lead is no longer stretched to the clock's time. */
const SLOWEST = 0.1;
/** The fit takes this many samples, over at least and at most these spans in s. */
const SAMPLES = 10;
const SHORTEST_SPAN = 0.06;
const LONGEST_SPAN = 3;
/** Half the span of the difference that gives a velocity, in s. */
const HALF_STEP = 0.015;
/** How many times smaller the slider's misfit must be. */
const SLIDER_ADVANTAGE = 3;
/** A model that misplaces the arm by more than it moves in this long, in s, does not describe it. */
const LARGEST_MISFIT = 0.025;
/** Of a speed or a delay. An error in the speed grows with every second since the trajectory was sent. */
const PRECISION = 1e-5;

interface Sample {
  readonly time: number;
  readonly positions: number[];
  /** Weighted, as `JointSpace.offsets` gives them. */
  readonly velocities: number[];
}

/** Estimates a controller's place and speed from joint states. What it learns of the servo lasts from one motion to the next. */
export class SpeedEstimator {
  private lag = 0;

  constructor(
    private readonly space: JointSpace,
    private readonly measured: MeasuredArm,
  ) {}

  /** Corrects `planClock`, where there is enough to go on. `sent` is where the controller took up the last trajectory. */
  update(planClock: PlanClock, timeline: Timeline, sent: Fix): void {
    const samples = this.sample(sent);
    if (!samples || !this.isTelling(samples, timeline, sent)) return;
    const newest = samples[samples.length - 1];
    const planTime = (time: number, speed: number): number => sent.plan + speed * (time - sent.clock);
    const withSlider = (speed: number): { misfit: number; lag: number } =>
      this.fit(samples, (time) => timeline.at(planTime(time, speed)).positions, [
        -LONGEST_LEAD / Math.max(speed, SLOWEST),
        LONGEST_LAG,
      ]);
    const withDelay = (delay: number): number =>
      this.fit(samples, (time) => timeline.at(planTime(time - delay, 1)).positions, [0, 0]).misfit;

    const delay = minimise(withDelay, -LONGEST_LEAD, LONGEST_LAG, PRECISION);
    const [lagging, delayed] = [withSlider(1), { misfit: withDelay(delay), lag: delay }];
    const onTime = lagging.misfit < delayed.misfit ? lagging : delayed;
    const speed = minimise((candidate) => withSlider(candidate).misfit, 0, 1, PRECISION);
    const slowed = withSlider(speed);
    const isSlowed = SLIDER_ADVANTAGE * slowed.misfit < onTime.misfit;
    const best = isSlowed ? slowed : onTime;

    const topSpeed = Math.max(...samples.map((sample) => Math.hypot(...sample.velocities)));
    if (best.misfit <= LARGEST_MISFIT * topSpeed + this.measured.restBand) {
      this.lag = best.lag;
      const believed = isSlowed ? speed : 1;
      planClock.set({ clock: newest.time, plan: planTime(newest.time, believed) }, believed);
      return;
    }
    // Neither holds, as when the slider is moved on the way: the controller is one lag ahead of the arm.
    const expected = planClock.at(newest.time);
    const range = { from: Math.max(sent.plan, expected - 1), to: planTime(newest.time, 1), expected };
    const [before, after] = [-HALF_STEP, HALF_STEP].map((shift) =>
      nearestTime(timeline, this.space, this.measured.at(newest.time + shift), range),
    );
    const slope = Math.min(1, (after - before) / (2 * HALF_STEP));
    planClock.set({ clock: newest.time, plan: (before + after) / 2 + slope * this.lag }, slope);
  }

  private sample(sent: Fix): Sample[] | undefined {
    const { measured, space } = this;
    const to = measured.time - HALF_STEP;
    const from = Math.max(sent.clock, measured.oldestTime + HALF_STEP, to - LONGEST_SPAN);
    if (to - from < SHORTEST_SPAN) return undefined;
    return Array.from({ length: SAMPLES }, (_, k) => {
      const time = from + ((to - from) * k) / (SAMPLES - 1);
      const change = space.offsets(measured.at(time + HALF_STEP), measured.at(time - HALF_STEP));
      return { time, positions: measured.at(time), velocities: change.map((d) => d / (2 * HALF_STEP)) };
    });
  }

  /** An arm that has not moved says nothing, until it is later than any servo would be. */
  private isTelling(samples: readonly Sample[], timeline: Timeline, sent: Fix): boolean {
    const { space, measured } = this;
    const [first, last] = [samples[0], samples[samples.length - 1]];
    if (space.distance(first.positions, last.positions) > measured.restBand) return true;
    const due = timeline.at(sent.plan + (last.time - sent.clock) - LONGEST_LAG).positions;
    return last.time - sent.clock > LONGEST_LAG && space.distance(due, last.positions) > measured.restBand;
  }

  /** The worst misfit of command = position + lag · velocity, with the least-squares lag within its bounds. */
  private fit(
    samples: readonly Sample[],
    command: (time: number) => number[],
    [least, most]: [number, number],
  ): { misfit: number; lag: number } {
    const errors = samples.map(({ time, positions }) => this.space.offsets(command(time), positions));
    let along = 0;
    let norm = 0;
    samples.forEach(({ velocities }, k) => {
      velocities.forEach((velocity, i) => {
        along += errors[k][i] * velocity;
        norm += velocity * velocity;
      });
    });
    const lag = norm > 0 ? Math.min(Math.max(along / norm, least), most) : 0;
    const misfits = samples.map(({ velocities }, k) =>
      Math.hypot(...errors[k].map((error, i) => error - lag * velocities[i])),
    );
    return { misfit: Math.max(...misfits), lag };
  }
}
