// The tracker on a circle, beside Ruckig heading for the newest pose.
import { Random } from '../dist/math/random.js';
import { askPeer, leastTimes, START, succeed, ur5e } from './motion-setup.js';
import { digits } from './report.js';
import { spread } from './timing.js';

const RADIUS = 0.05;
/** In rad/s: 0.1 m/s. */
const RATE = 2;
const PERIOD = 1 / 30;
const JITTER = 0.01;
const DT = 0.002;
// In s: the lag counts over two turns after the start-up; then the target stops.
const STEADY_FROM = 1;
const STOPS_AT = STEADY_FROM + (4 * Math.PI) / RATE;
const TICKS = Math.round((STOPS_AT + 1) / DT);
const PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
];

/** For each tick, the goal that arrives then, if any. */
function circleStream({ position, orientation }, [u, v]: number[]) {
  const random = new Random(5);
  let sent = 1;
  let due = PERIOD;
  return Array.from({ length: TICKS }, (_, tick) => {
    const time = tick * DT;
    if (time < due || time > STOPS_AT) return undefined;
    due = ++sent * PERIOD + random.between(-JITTER, JITTER);
    const moved = position.with(u, position[u] + RADIUS * (Math.cos(RATE * time) - 1));
    return { position: moved.with(v, position[v] + RADIUS * Math.sin(RATE * time)), orientation };
  });
}

/** In m and s: the furthest off the circle, the lag, and the furthest beyond the last target. */
function judge(arm, postures: number[][], [u, v]: number[], lastSentAt: number) {
  const origin = arm.forward(START).position;
  const [off, lags, beyond] = [[], [], [0]] as number[][];
  postures.forEach((joints, tick) => {
    const time = (tick + 1) * DT;
    const offset = arm.forward(joints).position.map((value, i) => value - origin[i]);
    const [x, y] = [offset[u] + RADIUS, offset[v]];
    const behind = (at: number) => {
      const angle = RATE * at - Math.atan2(y, x);
      return Math.atan2(Math.sin(angle), Math.cos(angle));
    };
    off.push(Math.hypot(Math.hypot(x, y) - RADIUS, offset[3 - u - v]));
    if (time > STOPS_AT) beyond.push(-RADIUS * behind(lastSentAt));
    else if (time > STEADY_FROM) lags.push(Math.abs(behind(time)) / RATE);
  });
  return { off: spread(off).most, lag: spread(lags), overshoot: spread(beyond).most };
}

/** The worst of each figure over the circles. */
const worst = (circles: ReturnType<typeof judge>[]) => ({
  off: Math.max(...circles.map(({ off }) => off)),
  meanLag: Math.max(...circles.map(({ lag }) => lag.mean)),
  mostLag: Math.max(...circles.map(({ lag }) => lag.most)),
  overshoot: Math.max(...circles.map(({ overshoot }) => overshoot)),
});

export function measureCircle(python: string) {
  const arm = ur5e();
  const circles = PLANES.map((plane) => {
    const goals = circleStream(arm.forward(START), plane);
    const lastSentAt = goals.findLastIndex(Boolean) * DT;
    const [ours, anticipating] = [false, true].map((anticipate) => {
      const tracker = arm.track(START, { anticipate });
      return goals.map((goal) => {
        if (goal) tracker.setTarget(goal);
        return tracker.step(DT).positions;
      });
    });
    const targets = goals.map((goal) => goal && succeed(arm.solve(goal, { seed: START })).joints);
    const theirs = askPeer(python, 'chase', { start: START, dt: DT, targets });
    return [ours, anticipating, theirs].map((postures) => judge(arm, postures, plane, lastSentAt));
  });
  const [ours, anticipating, ruckig] = [0, 1, 2].map((side) => worst(circles.map((sides) => sides[side])));
  return { ours, anticipating, ruckig };
}

/** The seconds for a command and a step together, at 100 Hz, for each kind of stream. */
export function measureSteps() {
  const arm = ur5e();
  const { position, orientation } = arm.forward(START);
  const ticks = Array.from({ length: 2000 }, (_, tick) => tick / 100);
  const timeEach = (commands: ((tracker) => void)[], options = {}) =>
    spread(
      leastTimes(10, (timed) => {
        const tracker = arm.track(START, options);
        for (const command of commands) {
          timed(() => {
            command(tracker);
            tracker.step(0.01);
          });
        }
      }),
    );
  const poses = (radius: number) =>
    ticks.map((time) => {
      const [x, y, z] = position;
      const goal = {
        position: [x + radius * (Math.cos(time) - 1), y + radius * Math.sin(time), z],
        orientation,
      };
      return (tracker) => tracker.setTarget(goal);
    });
  // A twist that turns with every message is the costliest, since its line is traced afresh each time.
  const twists = ticks.map((time) => {
    const twist = { linear: [-0.1 * Math.sin(2 * time), 0.1 * Math.cos(2 * time), 0] };
    return (tracker) => tracker.setTwist(twist);
  });
  return {
    withinReach: timeEach(poses(RADIUS)),
    leavingReach: timeEach(poses(0.3)),
    anticipating: timeEach(poses(RADIUS), { anticipate: true }),
    twists: timeEach(twists),
  };
}

/** The rows of the motion table: the work, our figure, and the peer's. `micros` words a spread of times. */
export function trackingRows(
  circle: ReturnType<typeof measureCircle>,
  steps: ReturnType<typeof measureSteps>,
  micros,
) {
  const [ms, mm] = ['ms', 'mm'].map((unit) => (value: number) => `${digits(1e3 * value)} ${unit}`);
  const rows = (work: string, format: (side: typeof circle.ours) => string) => [
    [`circle: ${work}`, format(circle.ours), `Ruckig ${format(circle.ruckig)}`],
    ['the same, with `anticipate`', format(circle.anticipating), ''],
  ];
  return [
    ['`setTarget` and `step`, mean / p99', micros(steps.withinReach), ''],
    ['the same, for a target that leaves the workspace', micros(steps.leavingReach), ''],
    ['the same, with `anticipate`', micros(steps.anticipating), ''],
    ['`setTwist` and `step`, for a twist that keeps turning', micros(steps.twists), ''],
    ...rows('furthest off the path', ({ off }) => mm(off)),
    ...rows('lag, mean / most', ({ meanLag, mostLag }) => `${ms(meanLag)} / ${ms(mostLag)}`),
    ...rows('overshoot when the target stops', ({ overshoot }) => `${(1e3 * overshoot).toFixed(3)} mm`),
  ];
}
