import { readJointValues } from '../../model/checks.js';
import type { ArmContext } from '../arm-context.js';
import { checkJoints } from '../safety/readiness.js';
import { rounded } from '../words.js';
import { goalOf, priorityOf } from './goal.js';
import { valuesByName, type NamedJoints } from './joint-target.js';
import { refusal, refusalOf, type Refusal, type Target } from './status.js';

export interface SolveRequest {
  readonly target: Target;
  /** By name, or without names from base to tip. Joints that are left out are taken as measured. */
  readonly seed: NamedJoints;
  readonly all: boolean;
}

export interface Solutions {
  readonly ok: true;
  readonly joints: readonly string[];
  readonly solutions: readonly (readonly number[])[];
  readonly complete: boolean;
  readonly message: string;
}

/** Answers without moving. It needs no controller, and with a whole seed no joint states either. */
export function solveRequest(context: ArmContext, request: SolveRequest): Solutions | Refusal {
  const { arm, space, frames, settings, clock, senses } = context;
  const resolved = goalOf(request.target, frames, settings, clock.now());
  if (!resolved.ok) return resolved;
  const problem = context.collisions?.problem;
  if (problem) return refusal('NOT_READY', problem);
  const given = valuesByName('seed', request.seed, context);
  const missing = checkJoints(
    context,
    space.names.filter((name) => !given.has(name)),
  );
  if (missing) return refusal('NOT_READY', `${missing.message} Or give a seed for every joint.`);

  const values = space.names.map((name) => given.get(name) ?? senses.joints.history(name)?.newest);
  const seed = readJointValues('seed', values, arm.description.chain, [] as number[]);
  const options = { seed, scene: context.scene, priority: priorityOf(settings), ...context.lockedAt(seed) };
  const result = request.all ? arm.solveAll(resolved.goal, options) : arm.solve(resolved.goal, options);
  if (!result.ok) return refusalOf(result);

  const found = 'solutions' in result ? result.solutions : [result];
  const { singular, error } = found[0];
  const sentences = [
    request.all ? `${found.length} found, the nearest first.` : 'Solved.',
    singular && 'The arm is singular there.',
    error && `It is a best fit, ${rounded(error.position)} m and ${rounded(error.orientation)} rad off.`,
  ];
  return {
    ok: true,
    joints: space.names,
    solutions: found.map((solution) => solution.joints),
    complete: 'complete' in result && result.complete,
    message: sentences.filter(Boolean).join(' '),
  };
}
