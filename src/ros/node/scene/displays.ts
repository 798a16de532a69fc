// What RViz shows beside the robot: the obstacles, and the tool's way through the latest plan.
import type { Arm } from '../../../arm/arm.js';
import type { Obstacle } from '../../../collision/obstacle.js';
import type { Commander } from '../../../control/commander.js';
import type { SceneKeeper } from '../../../control/scene/scene-keeper.js';
import { compose, identityPose, type Pose } from '../../../math/pose.js';
import type { Trajectory } from '../../../motion/trajectory.js';
import type { Endpoints } from '../../core/endpoints.js';
import { latched } from '../../core/qos.js';
import { fromPose, toStamp } from '../../wire/basics.js';
import { markerArray, path, type Marker } from '../../wire/displays.js';

/** visualization_msgs/Marker's types and actions. */
const TYPE = { box: 1, sphere: 2, cylinder: 3, triangles: 11 };
const ACTION = { add: 0, deleteAll: 3 };
const STANDING: Marker['color'] = [0.35, 0.55, 0.75, 0.8];
const ATTACHED: Marker['color'] = [0.6, 0.3, 0.7, 0.9];
/** A plane is drawn as a slab of this size, in m, just below it. */
const SLAB = [4, 4, 0.002] as const;

/** A path has a pose for each of these seconds of the motion, up to MOST_PATH_POSES. */
const PATH_STEP = 0.02;
const MOST_PATH_POSES = 250;
/** A path is drawn this long after its plan, so that the trajectory and the status go out first. */
const DRAWING_DELAY_MS = 5;

/** Returns the function that shows a scene, in place of the one before. */
export function publishScene(node: Endpoints): (keeper: SceneKeeper) => void {
  const markers = node.publisher(markerArray, '~/scene', latched());
  return ({ scene, robot }) => {
    const { frames, description } = robot;
    const marker = (ns: string, link: string, pose: Pose, look: Partial<Marker>): Marker => ({
      // A zero stamp has RViz use the latest transforms.
      header: { stamp: toStamp(0), frame_id: frames.frameOf(link) },
      ns,
      type: 0,
      action: ACTION.add,
      pose: fromPose(pose),
      scale: [1, 1, 1],
      color: STANDING,
      points: [],
      ...look,
    });
    const shown = (scene?.obstacles ?? []).map(({ id, shape, pose, link, anchor }) => {
      const sunk: Pose = { ...identityPose(), position: [0, 0, shape.type === 'plane' ? -SLAB[2] / 2 : 0] };
      const look = { ...geometryOf(shape), color: link === undefined ? STANDING : ATTACHED };
      return marker(
        id,
        link ?? anchor?.link ?? description.chain.base,
        compose(anchor?.pose ?? pose, sunk),
        look,
      );
    });
    markers.publish({
      markers: [marker('', description.chain.base, identityPose(), { action: ACTION.deleteAll }), ...shown],
    });
  };
}

function geometryOf(shape: Obstacle['shape']): Partial<Marker> {
  switch (shape.type) {
    case 'box':
      return { type: TYPE.box, scale: shape.size };
    case 'plane':
      return { type: TYPE.box, scale: SLAB };
    case 'sphere':
      return { type: TYPE.sphere, scale: [2 * shape.radius, 2 * shape.radius, 2 * shape.radius] };
    case 'cylinder':
      return { type: TYPE.cylinder, scale: [2 * shape.radius, 2 * shape.radius, shape.length] };
    case 'mesh': {
      const { vertices, triangles } = shape;
      const points = new Float64Array(3 * triangles.length);
      for (let i = 0; i < points.length; i++)
        points[i] = vertices[3 * triangles[Math.floor(i / 3)] + (i % 3)];
      return { type: TYPE.triangles, points };
    }
  }
}

/** Returns the function that shows a plan that has just been sent. Of a burst of plans, only the last is drawn. */
export function publishPlannedPath(node: Endpoints, commander: Commander): (plan: Trajectory) => void {
  const paths = node.publisher(path, '~/planned_path', latched());
  const draw = node.guard.wrap('~/planned_path', ({ plan, arm }: { plan: Trajectory; arm: Arm }) => {
    const now = commander.clock.now();
    const steps = Math.min(MOST_PATH_POSES - 1, Math.max(1, Math.ceil(plan.duration / PATH_STEP)));
    const poses = Array.from({ length: steps + 1 }, (_, i) => {
      const time = (plan.duration * i) / steps;
      return {
        header: { stamp: toStamp(now + time), frame_id: commander.baseFrame ?? '' },
        pose: fromPose(arm.forward(plan.at(time).positions)),
      };
    });
    paths.publish({ header: poses[0].header, poses });
  });
  let timer: NodeJS.Timeout | undefined;
  return (plan) => {
    const { arm } = commander;
    clearTimeout(timer);
    if (arm) timer = setTimeout(draw, DRAWING_DELAY_MS, { plan, arm });
  };
}
