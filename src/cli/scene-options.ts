import type { Command } from 'commander';
import type { Arm } from '../arm/arm.js';
import type { Scene } from '../collision/scene.js';
import { METRE } from '../description/text/quantity.js';
import type { LoadSceneOptions } from '../files/load-scene.js';
import { InputError } from '../model/input-error.js';
import { parseNumber } from './numbers.js';
import { printWarnings } from './output.js';
import { collect } from './solve-options.js';

export interface SceneFlags {
  collisions?: boolean;
  scene?: string;
  /** A flag of the robot's, which is loaded with it. */
  srdf?: string;
  packages?: string[];
  unchecked?: string[];
  clearance?: string;
}

export function addSceneOptions(command: Command): Command {
  return command
    .optionsGroup('Collisions (any of these, or --srdf, turns checking on):')
    .option('--collisions', "check the robot against itself, by its description's collision shapes")
    .option('--scene <file>', 'obstacles to keep clear of, in YAML or JSON')
    .option('--packages <folder>', "a folder that holds the meshes' ROS packages; may be repeated", collect)
    .option('--unchecked <link,…>', 'links to leave out', collect)
    .option('--clearance <m>', 'the distance that motions keep from obstacles (default: 0)')
    .option('--no-collisions', 'check nothing, as when --srdf is only to choose the chain');
}

/** What the flags ask of `loadScene`; undefined if they ask for no collision checks. */
export function sceneOptionsFrom(flags: SceneFlags): LoadSceneOptions | undefined {
  const { collisions, scene, srdf, packages, unchecked, clearance } = flags;
  if (!(collisions ?? [scene, srdf, packages, unchecked, clearance].some((flag) => flag !== undefined))) {
    if (scene !== undefined) throw new InputError('--scene', '--scene cannot be used with --no-collisions.');
    return undefined;
  }
  return {
    file: scene,
    packages,
    unchecked: unchecked?.flatMap((list) => list.split(',')).map((link) => link.trim()),
    clearance: clearance === undefined ? undefined : parseNumber('--clearance', clearance, METRE),
  };
}

/** Loads the scene that the flags ask for, if any, and prints its warnings. */
export async function openScene(arm: Arm, flags: SceneFlags): Promise<Scene | undefined> {
  const options = sceneOptionsFrom(flags);
  if (!options) return undefined;
  const { loadScene } = await import('../files/load-scene.js');
  const scene = await loadScene(arm, options);
  printWarnings(scene.warnings);
  return scene;
}
