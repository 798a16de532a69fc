// The arm drawn faintly: at the branches that are not taken, or along a detour.
import {
  CustomBlending,
  Group,
  MeshLambertMaterial,
  OneFactor,
  OneMinusSrcAlphaFactor,
  type Raycaster,
} from 'three';
import type { Solution } from '../../../ik/types.js';
import { angleBetween } from '../../../math/quat.js';
import { distance } from '../../../math/vec3.js';
import { linkFrames } from '../../frames.js';
import type { Session } from '../../session.js';
import { Figure } from './figure.js';
import type { Look } from './looks.js';

/** No six-joint arm has more branches. A redundant arm's list is longer, and only a few of those get a ghost. */
const MOST_BRANCHES = 16;
const FEW_GHOSTS = 6;
/** The shares of a detour's time at which it leaves a ghost. They crowd the middle, where it is fastest. */
const TRAIL = [0, 0.33, 0.5, 0.67];

/**
 * Blended, yet not marked transparent: that way it is drawn before the solid arm, which stays crisp where a dozen
 * ghosts would cloud it.
 */
const faintMaterial = () =>
  new MeshLambertMaterial({
    color: '#6b8fc9',
    opacity: 0.11,
    depthWrite: false,
    blending: CustomBlending,
    blendSrcAlpha: OneFactor,
    blendDstAlpha: OneMinusSrcAlphaFactor,
  });

/** Pushed back a little, so that a link that two branches share stays the solid arm's. */
const strongMaterial = () =>
  new MeshLambertMaterial({
    color: '#3b82f6',
    opacity: 0.6,
    transparent: true,
    depthWrite: false,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 4,
  });

/** The parts of `look` that the arm's joints move: a ghost has no need of the base or of a second arm. */
function movingParts({ arm, joints }: Session, look: Look): Look {
  const here = linkFrames(arm.description, joints);
  const there = linkFrames(
    arm.description,
    joints.map((value, i) => value + 1 / (i + 2)),
  );
  const moves = (frame: string) => {
    const [a, b] = [here.get(frame), there.get(frame)];
    return a && b && distance(a.position, b.position) + angleBetween(a.orientation, b.orientation) > 1e-9;
  };
  return look.filter(([frame]) => moves(frame));
}

export class Ghosts {
  readonly root = new Group();
  private readonly faint = faintMaterial();
  private readonly strong = strongMaterial();
  private readonly look: Look;
  private readonly figures: Figure[] = [];
  private shown: Solution[] = [];

  constructor(
    private readonly session: Session,
    look: Look,
  ) {
    this.look = movingParts(session, look);
  }

  /** Without `showAll`, only the branch that is pointed at in the list has a ghost. */
  update(showAll: boolean): void {
    const { branches, listing, motion, previewed } = this.session;
    const detour = motion?.direct && motion.trajectory;
    const isUnderWay = motion !== undefined && motion.time < motion.trajectory.duration;
    const stride = branches.length > MOST_BRANCHES ? Math.ceil(branches.length / FEW_GHOSTS) : 1;
    const isWanted = (branch: Solution, i: number) =>
      branch === previewed || (showAll && !isUnderWay && !detour && i % stride === 0);
    this.shown =
      listing === 'stale'
        ? []
        : branches.filter((branch, i) => isWanted(branch, i) && !this.session.isTaken(branch));
    const trail = showAll && detour ? TRAIL.map((share) => detour.at(share * detour.duration).positions) : [];
    this.root.clear();
    [...this.shown.map(({ joints }) => joints), ...trail].forEach((joints, i) => {
      const figure = (this.figures[i] ??= new Figure(this.session, this.look));
      figure.pose(joints).paint(joints === previewed?.joints ? this.strong : this.faint);
      this.root.add(figure.root);
    });
  }

  /** The branch whose ghost the ray meets first. */
  pick(ray: Raycaster): Solution | undefined {
    const distances = this.shown.map((_, i) => this.figures[i].distanceAlong(ray));
    const nearest = Math.min(...distances);
    const margin = 1e-4 * this.session.size;
    // Where several share the link that was hit, the one with the least travel is meant.
    const hit = this.shown.filter((_, i) => distances[i] < nearest + margin);
    const travel = ({ joints }: Solution) => Math.hypot(...joints.map((q, i) => q - this.session.joints[i]));
    return hit.sort((a, b) => travel(a) - travel(b)).at(0);
  }
}
