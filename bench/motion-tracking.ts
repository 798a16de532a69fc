// The tracker on a circle, beside Ruckig heading for the newest pose.
import { Random } from '../dist/math/random.js';
import { askPeer, leastTimes, START, succeed, ur5e } from './motion-setup.js';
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
    else if (time > STEADY_FROM) lags.push(behind(time) / RATE);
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
    const tracker = arm.track(START);
    const ours = goals.map((goal) => {
      if (goal) tracker.setTarget(goal);
      return tracker.step(DT).positions;
    });
    const targets = goals.map((goal) => goal && succeed(arm.solve(goal, { seed: START })).joints);
    const theirs = askPeer(python, 'chase', { start: START, dt: DT, targets });
    return { ours: judge(arm, ours, plane, lastSentAt), ruckig: judge(arm, theirs, plane, lastSentAt) };
  });
  return { ours: worst(circles.map(({ ours }) => ours)), ruckig: worst(circles.map(({ ruckig }) => ruckig)) };
}

/** The seconds for `setTarget` and `step` together, at 100 Hz, on a circle within reach and on one that leaves it. */
export function measureSteps() {
  const arm = ur5e();
  const { position, orientation } = arm.forward(START);
  const onCircle = (radius: number) => {
    const goals = Array.from({ length: 2000 }, (_, tick) => ({
      position: [
        position[0] + radius * (Math.cos(tick / 100) - 1),
        position[1] + radius * Math.sin(tick / 100),
        position[2],
      ],
      orientation,
    }));
    const times = leastTimes(10, (timed) => {
      const tracker = arm.track(START);
      for (const goal of goals) {
        timed(() => {
          tracker.setTarget(goal);
          tracker.step(0.01);
        });
      }
    });
    return spread(times);
  };
  return { withinReach: onCircle(RADIUS), leavingReach: onCircle(0.3) };
}
