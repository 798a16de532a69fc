// What a red marker says: why the arm will not go, and what to do about it. Lines are short, so that they stay in
// view. They hold no figures, as each new text makes RViz draw the marker anew; the status has the figures.
import type { Code } from '../targets/status.js';

/** For the refusals that the menu can lift. */
export const REMEDIES = {
  flips: 'The arm would flip over.\nRight-click to allow it.',
  detours: 'Something is in the way.\nRight-click to go round it.',
};

const BY_CODE: Partial<Record<Code, string>> = {
  NOT_READY: "The arm is not ready.\nSee the node's log.",
  STOPPED: 'The arm was stopped.\nLet go and drag again.',
  OUT_OF_REACH: 'Out of reach.\nDrag it back.',
  ORIENTATION: 'The tool cannot point\nthis way here.\nTurn it, or drag it back.',
  JOINT_LIMITS: 'Past a joint limit.\nTurn it, or drag it back.',
  TOO_FAR: 'Past max_joint_travel.\nGo in smaller steps.',
  COLLISION: 'The arm would collide.\nDrag it clear.',
  NO_PATH: 'Found no way round.\nGo in smaller steps.',
};

export const reasonFor = (code: Code): string =>
  BY_CODE[code] ?? 'The arm cannot go here.\nTry a pose nearby.';
