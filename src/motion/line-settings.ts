import type { Scene } from '../collision/scene.js';
import { readPriority, readScene } from '../ik/request/request.js';
import type { SolveOptions } from '../ik/types.js';
import type { Chain } from '../model/chain.js';
import { readPositive } from '../model/checks.js';
import {
  readMotionValues,
  readPreferences,
  readRate,
  readScales,
  SCALE_KEYS,
  type Preferences,
} from './inputs.js';
import type { LineOptions, Scales } from './types.js';

export const LINE_KEYS = [
  ...SCALE_KEYS,
  ...['linearSpeed', 'angularSpeed', 'weights', 'locked', 'tolerance', 'priority', 'posture', 'scene'],
];

/** A line's options, checked. */
export interface LineSettings {
  readonly scales: Required<Scales>;
  /** Infinity where there is no limit. */
  readonly linearSpeed: number;
  readonly angularSpeed: number;
  readonly preferences: Preferences;
  readonly posture?: ArrayLike<number>;
  readonly scene?: Scene;
  /** Those of them that the solver takes too. */
  readonly solveOptions: SolveOptions & { scene?: Scene };
}

export function readLineOptions(options: LineOptions, chain: Chain): LineSettings {
  const { linearSpeed, angularSpeed, weights, locked, tolerance, priority, posture, scene } = options;
  if (tolerance !== undefined) readPositive('tolerance', tolerance);
  return {
    scales: readScales(options),
    linearSpeed: linearSpeed === undefined ? Infinity : readRate('linearSpeed', linearSpeed),
    angularSpeed: angularSpeed === undefined ? Infinity : readRate('angularSpeed', angularSpeed),
    preferences: readPreferences(options, chain),
    posture:
      posture === undefined
        ? undefined
        : readMotionValues('posture', posture, chain, new Float64Array(chain.joints.length)),
    scene: readScene(scene, chain),
    solveOptions: { weights, locked, tolerance, priority: readPriority(priority), scene },
  };
}
