import { toRpy } from '../../math/quat.js';
import { parameterArguments } from '../core/arguments.js';
import { ChildProgram, programPath } from '../core/child-program.js';
import type { DemoRequest } from './request.js';
import { SPEEDS, type Tour } from './tour.js';

/** In seconds. All three processes share one machine, perhaps a busy one, and nothing real can be hit. */
const LENIENT_TIMEOUT = 5;

/** Starts the node and the simulated arm. They are listed in the order in which to stop them. */
export function startPrograms(
  { robotFile, options, scene }: DemoRequest,
  tour: Tour,
): Map<string, ChildProgram> {
  const start = (name: 'node' | 'sim', parameters: Record<string, unknown>): ChildProgram => {
    const args = parameterArguments({
      robot_file: robotFile,
      xacro_args: Object.entries(options.xacroArgs ?? {}).map(([key, value]) => `${key}:=${value}`),
      base_link: options.base,
      tip_link: options.tip,
      ...parameters,
    });
    return new ChildProgram(process.execPath, [programPath(name), ...args], process.env);
  };
  const node = start('node', {
    tool_xyz: options.tool?.position,
    tool_rpy: options.tool && toRpy(options.tool.orientation),
    limits_file: options.limitsFile,
    ...(scene && {
      collisions: 'avoid',
      srdf_file: options.srdf,
      scene_file: scene.file,
      packages: scene.packages,
      unchecked_links: scene.unchecked,
      clearance: scene.clearance,
    }),
    goal_type: tour.goalType,
    velocity_scale: SPEEDS.velocityScale,
    acceleration_scale: SPEEDS.accelerationScale,
    linear_speed: SPEEDS.linearSpeed,
    state_timeout: LENIENT_TIMEOUT,
    stall_timeout: LENIENT_TIMEOUT,
  });
  return new Map([
    ['node', node],
    ['simulated arm', start('sim', { initial_positions: tour.start })],
  ]);
}
