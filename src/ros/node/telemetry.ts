import type { Arm } from '../../arm/arm.js';
import type { Commander } from '../../control/commander.js';
import { frameName } from '../../control/sensing/transforms.js';
import type { Settings } from '../../control/settings.js';
import { rounded } from '../../control/words.js';
import { latched, reliable } from '../core/qos.js';
import { fromPose, toStamp } from '../wire/basics.js';
import { poseStamped, tfMessage } from '../wire/messages.js';
import type { ArmNode } from './parameters.js';
import { measuredPose } from './poses.js';
import type { Reporter } from './reporter.js';

/** In Hz. */
const FASTEST_POSE_RATE = 50;
const DIAGNOSTICS_PERIOD = 1;
/** The levels of diagnostic_msgs/DiagnosticStatus. */
const LEVEL = { ok: 0, warn: 1, error: 2 };

export function publishCurrentPose(node: ArmNode, commander: Commander): void {
  const poses = node.publisher(poseStamped, '~/current_pose', reliable(10));
  node.every(1 / Math.min(node.parameters.values.rate, FASTEST_POSE_RATE), () => {
    const pose = poses.subscriberCount > 0 && measuredPose(commander);
    if (pose) poses.publish(pose);
  });
}

/** Returns the function that hangs the tool's frame on an arm's tip link, for tf's other users. */
export function publishToolFrame(node: ArmNode, { tool, framePrefix }: Settings): (arm: Arm) => void {
  if (!tool || !node.hasType(tfMessage.type)) return () => {};
  const transforms = node.publisher(tfMessage, '/tf_static', latched());
  const { position: translation, orientation: rotation } = fromPose(tool.pose);
  return ({ tip }) => {
    const header = { stamp: toStamp(node.clock.now()), frame_id: frameName(framePrefix + tip) };
    transforms.publish({
      transforms: [{ header, child_frame_id: tool.frame, transform: { translation, rotation } }],
    });
  };
}

export function publishDiagnostics(node: ArmNode, commander: Commander, reporter: Reporter): void {
  const diagnostics = node.publisher('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics', reliable(10));
  node.every(DIAGNOSTICS_PERIOD, () => {
    if (diagnostics.subscriberCount === 0) return;
    const values = Object.entries(details(commander, reporter))
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ key, value: typeof value === 'number' ? rounded(value) : String(value) }));
    const hardware_id = commander.arm?.description.chain.name ?? '';
    diagnostics.publish({
      header: { stamp: toStamp(node.clock.now()), frame_id: '' },
      status: [
        { ...summary(commander, reporter), name: `${node.fullName.slice(1)}: state`, hardware_id, values },
      ],
    });
  });
}

function summary(
  { unready, ticket, isSettled }: Commander,
  { latest }: Reporter,
): { level: number; message: string } {
  if (unready) return { level: LEVEL.warn, message: unready.message };
  if (ticket) return { level: LEVEL.ok, message: 'Moving.' };
  if (latest?.code === 'NOT_FOLLOWING') return { level: LEVEL.error, message: latest.message };
  return { level: LEVEL.ok, message: isSettled ? 'Ready.' : 'Stopping.' };
}

function details(
  { context, clock, settings, senses, state, controllerSpeed }: Commander,
  { latest }: Reporter,
): Record<string, string | number | boolean | undefined> {
  const now = clock.now();
  const chain = context?.arm.description.chain;
  const isMeasured = context?.measured.isFresh(now);
  return {
    chain: chain && `${chain.base} to ${chain.tip}`,
    solver: context && `${context.arm.family} (${context.arm.method})`,
    commands: settings.topics.commands,
    executor: state,
    'controller state': senses.references(now) !== undefined,
    'controller speed': controllerSpeed,
    'joint state age (s)':
      context && Math.max(...context.space.names.map((name) => senses.joints.age(name, now))),
    'clock offset (s)': senses.armClock.offset,
    singular: isMeasured ? context?.arm.singularity(context.measured.positions).singular : undefined,
    'last status': latest && `${latest.code} (target ${latest.id})`,
  };
}
