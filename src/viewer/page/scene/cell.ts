// What collisions are checked on: the obstacles, and the links' collision shapes. Whatever touches is drawn in red.
import {
  CircleGeometry,
  Color,
  CustomBlending,
  DoubleSide,
  EdgesGeometry,
  FrontSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshLambertMaterial,
  OneFactor,
  OneMinusSrcAlphaFactor,
  type BufferGeometry,
  type Object3D,
} from 'three';
import type { Obstacle } from '../../../collision/obstacle.js';
import type { Scene } from '../../../collision/scene.js';
import type { Session } from '../../session.js';
import { meshGeometry, place, primitiveGeometry, ROUNDNESS } from './solids.js';

/** A `fixture` is an obstacle that is larger than the arm, such as a table or a wall. */
const COLOURS = {
  obstacle: '#8f7fd6',
  fixture: '#e6dcc8',
  carried: '#4fae8b',
  shape: '#e0a52e',
  touching: '#ef3b41',
};
/** In degrees. Only edges that are sharper get a line, so that round sides have none. */
const SHARP_EDGE = 35;
/** Pushed back a little, so that the grid shows on a table at the floor's height. */
const BEHIND_GRID = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 2 };

/** One obstacle or collision shape, which `object` places in the frame of `link`. */
interface Piece {
  readonly name: string;
  readonly link: string;
  readonly object: Object3D;
  readonly colour: Color;
  readonly ownColour: string;
  readonly isObstacle: boolean;
}

/** A plane has no end, so `reach` of it is drawn. */
function geometryOf(shape: Obstacle['shape'], reach: number): BufferGeometry {
  if (shape.type === 'plane') return new CircleGeometry(reach, 2 * ROUNDNESS);
  return shape.type === 'mesh' ? meshGeometry(shape) : primitiveGeometry(shape);
}

/**
 * An obstacle never quite hides the arm, as a wall or a ceiling would. It is drawn once before everything else, for
 * its colour, and once after, as a veil over what lies behind it.
 */
function obstacleObject(geometry: BufferGeometry, color: Color, isFixture: boolean): Group {
  const shared = { depthWrite: false, ...BEHIND_GRID };
  const backdrop = new MeshLambertMaterial({
    ...shared,
    side: geometry instanceof CircleGeometry ? DoubleSide : FrontSide,
    opacity: 0.55,
    blending: CustomBlending,
    blendSrcAlpha: OneFactor,
    blendDstAlpha: OneMinusSrcAlphaFactor,
  });
  const veil = new MeshLambertMaterial({ ...shared, transparent: true, opacity: isFixture ? 0.3 : 0.55 });
  backdrop.color = veil.color = color;
  const outline = new LineBasicMaterial({ color: '#5d5a6b', transparent: true, opacity: 0.5 });
  return new Group().add(
    Object.assign(new Mesh(geometry, backdrop), { renderOrder: -3, castShadow: !isFixture }),
    Object.assign(new Mesh(geometry, veil), { renderOrder: -3 }),
    new LineSegments(new EdgesGeometry(geometry, SHARP_EDGE), outline),
  );
}

/** Seen through the link's own looks, which a collision shape may lie inside. */
function shapeObject(geometry: BufferGeometry, color: Color): Mesh {
  const material = new MeshLambertMaterial({ transparent: true, opacity: 0.45, depthTest: false });
  material.color = color;
  return new Mesh(geometry, material);
}

export class Cell {
  readonly root = new Group();
  private readonly pieces: Piece[];

  constructor(
    private readonly session: Session,
    scene: Scene,
    reach: number,
  ) {
    const obstacles = scene.obstacles.map(({ id, shape, pose, link }): Piece => {
      const geometry = geometryOf(shape, reach);
      geometry.computeBoundingSphere();
      const isFixture = 2 * (geometry.boundingSphere?.radius ?? 0) > session.size;
      const ownColour = COLOURS[link !== undefined ? 'carried' : isFixture ? 'fixture' : 'obstacle'];
      const colour = new Color();
      const object = new Group().add(place(obstacleObject(geometry, colour, isFixture), pose));
      return { name: id, link: link ?? session.arm.base, object, colour, ownColour, isObstacle: true };
    });
    const shapes = scene.snapshot().shapes.map(({ link, shape, origin }): Piece => {
      const colour = new Color();
      const object = new Group().add(place(shapeObject(geometryOf(shape, reach), colour), origin));
      return { name: link, link, object, colour, ownColour: COLOURS.shape, isObstacle: false };
    });
    this.pieces = [...obstacles, ...shapes];
    for (const { object } of this.pieces) this.root.add(object);
  }

  get obstacles(): Object3D[] {
    return this.pieces.filter(({ isObstacle }) => isObstacle).map(({ object }) => object);
  }

  /** Without `showShapes`, only the links that touch have their collision shapes drawn. */
  update(showShapes: boolean): void {
    const { posture, blocked, contacts } = this.session;
    const touching = new Set(contacts.flatMap(({ a, b }) => [a, b]));
    const frames = this.session.linkFrames(posture);
    const framesInContact = blocked ? this.session.linkFrames(blocked) : frames;
    for (const { name, link, object, colour, ownColour, isObstacle } of this.pieces) {
      const touches = touching.has(name);
      const baseFromLink = (touches ? framesInContact : frames).get(link);
      object.visible = baseFromLink !== undefined && (isObstacle || touches || showShapes);
      if (baseFromLink) place(object, baseFromLink);
      colour.set(touches ? COLOURS.touching : ownColour);
    }
    this.root.updateMatrixWorld();
  }
}
