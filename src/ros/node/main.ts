// The arm_ik node: joins the control layer to ROS.
import { Commander } from '../../control/commander.js';
import { tickPeriod } from '../../control/settings.js';
import { steadySeconds } from '../core/steady.js';
import { runRosProgram } from '../core/run-program.js';
import { ControllerPort } from './controller-port.js';
import { MarkerServer } from './marker-server.js';
import { PARAMETERS, settingsOf } from './parameters.js';
import { Reporter } from './reporter.js';
import { connectRequests } from './requests.js';
import { connectRobot, DESCRIPTION_TOPIC } from './robot-source.js';
import { publishPlannedPath } from './scene/displays.js';
import { NodeScene } from './scene/node-scene.js';
import { connectJointStates, connectTransforms, JOINT_STATES_TOPIC } from './sensors.js';
import { publishCurrentPose, publishDiagnostics } from './telemetry.js';
import { WorkerPlanner } from './worker-planner.js';

await runRosProgram({ name: 'arm_ik', parameters: PARAMETERS }, async (node) => {
  const port = new ControllerPort(node);
  const reporter = new Reporter(node);
  const settings = settingsOf(node, {
    description: node.resolve(DESCRIPTION_TOPIC),
    jointStates: node.resolve(JOINT_STATES_TOPIC),
    get commands() {
      return port.topic;
    },
  });
  const clock = { now: () => node.clock.now(), steady: steadySeconds };
  const planner = new WorkerPlanner(node);
  const commander = new Commander({ clock, commands: port, reports: reporter, planner, settings });
  port.onReference = (reference, isLive) => commander.onReference(reference, isLive);
  port.joints = () => commander.context?.space.names.filter((name) => !settings.lockedJoints.includes(name));
  reporter.baseFrame = () => commander.baseFrame ?? '';
  reporter.planned = publishPlannedPath(node, commander);

  // Subscriptions are served in this order, so a target is judged by the states that came with it.
  await connectRobot(node, commander, new NodeScene(node, commander));
  connectJointStates(node, commander);
  connectTransforms(node, commander);
  connectRequests(node, commander);
  publishCurrentPose(node, commander);
  publishDiagnostics(node, commander, reporter);
  const marker = node.parameters.values.marker ? new MarkerServer(node, commander) : undefined;

  let whenSettled: (() => void) | undefined;
  node.every(tickPeriod(settings), () => {
    commander.tick();
    marker?.tick();
    // A simulated clock must be read before the states that it stamps.
    node.states.batch(commander.canStatesWait && !node.clock.simulated);
    if (commander.isSettled) whenSettled?.();
  });
  node.onShutdown(() => {
    commander.close();
    return commander.isSettled || new Promise<void>((resolve) => (whenSettled = resolve));
  });
});
