import type { Command } from 'commander';
import type { Arm } from '../../arm/arm.js';
import type { Chain, Segment } from '../../model/chain.js';
import { collisionReport, describeCollisions } from '../collision-report.js';
import { angleOut, formatNumber, formatTable, jointUnit } from '../format.js';
import { addOutputOptions, print, printable, printJson, printWarnings, type OutputFlags } from '../output.js';
import { addRobotOptions, loadOptionsFrom, type RobotFlags } from '../robot-options.js';
import { addSceneOptions, openScene, type SceneFlags } from '../scene-options.js';

const EXAMPLES = `
Examples:
  arm-ik inspect urdf/example_arm.urdf --degrees
  arm-ik inspect urdf/example_arm.urdf --scene urdf/scenes/example.yaml
  arm-ik inspect ur.urdf.xacro name:=ur ur_type:=ur5e --tip tool0 --limits joint_limits.yaml`;

const LIMITS = ['lower', 'upper', 'velocity', 'acceleration', 'jerk'] as const;
const LIMIT_DECIMALS = 4;

export function register(program: Command): void {
  const command = program
    .command('inspect')
    .description("show a robot's chain, limits, shape and solver, and anything suspicious in its file");
  addSceneOptions(addOutputOptions(addRobotOptions(command)))
    .addHelpText('after', EXAMPLES)
    .action(inspect);
}

async function inspect(
  robot: string,
  xacroArgs: string[],
  flags: RobotFlags & SceneFlags & OutputFlags,
): Promise<void> {
  const [{ Arm }, { reviewDescription }, { loadWithSource }] = await Promise.all([
    import('../../arm/arm.js'),
    import('../../description/review.js'),
    import('../../files/load-arm.js'),
  ]);
  const { description, source } = await loadWithSource(robot, loadOptionsFrom(xacroArgs, flags));
  const arm = new Arm(description);
  const { chain, joints, method, family, warnings } = arm;
  const remarks = reviewDescription(source.text, chain, source.fileName, flags.convention);
  const mimics = chain.segments.filter((segment) => segment.name !== joints[segment.driver].name);
  printWarnings(warnings);
  const scene = await openScene(arm, flags);
  const collisions = scene && collisionReport(scene);
  if (flags.json) {
    const { name, base, tip } = chain;
    const mimicJoints = mimics.map(({ name, driver, multiplier, offset }) => ({
      name,
      joint: joints[driver].name,
      multiplier,
      offset,
    }));
    return printJson({ name, base, tip, method, family, joints, mimicJoints, warnings, remarks, collisions });
  }
  const sections = [
    summary(arm),
    limitsTable(chain, flags.degrees),
    mimics.map((segment) => describeMimic(segment, chain, flags.degrees)).join('\n'),
    collisions ? describeCollisions(collisions) : '',
    remarks.map((remark) => `- ${remark}`).join('\n'),
  ];
  print(printable(sections.filter((section) => section !== '').join('\n\n')));
}

function summary({ chain, family, method }: Arm): string {
  return formatTable([
    ['robot', chain.name],
    ['base', chain.base],
    ['tip', chain.tip],
    ['joints', String(chain.joints.length)],
    ['shape', family],
    ['solver', method === 'analytic' ? 'analytic (lists the branches)' : 'numeric (damped Newton-Raphson)'],
  ]);
}

function limitsTable({ joints }: Chain, degrees?: boolean): string {
  const rows = joints.map((joint) => [
    joint.name,
    joint.type,
    jointUnit(joint, degrees),
    ...LIMITS.map((limit) => {
      const value = angleOut(joint[limit], degrees && joint.type !== 'prismatic');
      return Number.isFinite(value) ? formatNumber(value, LIMIT_DECIMALS) : 'none';
    }),
  ]);
  return formatTable([['joint', 'type', 'unit', ...LIMITS], ...rows], 3);
}

function describeMimic(
  { name, driver, multiplier, offset, slides }: Segment,
  chain: Chain,
  degrees?: boolean,
): string {
  const shift = formatNumber(angleOut(Math.abs(offset), degrees && !slides));
  const tail = offset === 0 ? '' : ` ${offset < 0 ? '-' : '+'} ${shift}`;
  return `${name} mimics ${formatNumber(multiplier)} × ${chain.joints[driver].name}${tail}`;
}
