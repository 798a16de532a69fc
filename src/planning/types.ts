// What moves and stops take and give among obstacles.
import type { Scene } from '../collision/scene.js';
import type { MoveOptions, Planned, Scales } from '../motion/types.js';

export interface SceneMoveOptions extends MoveOptions {
  /** Give only a move that is proved free in this scene. */
  scene?: Scene;
  /** Go round what is in the way of the direct move. False refuses instead. Default: true. */
  detours?: boolean;
  /** The search for a detour gives up after this many steps. Default: 20,000, which take a second or two. */
  searchSteps?: number;
  /** Asked before each step of the search, which ends with `no-path` once this gives true. For a deadline, or to cancel. */
  shouldStop?: () => boolean;
}

export interface StopOptions extends Scales {
  /** Give only a stop that is proved free in this scene. */
  scene?: Scene;
}

export interface PlannedMove extends Planned {
  /** Only where this is not the direct move to the nearest free posture. */
  detour?: true;
}
