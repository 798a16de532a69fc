import { composeFrames, FRAME_SIZE, identityFrame, invertFrame, type Frame } from '../../math/frame.js';
import type { Stage } from './recipe.js';
import type { Root, Roots, Step } from './step.js';

/** One stage of a recipe at work: what is left of the goal when it starts, and how its joint is taken off that. */
export class Level {
  readonly axis: number;
  readonly step: Step;
  readonly slides: boolean;
  /** In the frame of this stage's joint. */
  readonly rest = identityFrame();
  /** After `compare`: the chord of the angle, and the distance, by which a root misses. */
  turnLeft = 0.5;
  shiftLeft = 0.5;

  private readonly reverses: boolean;
  private readonly entry: Frame;
  /** `entry`, with the joint before undone as well. */
  private readonly turnedEntry: Frame;
  private readonly scratch = identityFrame();

  constructor(
    stage: Stage,
    readonly roots: Roots,
    readonly next: Level | undefined,
  ) {
    this.axis = stage.axis;
    this.step = stage.step;
    this.slides = stage.step.slides;
    this.reverses = stage.reverses;
    this.entry = stage.entry;
    this.turnedEntry = stage.entry.slice();
  }

  /** Starts from what the stage before has left. */
  enter(left: Frame): void {
    composeFrames(this.rest, this.entry, this.reverses ? invertFrame(this.rest, left) : left);
  }

  /** Starts the next stage from what is left once `root` is undone. */
  passOn(root: Root, next: Level): void {
    if (this.slides || next.reverses) return next.enter(this.undo(root));
    // A turn about z changes only two axes of the entry, which is half the work of turning the rest.
    const { entry, turnedEntry } = next;
    const { cos, sin } = root.turn;
    for (let i = 0; i < 3; i++) {
      const x = entry[i];
      const y = entry[3 + i];
      turnedEntry[i] = cos * x - sin * y;
      turnedEntry[3 + i] = sin * x + cos * y;
    }
    composeFrames(next.rest, turnedEntry, this.rest);
  }

  /** Measures how far from `expected` the rest is once `root` is undone. */
  compare({ turn, travel }: Root, expected: Frame): void {
    const { rest } = this;
    const { cos, sin } = turn;
    let axes = 0;
    let square = 0;
    for (let at = 0; at < FRAME_SIZE; at += 3) {
      const x = cos * rest[at] + sin * rest[at + 1] - expected[at];
      const y = cos * rest[at + 1] - sin * rest[at] - expected[at + 1];
      const z = rest[at + 2] - expected[at + 2] - (at === 9 ? travel : 0);
      axes += square;
      square = x * x + y * y + z * z;
    }
    this.turnLeft = Math.sqrt(axes / 2);
    this.shiftLeft = Math.sqrt(square);
  }

  private undo({ turn, travel }: Root): Frame {
    const { scratch, rest } = this;
    const { cos, sin } = turn;
    for (let at = 0; at < FRAME_SIZE; at += 3) {
      scratch[at] = cos * rest[at] + sin * rest[at + 1];
      scratch[at + 1] = cos * rest[at + 1] - sin * rest[at];
      scratch[at + 2] = rest[at + 2];
    }
    scratch[11] -= travel;
    return scratch;
  }
}
