import { MOST_JOINTS } from '../caps.js';
import type { Draft } from '../draft.js';
import { FileError } from '../file-error.js';
import { childrenNamed, type Element } from '../text/xml.js';
import { readJoint } from './read-joint.js';
import { misspeltFor } from './spelling.js';
import { checkIsExpanded } from './unexpanded-xacro.js';

/** What other robot formats are called, by their root element. */
const OTHER_FORMATS = new Map([
  ['sdf', "an SDF file, Gazebo's format"],
  ['mujoco', "an MJCF file, MuJoCo's format"],
  ['collada', 'a COLLADA file'],
  ['launch', 'a launch file'],
  ['package', "a package's manifest"],
  ['html', 'a web page (download the raw file instead)'],
]);
const SRDF_ELEMENTS = ['group', 'group_state', 'disable_collisions', 'virtual_joint', 'end_effector'];

/** Only the direct children of `<robot>` are links and joints: `<transmission>` and others have their own. */
export function readUrdf(root: Element): Draft {
  checkIsUrdf(root);
  const links = childrenNamed(root, 'link');
  // A misspelt <joint> is read too, so that it is a fault on the chain and not a gap in it.
  const joints = root.children.filter(
    (child) =>
      child.name === 'joint' ||
      (misspeltFor(child.name, ['joint']) && childrenNamed(child, 'child').length > 0),
  );
  if (Math.max(links.length, joints.length) > MOST_JOINTS) {
    throw new FileError(root, 'robot', `The robot has more than ${MOST_JOINTS} links or joints.`);
  }
  return {
    file: root.file,
    name: root.attributes.name ?? 'robot',
    links: links.map(({ file, line, attributes }) => ({ file, line, name: attributes.name ?? '' })),
    joints: joints.map(readJoint),
    warnings: [],
  };
}

function checkIsUrdf(root: Element): void {
  const refuse = (reason: string, at = root): FileError => new FileError(at, 'robot', reason);
  if (root.name !== 'robot') {
    const format = OTHER_FORMATS.get(root.name.toLowerCase());
    throw refuse(
      format
        ? `This is ${format}, not a URDF. Give the robot's URDF or xacro file, or a DH table.`
        : `The root element is <${root.name}>, but a URDF's is <robot>.`,
    );
  }
  const inJoints = childrenNamed(root, 'joint').flatMap((joint) => [joint, ...joint.children]);
  checkIsExpanded(root, 'URDF', [...childrenNamed(root, 'link'), ...inJoints]);
  if (childrenNamed(root, 'link').length > 0) return;
  throw refuse(
    root.children.some(({ name }) => SRDF_ELEMENTS.includes(name))
      ? "This is an SRDF file, MoveIt's list of groups, which has no geometry. Give the robot's URDF or xacro file."
      : 'The robot has no <link>.',
  );
}
