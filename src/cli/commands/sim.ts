import type { Command } from 'commander';
import { parseJointValues } from '../numbers.js';
import { loadOptionsFrom } from '../robot-options.js';
import { acceptRosArgs } from '../ros-args.js';

interface SimFlags {
  base?: string;
  tip?: string;
  joints?: string;
  degrees?: boolean;
}

const EXAMPLES = `
Examples:
  arm-ik sim urdf/example_arm.urdf --joints 0,0.2,0.4,0,0.97,0
  arm-ik sim robot.urdf --ros-args -r __ns:=/left -p frame_prefix:=left/
  arm-ik sim robot.urdf --ros-args -p lag:=0.1 -p speed_scaling:=0.3`;

export function register(program: Command): void {
  const command = program
    .command('sim')
    .description('run a simulated arm that stands where ros2_control and robot_state_publisher would')
    .argument('<robot>', 'a URDF, xacro or DH (.yaml, .json, .csv) file')
    .argument('[name:=value...]', 'arguments for a xacro file')
    .option('--base <link>', "where the controller's joints begin (default: the root link)")
    .option('--tip <link>', 'where they end (default: the end of the longest arm)')
    .option('--joints <a,b,...>', 'where they start (default: 0, or mid-range if 0 is outside the limits)')
    .option('--degrees', 'angles in --joints are in degrees')
    .addHelpText('after', EXAMPLES);
  const rosArgs = acceptRosArgs(command);
  command.action((robot: string, xacroArgs: string[], flags: SimFlags) =>
    simulate(robot, xacroArgs, flags, rosArgs),
  );
}

async function simulate(
  robot: string,
  xacroArgs: string[],
  flags: SimFlags,
  rosArgs: readonly string[],
): Promise<void> {
  const { loadDescription } = await import('../../files/load-arm.js');
  const { parameterArguments } = await import('../../ros/core/arguments.js');
  const { programPath } = await import('../../ros/core/child-program.js');
  const { runInRos } = await import('../../runtime/run-in-ros.js');

  // Only --joints needs the chain here. Without it, the chain may as well be chosen by ROS parameters.
  const chainJoints = async () =>
    (await loadDescription(robot, loadOptionsFrom(xacroArgs, flags))).chain.joints;
  const parameters = parameterArguments({
    robot_file: robot,
    xacro_args: xacroArgs,
    base_link: flags.base,
    tip_link: flags.tip,
    initial_positions:
      flags.joints === undefined
        ? undefined
        : parseJointValues('--joints', flags.joints, await chainJoints(), flags.degrees),
  });
  process.exitCode = await runInRos(process.execPath, [programPath('sim'), ...parameters, ...rosArgs]);
}
