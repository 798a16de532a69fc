import { toSeconds } from '../wire/basics.js';
import { rosClock } from '../wire/messages.js';
import type { Endpoints } from './endpoints.js';
import { bestEffort } from './qos.js';

/** ROS time. */
export interface Clock {
  /** Whether this is the time on /clock, which may pause or start again. */
  readonly simulated: boolean;
  /** Seconds. A simulated clock gives 0 until /clock is heard. */
  now(): number;
}

/** Date.now() counts whole milliseconds, so only a larger difference shows that the system clock was set. */
const CLOCK_SET_MS = 2;
/** One message asks for the time dozens of times, and Date is slow to read. */
const CHECK_PERIOD_MS = 1;

/** The system's time, finer than Date gives it. */
export function systemClock(): Clock {
  let originMs = performance.timeOrigin;
  let checkedMs = -Infinity;
  return {
    simulated: false,
    now() {
      const before = performance.now();
      if (before - checkedMs < CHECK_PERIOD_MS) return (originMs + before) / 1000;
      checkedMs = before;
      const date = Date.now();
      const after = performance.now();
      // The date was read between the two, however long this process was held up meanwhile.
      if (date < originMs + before - CLOCK_SET_MS || date > originMs + after + CLOCK_SET_MS) {
        originMs = date - after;
      }
      return (originMs + after) / 1000;
    },
  };
}

export function simulatedClock(node: Endpoints): Clock {
  let time = 0;
  // Best effort, as in rclcpp, so that any publisher matches; only the newest tick matters.
  node.subscribe(rosClock, '/clock', bestEffort(1), ({ clock }) => (time = toSeconds(clock)));
  return { simulated: true, now: () => time };
}
