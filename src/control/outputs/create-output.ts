import type { ArmContext } from '../arm-context.js';
import type { Environment } from '../ports.js';
import type { Settings } from '../settings.js';
import { ActionOutput } from './action-output.js';
import type { Output } from './output.js';
import { ForwardOutput, SetPointOutput } from './set-point-output.js';
import { TrajectoryOutput } from './trajectory-output.js';

const OUTPUTS: Record<
  Settings['controllerType'],
  new (context: ArmContext, environment: Environment) => Output
> = {
  trajectory: TrajectoryOutput,
  forward: ForwardOutput,
  action: ActionOutput,
  none: SetPointOutput,
};

/** The one place in the control layer that asks which kind of output there is. */
export const createOutput = (context: ArmContext, environment: Environment): Output =>
  new OUTPUTS[context.settings.controllerType](context, environment);
