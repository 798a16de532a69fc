// The canvas, its camera and its lights. It draws only when something has changed.
import {
  Box3,
  DirectionalLight,
  Group,
  HemisphereLight,
  LineSegments,
  Mesh,
  PerspectiveCamera,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
  type Object3D,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

/** In degrees, across the canvas's shorter side. */
const FIELD_OF_VIEW = 30;
/** In rad, above the floor. */
const ELEVATION = 0.42;
/** The share of the canvas's width and height that a fitted view fills. */
const FILL = 0.8;
const SUN_DIRECTION = new Vector3(0.25, -0.35, 1).normalize();
/** More pixels than this for each CSS pixel cost much and show little. */
const MOST_PIXEL_RATIO = 2;

export interface ScreenPoint {
  readonly clientX: number;
  readonly clientY: number;
}

export class Stage {
  readonly camera = new PerspectiveCamera();
  /** Called before each drawing, for what is laid over the canvas. */
  onDraw?: () => void;

  private readonly scene = new Scene();
  private readonly sun = new DirectionalLight(0xffffff, 1.5);
  private readonly renderer: WebGLRenderer;
  private readonly orbit: OrbitControls;
  private content: Object3D = new Group();
  private isDue = false;

  /** Undefined where there is no WebGL. */
  static on(canvas: HTMLCanvasElement): Stage | undefined {
    const context = canvas.getContext('webgl2', { antialias: true, alpha: true });
    return context ? new Stage(canvas, context) : undefined;
  }

  private constructor(
    readonly canvas: HTMLCanvasElement,
    context: WebGL2RenderingContext,
  ) {
    this.renderer = new WebGLRenderer({ canvas, context, alpha: true });
    this.renderer.shadowMap.enabled = true;
    this.sun.castShadow = true;
    this.sun.shadow.mapSize.set(1024, 1024);
    this.sun.shadow.radius = 4;

    const sky = new HemisphereLight(0xffffff, 0x6b7280, 1.3);
    sky.position.set(0, 0, 1);
    const headlight = new DirectionalLight(0xffffff, 1);
    headlight.position.set(-0.5, 0.3, 1);
    this.camera.add(headlight, headlight.target).up.set(0, 0, 1);
    this.scene.add(sky, this.sun, this.sun.target, this.camera);

    this.orbit = new OrbitControls(this.camera, canvas);
    this.orbit.listenToKeyEvents(canvas);
    this.orbit.keyRotateSpeed = 10;
    this.orbit.addEventListener('change', () => this.redraw());
    canvas.addEventListener('webglcontextrestored', () => this.redraw());
    this.resize();
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  /** Replaces what is on stage. Everything that can cast a shadow stays within `reach` of `centre`. */
  show(content: Object3D, centre: Vector3, reach: number): void {
    this.content.removeFromParent().traverse((object) => {
      if (!(object instanceof Mesh || object instanceof LineSegments)) return;
      const { geometry, material } = object as Mesh;
      geometry.dispose();
      for (const each of [material].flat()) each.dispose();
    });
    this.content = content;
    this.scene.add(content);

    this.sun.target.position.copy(centre);
    this.sun.position.copy(centre).addScaledVector(SUN_DIRECTION, 2 * reach);
    const bounds = { left: -reach, right: reach, bottom: -reach, top: reach, near: 0, far: 5 * reach };
    Object.assign(this.sun.shadow.camera, bounds).updateProjectionMatrix();
    Object.assign(this.camera, { near: reach / 50, far: reach * 60 }).updateProjectionMatrix();
    Object.assign(this.orbit, { minDistance: reach / 10, maxDistance: reach * 30 });
  }

  /** Looks at `points` from as near as shows them all, and from the compass direction `azimuth`, if given, in rad. */
  frame(points: Vector3[], azimuth?: number): void {
    const { camera, orbit } = this;
    if (azimuth !== undefined) {
      camera.position.set(Math.cos(azimuth), Math.sin(azimuth), Math.tan(ELEVATION));
      camera.lookAt(0, 0, 0);
    }
    const viewFromBase = camera.quaternion.clone().invert();
    const inView = points.map((point) => point.clone().applyQuaternion(viewFromBase));
    const centre = new Box3().setFromPoints(inView).getCenter(new Vector3());
    const slope = FILL * Math.tan((camera.fov * Math.PI) / 360);
    const distance = inView.reduce((furthest, point) => {
      const { x, y, z } = point.sub(centre);
      return Math.max(furthest, z + Math.max(Math.abs(x) / camera.aspect, Math.abs(y)) / slope);
    }, 0);
    orbit.target.copy(centre.applyQuaternion(camera.quaternion));
    camera.position.set(0, 0, distance).applyQuaternion(camera.quaternion).add(orbit.target);
    orbit.update();
    this.redraw();
  }

  /** Draws at the next frame, once, however often it is asked. */
  redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.draw();
    });
  }

  /** In CSS pixels from the canvas's top left. */
  project(point: Vector3): Vector2 {
    const { x, y } = point.clone().project(this.camera);
    return new Vector2(((1 + x) * this.canvas.clientWidth) / 2, ((1 - y) * this.canvas.clientHeight) / 2);
  }

  isInView(point: Vector3): boolean {
    return point
      .clone()
      .project(this.camera)
      .toArray()
      .every((coordinate) => Math.abs(coordinate) < 1);
  }

  /** The length, in m, that one CSS pixel covers at `point`. Negative behind the camera. */
  pixelSize(point: Vector3): number {
    const depth = -point.clone().applyMatrix4(this.camera.matrixWorldInverse).z;
    return (2 * depth * Math.tan((this.camera.fov * Math.PI) / 360)) / this.canvas.clientHeight;
  }

  rayAt({ clientX, clientY }: ScreenPoint): Raycaster {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const caster = new Raycaster();
    const point = new Vector2((2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height);
    caster.setFromCamera(point, this.camera);
    return caster;
  }

  private draw(): void {
    this.camera.updateMatrixWorld();
    this.onDraw?.();
    this.renderer.render(this.scene, this.camera);
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (width === 0 || height === 0) return;
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, MOST_PIXEL_RATIO));
    this.renderer.setSize(width, height, false);
    const halfHeight = Math.tan((FIELD_OF_VIEW * Math.PI) / 360) * Math.max(1, height / width);
    this.camera.fov = (Math.atan(halfHeight) * 360) / Math.PI;
    this.camera.aspect = width / height;
    this.camera.updateProjectionMatrix();
    // Resizing has cleared the canvas, and the next frame would be too late.
    this.draw();
  }
}
