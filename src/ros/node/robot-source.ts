import { Arm } from '../../arm/arm.js';
import type { Commander } from '../../control/commander.js';
import { rehearseMoves, rehearseStreams } from '../../control/planning/rehearse.js';
import { messageOf } from '../../control/words.js';
import type { CheckedOptions } from '../../description/check-options.js';
import type { Description } from '../../description/description.js';
import { parseDescription } from '../../description/parse-description.js';
import { readXml } from '../../description/text/xml.js';
import { loadDescription, loadLimits, loadSrdf } from '../../files/load-arm.js';
import { poseFromXyzRpy } from '../../math/pose.js';
import type { Vec3 } from '../../math/vec3.js';
import { InputError, offerChoices, show } from '../../model/input-error.js';
import { readMotionValues } from '../../motion/inputs.js';
import { latched } from '../core/qos.js';
import { parseXacroArgs } from '../core/xacro-arguments.js';
import { stringMessage } from '../wire/messages.js';
import type { ArmNode } from './parameters.js';
import type { NodeScene } from './scene/node-scene.js';
import { publishToolFrame } from './telemetry.js';

export const DESCRIPTION_TOPIC = 'robot_description';

/** Gives the commander its arm: from a file or a parameter, where a fault stops the start, or from the topic. */
export async function connectRobot(node: ArmNode, commander: Commander, scene: NodeScene): Promise<void> {
  const { robot_file: file, robot_description: text, xacro_args: xacroArgs } = node.parameters.values;
  if (file !== '' && text !== '') {
    throw new InputError('robot_file', 'robot_file and robot_description are both set. Give one of them.');
  }
  if (file === '' && xacroArgs.length > 0) {
    throw new InputError('xacro_args', 'xacro_args needs a robot_file: xacro is run on nothing else.');
  }
  const options = await armOptions(node);
  const showTool = publishToolFrame(node, commander.settings);
  let latest: Arm | undefined;
  let hasRehearsed = false;
  const drop = (reason: string): void => {
    latest = undefined;
    scene.unload();
    commander.setArm(reason);
  };
  const use = async (description: Description): Promise<void> => {
    const arm = makeArm(node, description);
    drop("Reading the robot's collision shapes.");
    latest = arm;
    const putInUse = await scene.load(arm);
    if (latest !== arm) return;
    const keeper = putInUse();
    // Only once: a later description may come while the arm is still braking.
    if (!hasRehearsed) {
      hasRehearsed = true;
      const avoided = keeper.avoids ? keeper.scene : undefined;
      rehearseMoves(arm, avoided);
      rehearseStreams(arm, avoided);
    }
    commander.setArm(arm, keeper);
    showTool(arm);
  };

  if (file !== '')
    return use(await loadDescription(file, { ...options, xacroArgs: parseXacroArgs(xacroArgs) }));
  if (text !== '')
    return use(parseDescription(text, { ...options, fileName: 'The parameter robot_description' }));

  let current: string | undefined;
  const { topic } = node.subscribe(stringMessage, DESCRIPTION_TOPIC, latched(1), async ({ data }) => {
    // A publisher that restarts sends the same text again.
    if (data === current) return;
    const before = current;
    current = data;
    try {
      await use(parseDescription(data, { ...options, fileName: topic }));
    } catch (error) {
      // Noise says nothing about the robot. Another robot, even one that cannot be used, means ours is gone.
      const isNoise = latest !== undefined && !isRobot(data);
      node.log.error(`${messageOf(error)}${isNoise ? ' Keeping the robot as it was.' : ''}`);
      if (isNoise) current = before;
      else drop(`Waiting for a description that can be used. ${messageOf(error)}`);
    }
  });
}

async function armOptions(node: ArmNode): Promise<CheckedOptions> {
  const { base_link, tip_link, srdf_file, xacro_args, tool_xyz, tool_rpy, limits_file, soft_limits } =
    node.parameters.values;
  return {
    base: base_link || undefined,
    tip: tip_link || undefined,
    srdf: srdf_file === '' ? undefined : await loadSrdf(srdf_file, parseXacroArgs(xacro_args)),
    tool: poseFromXyzRpy([...tool_xyz] as Vec3, [...tool_rpy] as Vec3),
    softLimits: soft_limits,
    limitsFile: limits_file === '' ? undefined : await loadLimits(limits_file),
  };
}

function makeArm(node: ArmNode, description: Description): Arm {
  const { name, base, tip, joints } = description.chain;
  const names = joints.map((joint) => joint.name);
  const locked = node.parameters.values.locked_joints;
  const unknown = locked.find((joint) => !names.includes(joint));
  if (unknown !== undefined) {
    const fault = `locked_joints has ${show(unknown)}, which is not a joint between ${base} and ${tip}.`;
    throw new InputError('locked_joints', `${fault} ${offerChoices(unknown, names)}`);
  }
  if (names.every((joint) => locked.includes(joint))) {
    throw new InputError(
      'locked_joints',
      'locked_joints has every joint of the arm. Leave at least one free.',
    );
  }
  const posture = node.parameters.values.rest_posture;
  if (posture.length > 0) readMotionValues('rest_posture', posture, description.chain, [...posture]);
  const arm = new Arm(description);
  for (const warning of arm.warnings) node.log.warn(warning);
  node.log.info(
    `${name}: ${names.length} joint${names.length === 1 ? '' : 's'} from ${base} to ${tip}; ${arm.family} (${arm.method}).`,
  );
  return arm;
}

function isRobot(text: string): boolean {
  try {
    readXml(text.trimStart());
    return text.includes('<joint');
  } catch {
    return false;
  }
}
