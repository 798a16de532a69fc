// Remarks that need the URDF's own elements, which the chain has no use for.
import { show } from '../../model/input-error.js';
import type { DraftJoint } from '../draft.js';
import { located } from '../file-error.js';
import { moves, type LinkGraph } from '../link-graph.js';
import { childrenNamed, type Element } from '../text/xml.js';

/** An axis typed to three digits is this near unit length. */
const AXIS_SLACK = 2e-3;

/** `path` is the chain's joints, fixed ones too. */
export function reviewUrdf(root: Element, graph: LinkGraph, path: readonly DraftJoint[]): string[] {
  const named = (kind: string, name: string): Element | undefined =>
    childrenNamed(root, kind).find(({ attributes }) => attributes.name === name);
  const attribute = (joint: DraftJoint, element: string, name: string): string | undefined =>
    named('joint', joint.name)?.children.find((child) => child.name === element)?.attributes[name];
  const moving = path.filter(moves);
  const remarks: string[] = [];

  for (const joint of moving) {
    const remark = (text: string): number =>
      remarks.push(located(joint, `Joint ${show(joint.name)} ${text}`));
    const axis = attribute(joint, 'axis', 'xyz');
    if (
      axis !== undefined &&
      Math.abs(Math.hypot(...axis.trim().split(/\s+/).map(Number)) - 1) > AXIS_SLACK
    ) {
      remark(`has the axis ${show(axis)}, which is not of unit length. It is normalised.`);
    }
    const [lower, upper] = ['lower', 'upper'].map((bound) => Number(attribute(joint, 'limit', bound)));
    if (joint.type === 'continuous' && lower < upper) {
      remark(
        `is continuous, so its limits of ${lower} to ${upper} are ignored. Make it revolute to keep them.`,
      );
    }
  }

  const gazebo = (subjects: readonly string[], text: string): void => {
    if (subjects.length > 0)
      remarks.push(located({ file: root.file }, `In Gazebo, ${text}: ${subjects.join(', ')}.`));
  };
  const zeroIn = (name: string): string[] =>
    moving.filter((joint) => Number(attribute(joint, 'limit', name)) === 0).map((joint) => joint.name);
  const isFixed = (joint: DraftJoint): boolean => joint.type === 'fixed';
  /** Gazebo lumps links that are fixed together, so any of them may hold the mass. */
  const hasMass = (top: string): boolean =>
    [top, ...graph.jointsBelow(top, isFixed).map((joint) => joint.child)].some((link) => {
      const inertial = named('link', link)?.children.find((child) => child.name === 'inertial');
      return Number(inertial && childrenNamed(inertial, 'mass').at(0)?.attributes.value) > 0;
    });
  const base = graph.fixedAbove(moving[0].parent).at(-1) ?? moving[0].parent;
  const bodies = [base, ...moving.map((joint) => joint.child)];
  gazebo(
    graph.hasLink('world') ? [] : graph.roots().filter((link) => graph.jointsFrom(link).length > 0),
    'the arm will fall over, since there is no link called world to fix the root link to',
  );
  gazebo(
    bodies.filter((link) => !hasMass(link)).map((link) => (link === base ? moving[0].parent : link)),
    'there will be no model, since these links have no <inertial> mass',
  );
  gazebo(zeroIn('effort'), 'the arm will collapse, since these joints have an effort limit of 0');
  gazebo(zeroIn('velocity'), 'the arm will freeze, since these joints have a velocity limit of 0');
  return remarks;
}
