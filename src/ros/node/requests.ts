// The topics, services and action through which users ask for things.
import type { Commander } from '../../control/commander.js';
import { CODES } from '../../control/targets/status.js';
import { identityPose } from '../../math/pose.js';
import type { ActionGoal } from '../core/action.js';
import { reliable } from '../core/qos.js';
import { fromPose, toStamp } from '../wire/basics.js';
import { jointState, poseStamped, type JointState, type PoseStamped } from '../wire/messages.js';
import type { ArmNode } from './parameters.js';
import { measuredPose, toTarget } from './poses.js';
import { connectSequences, FEEDBACK_PERIOD } from './sequence-action.js';
import { connectStreams } from './streams.js';

interface Answer {
  success: boolean;
  code: number;
  message: string;
}

interface SolveIkRequest {
  target: PoseStamped;
  seed: JointState;
  all: boolean;
}

interface SolveIkResponse extends Answer {
  solutions: JointState[];
  complete: boolean;
}

type MoveGoal = ActionGoal<
  { target: PoseStamped; linear: boolean; velocity_scale: number; acceleration_scale: number },
  { progress: number; current_pose: PoseStamped },
  Answer
>;

export function connectRequests(node: ArmNode, commander: Commander): void {
  // Each queue holds one target: the newest wins, and there is never a backlog to work through.
  node.subscribe(poseStamped, '~/target_pose', reliable(1), (pose) =>
    commander.move({ target: toTarget(pose) }),
  );
  node.subscribe(poseStamped, '~/target_pose_linear', reliable(1), (pose) =>
    commander.move({ target: toTarget(pose), linear: true }),
  );
  node.subscribe(jointState, '~/target_joints', reliable(1), ({ header, name: names, position: positions }) =>
    commander.move({
      target: toTarget({ header, pose: fromPose(identityPose()) }),
      joints: { names, positions },
    }),
  );
  connectStreams(node, commander);

  node.serve('std_srvs/srv/Trigger', '~/stop', () => {
    commander.stop('Stopped by a call to ~/stop.');
    return { success: true, message: commander.isSettled ? 'There is no motion to stop.' : 'Braking.' };
  });
  node.serve('arm_ik/srv/SolveIk', '~/solve_ik', (request: SolveIkRequest) => solve(commander, request));
  node.serveAction('arm_ik/action/MoveToPose', '~/move_to_pose', (goal: MoveGoal) =>
    move(node, commander, goal),
  );
  connectSequences(node, commander);
}

function solve(commander: Commander, { target, seed, all }: SolveIkRequest): SolveIkResponse {
  const result = commander.solve({
    target: toTarget(target),
    seed: { names: seed.name, positions: Array.from(seed.position) },
    all,
  });
  if (!result.ok) {
    return {
      success: false,
      code: CODES.indexOf(result.code),
      message: result.message,
      solutions: [],
      complete: false,
    };
  }
  const header = { stamp: toStamp(commander.clock.now()), frame_id: '' };
  return {
    success: true,
    code: CODES.indexOf('REACHED'),
    message: result.message,
    solutions: result.solutions.map((position) => ({
      header,
      name: result.joints,
      position,
      velocity: [],
      effort: [],
    })),
    complete: result.complete,
  };
}

function move(node: ArmNode, commander: Commander, goal: MoveGoal): void {
  const {
    target,
    linear,
    velocity_scale: velocityScale,
    acceleration_scale: accelerationScale,
  } = goal.request;
  const sendFeedback = (progress: number): void => {
    const pose = measuredPose(commander);
    if (pose) goal.feedback({ progress, current_pose: pose });
  };
  const stopFeedback = node.every(FEEDBACK_PERIOD, () => sendFeedback(ticket.progress));
  const request = { target: toTarget(target), linear, velocityScale, accelerationScale };
  const ticket = commander.move(request, ({ code, message }) => {
    if (code === 'MOVING') return;
    stopFeedback();
    const success = code === 'REACHED';
    if (success) sendFeedback(1);
    // A goal counts as canceled only where its client asked for that.
    goal.finish(success ? 'succeeded' : 'canceled', { success, code: CODES.indexOf(code), message });
  });
  goal.onCancel(() => commander.cancel(ticket));
}
