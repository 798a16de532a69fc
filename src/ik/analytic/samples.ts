import { composeFrames, FRAME_SIZE, frameAlong, inverse, product, type Frame } from '../../math/frame.js';
import { Random } from '../../math/random.js';
import type { Axis } from '../../model/axes.js';
import { Root } from './step.js';

const COUNT = 12;

/** One arbitrary posture of the joints still to be found: the first one's value, and what a step is given. */
export interface Sample {
  readonly root: Root;
  readonly rest: Frame;
}

/** Moves `frame` by a joint along z, from the left. */
function move(frame: Frame, slides: boolean, value: number): Frame {
  if (slides) frame[11] += value;
  const [cos, sin] = slides ? [1, 0] : [Math.cos(value), Math.sin(value)];
  for (let at = 0; at < FRAME_SIZE; at += 3) {
    const x = frame[at];
    frame[at] = cos * x - sin * frame[at + 1];
    frame[at + 1] = sin * x + cos * frame[at + 1];
  }
  return frame;
}

/** The motion of a joint, in the frame that its axis is given in. */
export function motionOf(axis: Axis, value: number): Frame {
  const frame = frameAlong(axis.direction, axis.point);
  return product(frame, move(inverse(frame), axis.slides, value));
}

/** Postures on which to try an equation: it must hold at all of them, and depend on its joint at some. */
export function samplePostures(axes: readonly Axis[], near: Frame, far: Frame): Sample[] {
  const random = new Random();
  const frames = [near, ...axes.slice(1).map((axis) => frameAlong(axis.direction, axis.point)), far];
  const links = axes.map((_, i) => composeFrames(frames[i + 1].slice(), inverse(frames[i]), frames[i + 1]));
  // One buffer for all: making a typed array costs more than the arithmetic here.
  const buffer = new Float64Array(COUNT * FRAME_SIZE);
  return Array.from({ length: COUNT }, (_, sample) => {
    const rest = buffer.subarray(sample * FRAME_SIZE, (sample + 1) * FRAME_SIZE);
    rest[0] = rest[4] = rest[8] = 1;
    let value = 0;
    for (let i = axes.length - 1; i >= 0; i--) {
      value = random.between(-1, 1) * (axes[i].slides ? 1 : Math.PI);
      move(composeFrames(rest, links[i], rest), axes[i].slides, value);
    }
    const root = new Root();
    if (axes[0].slides) root.travel = value;
    else [root.turn.cos, root.turn.sin] = [Math.cos(value), Math.sin(value)];
    return { root, rest };
  });
}
