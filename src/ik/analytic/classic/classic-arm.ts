// The closed form of the two common layouts, for goals away from their singularities. The parallel axes keep the wrist
// centre's height along them, which gives two shoulder angles. With a spherical wrist, the elbow then places the centre
// and the wrist gives the orientation. With three parallel axes the orientation comes first: it fixes the sum of their
// turns, and so where the elbow must place the third.
//
// The classes of this folder are numeric kernels: they allocate nothing, and leave their results in fields.
import { column, frameAcross, type Frame } from '../../../math/frame.js';
import { noTurn, type Angle } from '../../../math/trig.js';
import { cross, dot, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Geometry } from '../../../model/axes.js';
import type { Candidates } from '../../problem/candidates.js';
import { AIM_SHARE, EXACT } from '../../request/request.js';
import { Carried, featureIn } from '../equation.js';
import { SAFETY } from '../step.js';
import { Bundle, Vector } from './bundle.js';
import { Elbow, type Bend } from './elbow.js';
import { nearestLayout, type ClassicLayout } from './layout.js';
import { Pivot } from './pivot.js';
import { Wrist, type Flip } from './wrist.js';

/** In arm lengths, a squared slope is at most this many times the distance that the goal is from a double root. */
const SQUARE_PER_GAP = 2;
/** However fine the tolerance, roots that this error could merge are too close. */
const LEAST_TOLERANCE = 1e-9;
/** With a larger bound on its error, in m and rad, every candidate would need polishing. */
const LARGEST_ERROR = AIM_SHARE * EXACT;

const NO_TURN = noTurn();

export class ClassicArm {
  /** Set before `find`: how far from the goal an answer may be, in arm lengths. */
  tolerance = 0.5;

  private readonly shoulderFrame: Frame;
  /** The wrist centre's frame, in the tool's. */
  private readonly xAxis: Carried;
  private readonly zAxis: Carried;
  private readonly centre: Carried;
  private readonly shoulder: Pivot;
  private readonly elbow: Elbow;
  private readonly wrist: Wrist;
  /** In the plane of the parallel joints: axis 2, and the way from axis 4 to the centre at home. */
  private readonly second = new Vector();
  private readonly hand = new Vector();
  /** -1 for an axis that points against axis 2. */
  private readonly thirdSense: number;
  private readonly fourthSense: number;

  private readonly inShoulder = new Bundle();
  private readonly inPlane = new Bundle();
  private readonly atFourth = new Vector();
  /** The squared slope below which two roots may be one, at a gain of 1. */
  private margin = 0.5;
  /** For the candidates. */
  private readonly error: number;
  private gain = 0.5;
  private spreadPerGain = 0.5;

  /**
   * `geometry` is in arm lengths from a point of the first axis, and `length` in m. Undefined unless the arm has one
   * of the layouts exactly.
   */
  static recognise(geometry: Geometry, length: number): ClassicArm | undefined {
    const layout = nearestLayout(geometry.axes);
    const scale = Math.max(1, length);
    if (!layout || layout.defect * scale > LARGEST_ERROR) return undefined;
    return new ClassicArm(geometry, layout, scale);
  }

  /** An error in arm lengths or rad is at most `scale` times as large in m or rad. */
  private constructor(
    { axes, home }: Geometry,
    private readonly layout: ClassicLayout,
    private readonly scale: number,
  ) {
    const { hasSphericalWrist, centre } = layout;
    const [first, second, third, fourth, fifth, sixth] = axes.map((axis) => axis.direction);
    const normal = cross(first, second);
    const plane = frameAcross(normal, second);
    const inPlane = (vector: Vec3): Vec3 => featureIn(plane, { vector, isPoint: true });
    const [atSecond, atThird, atFourth] = axes.slice(1, 4).map((axis) => inPlane(axis.point));
    const atCentre = inPlane(centre);
    const forearm = subtract(hasSphericalWrist ? atCentre : atFourth, atThird);

    this.shoulderFrame = frameAcross(normal, first);
    this.xAxis = new Carried(
      { vector: column(frameAcross(cross(fifth, sixth), sixth), 0), isPoint: false },
      home,
    );
    this.zAxis = new Carried({ vector: sixth, isPoint: false }, home);
    this.centre = new Carried({ vector: centre, isPoint: true }, home);
    this.shoulder = new Pivot(first, second, atCentre[2]);
    this.elbow = new Elbow(subtract(atThird, atSecond), forearm);
    this.wrist = new Wrist(plane, hasSphericalWrist ? fourth : second, fifth, sixth);
    [this.second.x, this.second.y] = atSecond;
    [this.hand.x, this.hand.y] = subtract(atCentre, atFourth);
    this.error = (layout.defect + this.wrist.defect) * scale;
    this.thirdSense = dot(second, third) < 0 ? -1 : 1;
    this.fourthSense = dot(second, fourth) < 0 ? -1 : 1;
  }

  /** Adds a candidate for every branch. False, with only some added, where two of them nearly merge. */
  find(target: Frame, out: Candidates): boolean {
    const { shoulder, inShoulder, inPlane } = this;
    this.margin = SAFETY * SQUARE_PER_GAP * Math.max(this.tolerance, LEAST_TOLERANCE);
    this.spreadPerGain = SAFETY * this.tolerance * this.scale;
    this.enter(this.xAxis, target, inShoulder.xAxis);
    this.enter(this.zAxis, target, inShoulder.zAxis);
    this.enter(this.centre, target, inShoulder.origin);
    shoulder.solve(inShoulder.origin, 2);
    let isClear = Math.abs(shoulder.square) >= this.margin;
    for (let i = 0; i < 2 && isClear && shoulder.square > 0; i++) {
      const root = shoulder.roots[i];
      root.findRadians();
      shoulder.carry(inShoulder.xAxis, root, inPlane.xAxis);
      shoulder.carry(inShoulder.zAxis, root, inPlane.zAxis);
      shoulder.carry(inShoulder.origin, root, inPlane.origin);
      inPlane.origin.x -= this.second.x;
      inPlane.origin.y -= this.second.y;
      isClear = this.layout.hasSphericalWrist
        ? this.placeThenOrient(root, out)
        : this.orientThenPlace(root, out);
    }
    return isClear;
  }

  /** Writes where the goal puts a feature, in the shoulder's frame. */
  private enter(feature: Carried, target: Frame, out: Vector): void {
    const m = this.shoulderFrame;
    feature.carry(target);
    const { x, y, z } = feature;
    out.x = m[0] * x + m[1] * y + m[2] * z;
    out.y = m[3] * x + m[4] * y + m[5] * z;
    out.z = m[6] * x + m[7] * y + m[8] * z;
  }

  private placeThenOrient(shoulder: Angle, out: Candidates): boolean {
    const { elbow, wrist, inPlane } = this;
    elbow.solve(inPlane.origin);
    if (!this.isSecondClear()) return false;
    for (let i = 0; i < 2 && elbow.square > 0; i++) {
      const bend = elbow.bends[i];
      wrist.solve(inPlane, bend.forearm);
      if (!this.isThirdClear()) return false;
      for (let k = 0; k < 2 && wrist.pivot.square > 0; k++) this.emit(shoulder, bend, wrist.flips[k], out);
    }
    return true;
  }

  private orientThenPlace(shoulder: Angle, out: Candidates): boolean {
    const { elbow, wrist, inPlane, hand, atFourth } = this;
    wrist.solve(inPlane, NO_TURN);
    if (!this.isSecondClear()) return false;
    for (let i = 0; i < 2 && wrist.pivot.square > 0; i++) {
      const flip = wrist.flips[i];
      const { cos, sin } = flip.first;
      atFourth.x = inPlane.origin.x - (cos * hand.x - sin * hand.y);
      atFourth.y = inPlane.origin.y - (sin * hand.x + cos * hand.y);
      elbow.solve(atFourth);
      if (!this.isThirdClear()) return false;
      for (let k = 0; k < 2 && elbow.square > 0; k++) this.emit(shoulder, elbow.bends[k], flip, out);
    }
    return true;
  }

  /** Whether the step after the shoulder has surely two roots or surely none, once that has magnified errors. */
  private isSecondClear(): boolean {
    const square = this.layout.hasSphericalWrist ? this.elbow.square : this.wrist.pivot.square;
    return square * square * this.shoulder.square >= this.margin * this.margin;
  }

  /** The same for the last step, with the two before it. Sets `gain`. */
  private isThirdClear(): boolean {
    const { shoulder, elbow, wrist } = this;
    const square = this.layout.hasSphericalWrist ? wrist.pivot.square : elbow.square;
    // The product of the three slopes is the Jacobian's determinant.
    const determinantSquare = shoulder.square * elbow.square * wrist.pivot.square;
    this.gain = 1 / Math.sqrt(Math.abs(determinantSquare));
    return square * determinantSquare >= this.margin * this.margin;
  }

  private emit(shoulder: Angle, { upperArm, forearm }: Bend, flip: Flip, out: Candidates): void {
    const { hasSphericalWrist } = this.layout;
    const candidate = out.add();
    const { values } = candidate;
    values[0] = shoulder.radians;
    values[1] = upperArm.radians;
    values[2] = this.thirdSense * (forearm.radians - upperArm.radians);
    values[3] = hasSphericalWrist
      ? flip.first.radians
      : this.fourthSense * (flip.first.radians - forearm.radians);
    values[4] = flip.middle.radians;
    values[5] = flip.last.radians;
    candidate.error = this.error;
    candidate.gain = this.gain;
    candidate.spread = this.gain * this.spreadPerGain;
    candidate.continuum = 0;
  }
}
