// A scene file, in YAML or JSON: the obstacles of a cell, what the arm holds, and which bodies may touch.
import { poseFromXyzRpy, type Pose } from '../math/pose.js';
import type { Quat } from '../math/quat.js';
import { rounded } from '../math/round.js';
import type { Vec3 } from '../math/vec3.js';
import { offerChoices, show } from '../model/input-error.js';
import type { Robot } from '../model/robot.js';
import type { Primitive } from '../model/shapes.js';
import type { Description } from './description.js';
import { DhNumbers, type Role } from './dh/dh-numbers.js';
import { FileError, type Place } from './file-error.js';
import { LONGEST_LINK } from './plausible.js';
import type { MeshLibrary } from './shapes/mesh-library.js';
import { extentOf } from './shapes/read-mesh.js';
import { tidyText } from './text/tidy-text.js';
import { quantityOf } from './text/yaml-number.js';
import { entriesOf, fieldsOf, isBlank, itemsOf, readYaml, textOf, type Value } from './text/yaml.js';

const FILE_KEYS = ['length_unit', 'angle_unit', 'obstacles', 'attached', 'allow', 'joints'] as const;
/** The keys that give each type of obstacle its shape. */
const SHAPE_KEYS = {
  box: ['size'],
  sphere: ['radius'],
  cylinder: ['radius', 'length'],
  plane: [],
  mesh: ['file', 'scale', 'vertices', 'triangles'],
} as const;
const ANY_SHAPE_KEYS = [...new Set(Object.values(SHAPE_KEYS).flat())];
const OBSTACLE_KEYS = ['id', 'type', ...ANY_SHAPE_KEYS, 'position', 'rpy', 'orientation', 'frame'] as const;
const ATTACHMENT_KEYS = ['link', 'touch', 'at'] as const;

type ObstacleFields = Partial<Record<(typeof OBSTACLE_KEYS)[number], Value>>;

type ObstacleShape =
  | Primitive
  | { readonly type: 'plane' }
  | { readonly type: 'mesh'; readonly vertices: ArrayLike<number>; readonly triangles: ArrayLike<number> };

interface FileObstacle {
  readonly place: Place;
  /** As `scene.add` takes it. */
  readonly spec: ObstacleShape & Pose & { readonly id: string; readonly frame: string };
  /** `at` is the posture in which the link takes hold of it. */
  attachment?: Place & { readonly link: string; readonly touch: string[]; readonly at?: number[] };
}

/** In metres and radians. Its names have not been matched to the robot's links. */
export interface SceneFile {
  readonly obstacles: readonly FileObstacle[];
  readonly allowed: readonly (Place & { readonly pair: string[] })[];
  /** The values of joints off the chain. */
  readonly joints: readonly (Place & { readonly name: string; readonly value: number })[];
  readonly warnings: readonly string[];
}

export function parseSceneFile(
  text: string,
  file: string | undefined,
  description: Description,
  meshes: MeshLibrary,
): SceneFile {
  const fields = fieldsOf(readYaml(tidyText(text, file), file), 'The scene file', FILE_KEYS);
  const warnings: string[] = [];
  const numbers = new DhNumbers(fields.angle_unit, fields.length_unit, warnings);
  const reader = new SceneReader(numbers, description, meshes);
  for (const item of listOf(fields.obstacles, 'obstacles'))
    reader.add(item, fieldsOf(item, 'An obstacle', OBSTACLE_KEYS));
  for (const item of listOf(fields.attached, 'attached')) reader.attach(item);
  const allowed = listOf(fields.allow, 'allow').map((item) => {
    const pair = itemsOf(item, 'Each entry of allow').map((name) => textOf(name, 'A name in allow'));
    if (pair.length === 2) return { ...placeOf(item), pair };
    throw new FileError(item, 'allow', `Each entry of allow must be two names, but this has ${pair.length}.`);
  });
  const joints = (isGiven(fields.joints) ? entriesOf(fields.joints, 'joints') : []).map(({ key, value }) => ({
    ...placeOf(value),
    name: key,
    value: numbers.read(value, key, roleOf(description.robot, key)),
  }));
  numbers.checkUnits();
  return { obstacles: [...reader.obstacles.values()], allowed, joints, warnings };
}

const isGiven = (value: Value | undefined): value is Value => value !== undefined && !isBlank(value);
const listOf = (value: Value | undefined, what: string): readonly Value[] =>
  isGiven(value) ? itemsOf(value, what) : [];
const placeOf = ({ file, line }: Place): Place => ({ file, line });
const roleOf = ({ joints }: Robot, name: string): Role =>
  joints.some((joint) => joint.name === name && joint.type === 'prismatic') ? 'length' : 'jointAngle';

/** `count` values, as a list or, as a URDF has them, with spaces between. */
function tupleOf(value: Value, what: string, count: number): readonly Value[] {
  const items =
    value.kind === 'text'
      ? value.text.split(/\s+/).map((text) => ({ ...value, text }))
      : itemsOf(value, what);
  if (items.length === count) return items;
  throw new FileError(value, what, `${what} must be ${count} numbers, but has ${items.length}.`);
}

/** A mesh's list, flat or in rows of three. */
const flatten = (value: Value, what: string): Value[] =>
  itemsOf(value, what).flatMap((item) =>
    item.kind === 'list' ? tupleOf(item, `Each row of ${what}`, 3) : item,
  );

function plainNumber(value: Value, what: string): number {
  const quantity = quantityOf(value, what);
  if (!quantity.unit) return quantity.value;
  throw new FileError(value, what, `${what} must be a number with no unit.`);
}

class SceneReader {
  /** By id. */
  readonly obstacles = new Map<string, FileObstacle>();

  constructor(
    private readonly numbers: DhNumbers,
    private readonly description: Description,
    private readonly meshes: MeshLibrary,
  ) {}

  add(item: Value, fields: ObstacleFields, defaultFrame = this.description.chain.base): FileObstacle {
    const id = textOf(required(item, 'An obstacle', 'id', fields.id), 'id');
    const name = `obstacle ${show(id)}`;
    const earlier = this.obstacles.get(id)?.place;
    if (earlier)
      throw new FileError(item, 'id', `The id ${show(id)} is already used on line ${earlier.line}.`);
    const frame = isGiven(fields.frame) ? textOf(fields.frame, `frame of ${name}`) : defaultFrame;
    const spec = { id, ...this.shape(item, fields, name), ...this.pose(fields, name), frame };
    const obstacle = { place: placeOf(item), spec };
    this.obstacles.set(id, obstacle);
    return obstacle;
  }

  /** An entry of `attached` is a whole obstacle, placed in its link, or only the id of one from `obstacles`. */
  attach(item: Value): void {
    const subject = 'An attached object';
    const {
      link: given,
      touch,
      at,
      ...fields
    } = fieldsOf(item, subject, [...OBSTACLE_KEYS, ...ATTACHMENT_KEYS]);
    const link = textOf(required(item, subject, 'link', given), 'link');
    const id = textOf(required(item, subject, 'id', fields.id), 'id');
    const obstacle = Object.keys(fields).length > 1 ? this.add(item, fields, link) : this.obstacles.get(id);
    if (!obstacle) {
      const advice = offerChoices(id, [...this.obstacles.keys()]);
      throw new FileError(item, 'id', `${show(id)} has no shape, and is not in obstacles. ${advice}`);
    }
    if (obstacle.attachment) throw new FileError(item, 'id', `${show(id)} is attached twice.`);
    const { robot, chain } = this.description;
    obstacle.attachment = {
      ...placeOf(item),
      link,
      touch: listOf(touch, 'touch').map((name) => textOf(name, 'A link in touch')),
      at:
        at &&
        tupleOf(at, 'at', chain.joints.length).map((value, i) =>
          this.numbers.read(value, 'at', roleOf(robot, chain.joints[i].name)),
        ),
    };
  }

  private shape(item: Value, fields: ObstacleFields, name: string): ObstacleShape {
    const need = (key: keyof ObstacleFields): Value => required(item, `The ${name}`, key, fields[key]);
    const types = Object.keys(SHAPE_KEYS) as (keyof typeof SHAPE_KEYS)[];
    const given = textOf(need('type'), `type of ${name}`);
    const type = types.find((each) => each === given.toLowerCase());
    if (!type) {
      throw new FileError(
        item,
        'type',
        `The ${name} has the type ${show(given)}. ${offerChoices(given, types)}`,
      );
    }
    const own: readonly string[] = SHAPE_KEYS[type];
    const stray = ANY_SHAPE_KEYS.find((key) => fields[key] && !own.includes(key));
    if (stray) throw new FileError(item, stray, `The ${name} is a ${type}, which has no ${stray}.`);

    const length = (key: 'radius' | 'length'): number =>
      this.numbers.read(need(key), `${key} of ${name}`, 'length');
    if (type === 'plane') return { type };
    if (type === 'box') return { type, size: this.vector(need('size'), `size of ${name}`, 'length') };
    if (type === 'sphere') return { type, radius: length('radius') };
    if (type === 'cylinder') return { type, radius: length('radius'), length: length('length') };
    if (!(fields.vertices ?? fields.triangles)) return this.meshFile(need('file'), fields.scale, name);
    if (fields.file ?? fields.scale) {
      throw new FileError(
        item,
        'file',
        `The ${name} must have file and scale, or vertices and triangles, not both.`,
      );
    }
    const [vertices, triangles] = [`vertices of ${name}`, `triangles of ${name}`];
    return {
      type,
      vertices: flatten(need('vertices'), vertices).map((value) =>
        this.numbers.read(value, vertices, 'length'),
      ),
      triangles: flatten(need('triangles'), triangles).map((value) => plainNumber(value, triangles)),
    };
  }

  private meshFile(file: Value, scale: Value | undefined, name: string): ObstacleShape {
    const what = `scale of ${name}`;
    const factors = !scale
      ? []
      : scale.kind === 'text' && !/\s/.test(scale.text)
        ? [scale]
        : tupleOf(scale, what, 3);
    const [x = 1, y = x, z = x] = factors.map((factor) => plainNumber(factor, what));
    const reference = textOf(file, `file of ${name}`);
    const refuse = (reason: string): FileError =>
      new FileError(file, 'file', `The mesh ${show(reference)} of ${name} cannot be used: ${reason}.`);
    if (x * y * z === 0) throw refuse('its scale is 0');
    const mesh = this.meshes.get({ type: 'mesh', reference, scale: [x, y, z] }, refuse);
    const extent = extentOf(mesh);
    if (!scale && extent > LONGEST_LINK) {
      throw refuse(
        `it is ${rounded(extent)} m long. Give it "scale: 0.001" for millimetres, or "scale: 1" for metres`,
      );
    }
    return { type: 'mesh', ...mesh };
  }

  private pose({ position, rpy, orientation }: ObstacleFields, name: string): Pose {
    if (rpy && orientation)
      throw new FileError(rpy, 'rpy', `The ${name} must have rpy or orientation, not both.`);
    const pose = poseFromXyzRpy(
      position ? this.vector(position, `position of ${name}`, 'length') : [0, 0, 0],
      rpy ? this.vector(rpy, `rpy of ${name}`, 'fixedAngle') : [0, 0, 0],
    );
    if (!orientation) return pose;
    const what = `orientation of ${name} (x, y, z, w)`;
    return {
      ...pose,
      orientation: tupleOf(orientation, what, 4).map((value) => plainNumber(value, what)) as Quat,
    };
  }

  private vector(value: Value, what: string, role: Role): Vec3 {
    return tupleOf(value, what, 3).map((item) => this.numbers.read(item, what, role)) as Vec3;
  }
}

function required(item: Value, subject: string, key: string, value: Value | undefined): Value {
  if (isGiven(value)) return value;
  throw new FileError(item, key, `${subject} has no ${key}.`);
}
