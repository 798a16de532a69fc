// One copy of an arm on stage: the solid one, or a ghost.
import { Box3, Group, Mesh, type Material, type Object3D, type Raycaster } from 'three';
import type { Session } from '../../session.js';
import type { Look } from './looks.js';
import { place } from './solids.js';

export class Figure {
  readonly root = new Group();
  private readonly parts: [link: string, object: Object3D][];

  constructor(
    private readonly session: Session,
    look: Look,
  ) {
    this.parts = look.map(([link, object]) => [link, object.clone()]);
    for (const [, object] of this.parts) this.root.add(object);
  }

  pose(q: readonly number[]): this {
    const frames = this.session.linkFrames(q);
    for (const [link, object] of this.parts) {
      const baseFromPart = frames.get(link);
      if (baseFromPart) place(object, baseFromPart);
      // The link is not connected to the base.
      else object.removeFromParent();
    }
    this.root.updateMatrixWorld();
    return this;
  }

  castShadow(): this {
    this.root.traverse((part) => (part.castShadow = true));
    return this;
  }

  /** Makes it a ghost: all of one material, and drawn before solid things. */
  paint(material: Material): void {
    this.root.traverse((part) => part instanceof Mesh && Object.assign(part, { material, renderOrder: -1 }));
  }

  bounds(): Box3 {
    return new Box3().setFromObject(this.root, true);
  }

  /** How far along the ray the figure is; Infinity if it is missed. */
  distanceAlong(ray: Raycaster): number {
    return ray.intersectObject(this.root).at(0)?.distance ?? Infinity;
  }
}
