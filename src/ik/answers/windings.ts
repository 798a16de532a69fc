import { TURN } from '../../math/angle.js';
import type { JointRequest } from '../request/joint-request.js';
import type { Solution } from '../types.js';

/** A joint with limits may go this many turns from the seed, which covers every common range. */
const LIMITED_TURNS = 2;
/** A joint without limits goes the short way round or the long way. */
const ENDLESS_TURNS = 1;

/** The `most` postures nearest the seed that whole turns of their joints make of these solutions, nearest first. */
export function listWindings(
  solutions: readonly Solution[],
  joints: readonly JointRequest[],
  most: number,
): Solution[] {
  let listed = solutions.map((solution) => ({
    solution,
    distance: joints.reduce((sum, joint, i) => sum + costOf(joint, solution.joints[i]), 0),
  }));
  // No winding is nearer than a solution's own, so what is not among the nearest now never will be.
  joints.forEach((joint, i) => {
    listed = listed
      .flatMap(({ solution, distance }) =>
        windingsOf(joint, solution.joints[i]).map((value) => ({
          solution: { ...solution, joints: solution.joints.map((own, k) => (k === i ? value : own)) },
          distance: distance + costOf(joint, value) - costOf(joint, solution.joints[i]),
        })),
      )
      .sort((a, b) => a.distance - b.distance)
      .slice(0, most);
  });
  return listed.map(({ solution }) => solution);
}

const costOf = ({ weight, seed }: JointRequest, value: number): number => weight * (value - seed) ** 2;

function windingsOf({ periodic, lower, upper, wanted }: JointRequest, value: number): number[] {
  if (!periodic) return [value];
  const furthest = TURN * (upper - lower < Infinity ? LIMITED_TURNS : ENDLESS_TURNS);
  const others = [-2, -1, 1, 2].map((turns) => value + turns * TURN);
  return [
    value,
    ...others.filter((other) => other >= lower && other <= upper && Math.abs(other - wanted) < furthest),
  ];
}
