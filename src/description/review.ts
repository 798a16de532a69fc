// What is odd in a description that nevertheless loads.
import { frameFromPose } from '../math/frame.js';
import type { Chain } from '../model/chain.js';
import { show } from '../model/input-error.js';
import { readDh, type Convention } from './dh/read-dh.js';
import type { DraftJoint } from './draft.js';
import { FileError, located } from './file-error.js';
import { topOfChain } from './ends/find-path.js';
import { LinkGraph, moves } from './link-graph.js';
import { isXml } from './parse-description.js';
import { tidyText } from './text/tidy-text.js';
import { readXml } from './text/xml.js';
import { readUrdf } from './urdf/read-urdf.js';
import { reviewUrdf } from './urdf/review-urdf.js';

/** In rad. A right angle that is missed by less than the first is exact enough; by more than the second, on purpose. */
const ROUNDED_ANGLE = { least: 1e-7, most: 5e-3 };

/** Remarks on the text that `chain` was read from, beyond its warnings. */
export function reviewDescription(
  text: string,
  chain: Chain,
  file?: string,
  convention?: Convention,
): string[] {
  const tidy = tidyText(text, file);
  const root = isXml(tidy) ? readXml(tidy, file) : undefined;
  const graph = new LinkGraph(root ? readUrdf(root) : readDh(tidy, file, convention));
  const path = graph.pathDown(topOfChain(graph, chain.base, chain.tip), chain.tip) ?? [];
  const offChain = graph.draft.joints.filter((joint) => !path.includes(joint));
  return [
    ...path.flatMap((joint) => [roundedAngle(joint), followerRange(joint, graph, chain)]),
    ...chain.joints.map(({ name, lower, upper }) =>
      lower > 0 || upper < 0
        ? located(
            graph.jointsNamed(name)[0],
            `Joint ${show(name)} cannot be at 0, where simulators start it.`,
          )
        : undefined,
    ),
    missingSpeedLimits(chain),
    ...new Set(offChain.map((joint) => faultOffChain(joint, graph))),
    ...(root ? reviewUrdf(root, graph, path) : []),
  ].filter((remark) => remark !== undefined);
}

function roundedAngle(joint: DraftJoint): string | undefined {
  // A rotation by right angles has only 0 and ±1 in its matrix, so a small entry is the amount missed.
  const entries = Array.from(frameFromPose(joint.origin).subarray(0, 9), Math.abs);
  const miss = Math.max(...entries.filter((entry) => entry < ROUNDED_ANGLE.most), 0);
  if (miss < ROUNDED_ANGLE.least) return undefined;
  const remark = `is ${miss.toPrecision(2)} rad off square: a rounded π/2, or a calibration. It is used as written.`;
  return located(joint, `Joint ${show(joint.name)} ${remark}`);
}

/** Fairino makes an FR3 too, but with six joints. */
function missingSpeedLimits({ name, joints }: Chain): string | undefined {
  const isFr3 = joints.some((joint) => /joint7$/.test(joint.name) && /fr3/i.test(`${name} ${joint.name}`));
  if (!isFr3 || joints.some((joint) => joint.positionBasedVelocity)) return undefined;
  return 'Warning: a Franka FR3 faults where a joint nears its limit too fast, and this description has no position_based_velocity_limits to plan by. Use a newer franka_description, or keep the scales low.';
}

function followerRange(joint: DraftJoint, graph: LinkGraph, chain: Chain): string | undefined {
  if (!joint.mimic || !moves(joint)) return undefined;
  const { leader, multiplier, offset } = graph.driveOf(joint);
  const driver = chain.joints.find(({ name }) => name === leader.name);
  const { lower = -Infinity, upper = Infinity } = joint.limits;
  const ends = driver ? [driver.lower, driver.upper].map((end) => multiplier * end + offset) : [];
  if (!ends.some((end) => end < lower || end > upper)) return undefined;
  const remark = `mimics ${show(leader.name)} beyond its own limits of ${lower} to ${upper}, which are ignored.`;
  return located(joint, `Joint ${show(joint.name)} ${remark}`);
}

function faultOffChain(joint: DraftJoint, graph: LinkGraph): string | undefined {
  const { lower = -Infinity, upper = Infinity } = joint.limits;
  const fault = graph.faultOf(joint) ?? joint.limitFaults.at(0) ?? mimicFault(joint, graph);
  if (fault) return located(fault, `Off the chain: ${fault.reason}`);
  if (lower <= upper) return undefined;
  return located(
    joint,
    `Off the chain: Joint ${show(joint.name)} has a lower limit ${lower} above its upper limit ${upper}.`,
  );
}

function mimicFault(joint: DraftJoint, graph: LinkGraph): FileError | undefined {
  try {
    graph.driveOf(joint);
    return undefined;
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}
