// Three turns give an orientation. The middle one keeps the last axis's height along its own, which gives two angles
// for the first: the wrist and its flip. The middle one then turns the last axis into place, and the last angle is read
// from where the middle axis lies in the tool's frame.
import { frameAcross, inverse, product, type Frame } from '../../../math/frame.js';
import { Angle, findAllRadians } from '../../../math/trig.js';
import { cross, dot, type Vec3 } from '../../../math/vec3.js';
import { featureIn } from '../equation.js';
import { Bundle, Vector } from './bundle.js';
import { Pivot } from './pivot.js';
import { Pointer } from './pointer.js';

/** A wrist whose axes are at right angles to within this, in rad, has a flip that mirrors it exactly. */
const SQUARE = 1e-11;

export class Flip {
  readonly middle = new Angle();
  readonly last = new Angle();

  readonly angles: readonly Angle[];

  constructor(readonly first: Angle) {
    this.angles = [first, this.middle, this.last];
  }
}

export class Wrist {
  /** The first joint. */
  readonly pivot: Pivot;
  readonly flips: readonly Flip[];

  /** The most by which taking the wrist for square misplaces the tool, in rad and arm lengths. */
  readonly defect: number;

  private readonly isSquare: boolean;
  /** Twice the middle angle at which the wrist is straight. */
  private readonly mirror: number;
  private readonly firstFromPlane: Frame;
  private readonly lastAxis: Pointer;
  private readonly middleAxis: Pointer;
  private readonly inFirst = new Bundle();
  private readonly inMiddle = new Bundle();
  private readonly middleInTool = new Vector();

  /** Bundles come in the frame `plane`. Their z axis is `last`, and their x axis at home is along `middle` × `last`. */
  constructor(plane: Frame, first: Vec3, middle: Vec3, last: Vec3) {
    const normal = cross(first, middle);
    this.firstFromPlane = product(inverse(frameAcross(normal, first)), plane);
    this.pivot = new Pivot(first, middle, dot(middle, last));
    this.flips = Array.from(this.pivot.roots, (root) => new Flip(root));
    this.lastAxis = new Pointer(featureIn(frameAcross(normal, middle), { vector: last, isPoint: false }));
    // Seen from the tool, the middle axis turns backwards. Its mirror image, with x and y exchanged, turns forwards.
    const [x, y] = featureIn(frameAcross(cross(middle, last), last), { vector: middle, isPoint: false });
    this.middleAxis = new Pointer([y, x, 0]);
    const offSquare = Math.abs(dot(first, middle)) + Math.abs(dot(middle, last));
    this.isSquare = offSquare < SQUARE;
    this.defect = this.isSquare ? 4 * offSquare : 0;
    this.mirror = 2 * Math.atan2(dot(cross(last, first), middle), dot(last, first));
  }

  /** `turn` is how far the joints before the wrist have turned it about the plane's z. */
  solve(inPlane: Bundle, turn: Angle): void {
    const { pivot, inFirst, middleInTool } = this;
    const { xAxis, zAxis } = this.inMiddle;
    this.enter(inPlane.xAxis, turn, inFirst.xAxis);
    this.enter(inPlane.zAxis, turn, inFirst.zAxis);
    const count = this.isSquare ? 1 : 2;
    pivot.solve(inFirst.zAxis, count);
    for (let i = 0; i < count && pivot.square > 0; i++) {
      const flip = this.flips[i];
      pivot.carry(inFirst.xAxis, flip.first, xAxis);
      pivot.carry(inFirst.zAxis, flip.first, zAxis);
      this.lastAxis.read(zAxis, flip.middle);
      middleInTool.x = zAxis.x * xAxis.y - zAxis.y * xAxis.x;
      middleInTool.y = xAxis.z;
      this.middleAxis.read(middleInTool, flip.last);
      findAllRadians(flip.angles);
    }
    if (this.isSquare) this.mirrorFlip();
  }

  /** A square wrist's flip is half a turn on in its outer joints, and bent as far the other way. */
  private mirrorFlip(): void {
    const own = this.flips[0];
    const other = this.flips[1];
    other.first.cos = -own.first.cos;
    other.first.sin = -own.first.sin;
    other.first.radians = own.first.radians + Math.PI;
    other.middle.radians = this.mirror - own.middle.radians;
    other.last.radians = own.last.radians + Math.PI;
  }

  private enter({ x, y, z }: Vector, { cos, sin }: Angle, out: Vector): void {
    const m = this.firstFromPlane;
    const ahead = cos * x + sin * y;
    const aside = cos * y - sin * x;
    out.x = m[0] * ahead + m[3] * aside + m[6] * z;
    out.y = m[1] * ahead + m[4] * aside + m[7] * z;
    out.z = m[2] * ahead + m[5] * aside + m[8] * z;
  }
}
