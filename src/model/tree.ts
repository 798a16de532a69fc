// Forward kinematics of a whole tree of frames: the robot's links, and whatever else hangs on them.
import { compose, identityPose, invert, type Pose } from '../math/pose.js';
import type { Chain } from './chain.js';
import { jointPose, type JointValues, type Robot, type RobotJoint } from './robot.js';

/** How a frame hangs on its parent. `Reason` is text that says why the pose is not known. */
export interface Edge<Reason extends string = never> {
  readonly parent: string;
  /** parentFromChild. It is asked for only if the way between two frames takes this edge. */
  pose(): Pose | Reason;
}

/**
 * Gives a function from a frame to baseFromFrame, which is undefined for a frame that is not connected to the base.
 * The base may be anywhere in the tree. Each edge's pose is computed once.
 */
export function frameLocator<Reason extends string = never>(
  base: string,
  edgeAbove: (frame: string) => Edge<Reason> | undefined,
): (frame: string) => Pose | Reason | undefined {
  // Turning the edges above the base round makes the base the root.
  const turned = new Map<string, Edge<Reason>>();
  for (let child = base, edge = edgeAbove(base); edge; child = edge.parent, edge = edgeAbove(child)) {
    if (edge.parent === base || turned.has(edge.parent)) break;
    turned.set(edge.parent, turnRound(edge, child));
  }

  const placed = new Map([[base, identityPose()]]);
  return (frame) => {
    const way = new Map<string, Edge<Reason>>();
    let reached = frame;
    let baseFromFrame = placed.get(reached);
    while (!baseFromFrame) {
      const edge = turned.get(reached) ?? edgeAbove(reached);
      if (!edge || way.has(reached)) return undefined;
      way.set(reached, edge);
      reached = edge.parent;
      baseFromFrame = placed.get(reached);
    }
    for (const [child, edge] of [...way].reverse()) {
      const parentFromChild = edge.pose();
      if (typeof parentFromChild === 'string') return parentFromChild;
      baseFromFrame = compose(baseFromFrame, parentFromChild);
      placed.set(child, baseFromFrame);
    }
    return baseFromFrame;
  };
}

function turnRound<Reason extends string>(edge: Edge<Reason>, child: string): Edge<Reason> {
  return {
    parent: child,
    pose() {
      const parentFromChild = edge.pose();
      return typeof parentFromChild === 'string' ? parentFromChild : invert(parentFromChild);
    },
  };
}

/** Where a joint is taken to be when nothing says otherwise: at 0, or at the nearest limit. */
const restValue = ({ limits }: RobotJoint): number =>
  Math.min(Math.max(0, limits.lower ?? -Infinity), limits.upper ?? Infinity);

/** Every joint's value: the chain's from `q`, and the others' from `offChain`, or else at rest. */
export function postureValues(
  { robot, chain }: { robot: Robot; chain: Chain },
  q: ArrayLike<number>,
  offChain: Iterable<readonly [string, number]> = [],
): JointValues {
  const values = new Map([
    ...robot.joints.map((joint) => [joint.name, restValue(joint)] as const),
    ...offChain,
    ...chain.joints.map((joint, i) => [joint.name, q[i]] as const),
  ]);
  return (name) => values.get(name);
}

/** baseFromLink for each link that is connected to `base`. A joint with no known value stays at its origin. */
export function linkPoses(robot: Robot, base: string, values: JointValues): Map<string, Pose> {
  const edges = new Map<string, Edge>(
    robot.joints.map((joint) => [
      joint.child,
      { parent: joint.parent, pose: () => jointPose(joint, values) ?? joint.origin },
    ]),
  );
  const locate = frameLocator(base, (link) => edges.get(link));
  const poses = new Map<string, Pose>();
  for (const link of robot.links) {
    const pose = locate(link);
    if (pose) poses.set(link, pose);
  }
  return poses;
}

/** `link` and every link that is fixed to it: one rigid body. */
export function linksFixedTo(robot: Robot, link: string): Set<string> {
  const fixed = robot.joints.filter((joint) => joint.type === 'fixed');
  const links = new Set([link]);
  // A Set's iterator also visits what is added on the way.
  for (const each of links) {
    for (const { parent, child } of fixed)
      if (parent === each || child === each) links.add(parent).add(child);
  }
  return links;
}
