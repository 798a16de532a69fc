// The node's scene, from its parameters, through each description of the robot.
import type { Arm } from '../../../arm/arm.js';
import type { Scene } from '../../../collision/scene.js';
import type { Environment } from '../../../control/ports.js';
import { RobotView } from '../../../control/scene/robot-view.js';
import { SceneKeeper } from '../../../control/scene/scene-keeper.js';
import { goalOf, priorityOf } from '../../../control/targets/goal.js';
import { loadScene } from '../../../files/load-scene.js';
import { InputError } from '../../../model/input-error.js';
import { connectMoveIt, type MoveItSource } from '../moveit/connect.js';
import type { LoadedRobot } from '../moveit/kinematics.js';
import type { ArmNode } from '../parameters.js';
import { publishScene } from './displays.js';
import { updateScene, type UpdateRequest, type UpdateResponse } from './update-scene.js';

/** Changes that wait for a robot beyond this many are dropped, oldest first. */
const MOST_WAITING = 10_000;
/** How long a request waits for a robot: about the time that DDS takes to deliver a latched description. */
const ROBOT_PATIENCE_MS = 3000;

export class NodeScene implements MoveItSource {
  loaded: LoadedRobot | undefined;
  /** The latest, even while there is no robot, so that its obstacles outlive a bad description. */
  private keeper: SceneKeeper | undefined;
  private readonly waiting: ((keeper: SceneKeeper) => void)[] = [];
  private readonly show: (keeper: SceneKeeper) => void;

  constructor(
    private readonly node: ArmNode,
    private readonly environment: Pick<Environment, 'clock' | 'senses' | 'settings'>,
  ) {
    const { collisions, scene_file, moveit_services } = node.parameters.values;
    if (collisions === 'ignore' && scene_file !== '')
      node.log.warn('collisions is ignore, so scene_file is not used.');
    this.show = publishScene(node);
    node.serve('arm_ik/srv/UpdateScene', '~/update_scene', (request: UpdateRequest) => this.update(request));
    connectMoveIt(node, this, { services: moveit_services });
  }

  whenLoaded(change: (keeper: SceneKeeper) => void): void {
    if (this.loaded) change(this.loaded.keeper);
    else if (this.waiting.push(change) > MOST_WAITING) this.waiting.shift();
  }

  /** For when the robot's description is no longer valid. */
  unload(): void {
    this.loaded = undefined;
  }

  /** Reads the files for `arm`. The function that it gives puts that scene in use. */
  async load(arm: Arm): Promise<() => SceneKeeper> {
    const { collisions, srdf_file, scene_file, locked_joints: lockedJoints } = this.node.parameters.values;
    const loaded = collisions === 'ignore' ? undefined : await this.read(arm);
    const { srdf } = arm.description;
    return () => {
      const avoids =
        collisions === 'avoid' || (collisions === 'auto' && (srdf_file !== '' || scene_file !== ''));
      const robot = new RobotView(arm.description, this.environment);
      const keeper = (this.keeper = new SceneKeeper(loaded, robot, { avoids, previous: this.keeper }));
      const groups = srdf?.groups.length ? srdf.groups.map(({ name }) => name) : undefined;
      this.loaded = {
        arm,
        keeper,
        lockedJoints,
        groups,
        priority: priorityOf(this.environment.settings),
        goalOf: (pose) => {
          const resolved = goalOf({ stamp: 0, frame: '', pose }, robot.frames, this.environment.settings, 0);
          return resolved.ok ? resolved.goal : pose;
        },
      };
      this.announce(keeper);
      for (const change of this.waiting.splice(0)) change(keeper);
      return keeper;
    };
  }

  /** A client that starts with the node may call before the description has come, so a request waits a little for it. */
  private update(request: UpdateRequest): Promise<UpdateResponse> {
    return new Promise((resolve) => {
      let isLate = false;
      const timer = setTimeout(() => {
        isLate = true;
        resolve({
          success: false,
          message: "Nothing was changed. The node has no robot's description yet.",
          ids: [],
        });
      }, ROBOT_PATIENCE_MS).unref();
      this.whenLoaded((keeper) => {
        clearTimeout(timer);
        if (!isLate) resolve(updateScene(keeper, request));
      });
    });
  }

  /** Text says why there is no scene. */
  private async read(arm: Arm): Promise<Scene | string> {
    const { scene_file, packages, clearance, unchecked_links: unchecked } = this.node.parameters.values;
    try {
      return await loadScene(arm, { file: scene_file || undefined, packages, clearance, unchecked });
    } catch (error) {
      if (error instanceof InputError) return error.message.replace('as unchecked.', 'in unchecked_links.');
      throw error;
    }
  }

  /** Shows the scene after each change, and says once that it is avoided. */
  private announce(keeper: SceneKeeper): void {
    const { log } = this.node;
    if (!keeper.avoids && keeper.unloaded !== undefined) log.info(keeper.unloaded);
    let isAnnounced = false;
    let isDue = false;
    const update = (): void => {
      isDue = false;
      if (keeper === this.keeper) this.show(keeper);
      const { scene, avoids } = keeper;
      if (isAnnounced || !avoids || !scene) return;
      isAnnounced = true;
      for (const warning of scene.warnings) log.warn(warning);
      log.info(`Avoiding collisions, with a clearance of ${scene.clearance} m from obstacles.`);
    };
    // One message may bring many changes, and only the last state is worth drawing.
    keeper.onChange = () => {
      if (!isDue) setImmediate(this.node.guard.wrap('~/scene', update));
      isDue = true;
    };
    update();
  }
}
