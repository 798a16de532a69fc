import type { Command } from 'commander';
import type { Arm } from '../../arm/arm.js';
import type { Contact } from '../../collision/pairs.js';
import type { Nearest, PostureCheck } from '../../collision/scene.js';
import { toRpy } from '../../math/quat.js';
import type { Joint } from '../../model/chain.js';
import {
  angleOut,
  formatNumber,
  formatNumbers,
  formatRough,
  formatTable,
  jointUnit,
  jointValuesOut,
} from '../format.js';
import { parseJointValues } from '../numbers.js';
import { addOutputOptions, print, printable, printJson, printWarnings, type OutputFlags } from '../output.js';
import { addRobotOptions, openArm, type RobotFlags } from '../robot-options.js';
import { addSceneOptions, openScene, type SceneFlags } from '../scene-options.js';

type Flags = RobotFlags & SceneFlags & OutputFlags & { joints: string; jacobian?: boolean };

const EXAMPLES = `
Examples:
  arm-ik fk urdf/example_arm.urdf --joints 0,0.2,0.4,0,0.97,0
  arm-ik fk urdf/planar_2r.yaml --joints 90,-90 --degrees --jacobian`;

/** Directions are read by eye. */
const DIRECTION_DECIMALS = 4;

export function register(program: Command): void {
  const command = program
    .command('fk')
    .description("give the tool's pose for joint values, and how singular it is");
  addOutputOptions(addRobotOptions(command))
    .requiredOption('--joints <a,b,…>', 'one value for each joint, base to tip')
    .option('--jacobian', 'also print the Jacobian, always in m and rad');
  addSceneOptions(command).addHelpText('after', EXAMPLES).action(fk);
}

async function fk(robot: string, xacroArgs: string[], flags: Flags): Promise<void> {
  const arm = await openArm(robot, xacroArgs, flags);
  const { degrees } = flags;
  const q = parseJointValues('--joints', flags.joints, arm.joints, degrees);
  printWarnings(beyondLimits(q, arm.joints, degrees));
  const pose = arm.forward(q);
  const singularity = arm.singularity(q);
  const jacobian = flags.jacobian ? arm.jacobian(q) : undefined;
  const scene = await openScene(arm, flags);
  const collisions = scene && { ...scene.check(q), nearest: scene.distance(q) };
  if (flags.json) return printJson({ ...pose, singularity, jacobian, collisions });

  const rpy = toRpy(pose.orientation).map((angle) => angleOut(angle, degrees));
  print(
    formatTable([
      ['frame', `${arm.chain.tip}${(flags.toolXyz ?? flags.toolRpy) ? "'s tool" : ''} in ${arm.chain.base}`],
      ['position', `${formatNumbers(pose.position)} m`],
      ['orientation', formatNumbers(pose.orientation)],
      ['rpy', `${formatNumbers(rpy)} ${degrees ? 'deg' : 'rad'}`],
      ...singularityRows(singularity),
      ...(collisions ? collisionRows(collisions) : []),
    ]),
  );
  if (!jacobian) return;
  const rows = ['vx', 'vy', 'vz', 'wx', 'wy', 'wz'].map((name, i) => [
    name,
    ...jacobian[i].map((v) => formatNumber(v)),
  ]);
  print(`\n${formatTable([['jacobian', ...arm.joints.map(({ name }) => name)], ...rows], 1)}`);
}

function singularityRows(report: ReturnType<Arm['singularity']>): string[][] {
  const vectors = (label: string, list: readonly (readonly number[])[]): string[][] =>
    list.map((vector, i) => [i === 0 ? label : '', formatNumbers(vector, DIRECTION_DECIMALS)]);
  return [
    ['singular', report.singular ? `yes (${report.kinds.join(', ')})` : 'no'],
    ['rank', String(report.rank)],
    ['manipulability', formatRough(report.manipulability)],
    ['condition number', formatRough(report.conditionNumber)],
    ...vectors('lost directions', report.lostDirections),
    ...vectors('null space', report.nullSpace),
  ];
}

function collisionRows({ free, contacts, nearest }: PostureCheck & { nearest: Nearest }): string[][] {
  const pair = ({ a, b }: Partial<Contact>): string => printable(`${a} and ${b}`);
  if (!free) return contacts.map((contact, i) => [i === 0 ? 'collisions' : '', `${pair(contact)} touch`]);
  const gap =
    nearest.a === undefined
      ? []
      : [['nearest', `${pair(nearest)}, ${formatRough(nearest.distance)} m apart`]];
  return [['collisions', 'none'], ...gap];
}

function beyondLimits(q: readonly number[], joints: readonly Joint[], degrees?: boolean): string[] {
  return joints.flatMap((joint, i) => {
    if (q[i] >= joint.lower && q[i] <= joint.upper) return [];
    const [value, lower, upper] = jointValuesOut(
      [q[i], joint.lower, joint.upper],
      [joint, joint, joint],
      degrees,
    ).map((number) => formatNumber(number));
    return [
      `${joint.name} is at ${value}, outside its limits of ${lower} to ${upper} ${jointUnit(joint, degrees)}.`,
    ];
  });
}
