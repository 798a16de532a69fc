// Puts one arm on stage, and keeps the picture in step with its session.
import { Group, Vector3 } from 'three';
import type { Session } from '../../session.js';
import { byId, setShown } from '../dom.js';
import { Cell } from './cell.js';
import { Figure } from './figure.js';
import { floor, gridStep } from './floor.js';
import { pointsToShow, sideView } from './framing.js';
import { Ghosts } from './ghosts.js';
import { Guides } from './guides.js';
import type { Look, Looks } from './looks.js';
import { place, triad } from './solids.js';
import type { ScreenPoint, Stage } from './stage.js';
import { TargetHandle } from './target-handle.js';

/** In arm sizes. */
const BASE_TRIAD = 0.25;
const TOOL_TRIAD = 0.06;
/** In CSS pixels. A pointer that moves further between press and release is turning the view. */
const CLICK_SLACK = 5;

function dress(session: Session, look: Look): { root: Group; solid: Figure; ghosts: Ghosts } {
  const solid = new Figure(session, look).castShadow().pose(session.posture);
  const ghosts = new Ghosts(session, look);
  return { root: new Group().add(solid.root, ghosts.root), solid, ghosts };
}

/** Pointing at a ghost lights it up, and a click takes its branch. */
function pickGhosts(session: Session, stage: Stage, worn: () => ReturnType<typeof dress>): void {
  const { canvas } = stage;
  const branchAt = (point: ScreenPoint) => {
    const ray = stage.rayAt(point);
    return worn().solid.distanceAlong(ray) < Infinity ? undefined : worn().ghosts.pick(ray);
  };
  let pressed: ScreenPoint = { clientX: NaN, clientY: NaN };
  canvas.onpointerdown = (event) => (pressed = event);
  canvas.onpointerleave = () => session.preview(undefined);
  canvas.onpointermove = (event) => {
    if (event.buttons === 0) session.preview(branchAt(event));
    canvas.classList.toggle('on-ghost', session.previewed !== undefined);
  };
  canvas.onclick = (event) => {
    const moved = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY);
    const branch = moved < CLICK_SLACK && branchAt(event);
    if (branch) session.takeBranch(branch);
  };
}

/** Gives the function that brings the target into view, if it is not. */
export function mountScene(session: Session, stage: Stage, looks: Looks): () => void {
  const { arm, size } = session;
  const showGhosts = byId('show-ghosts', HTMLInputElement);
  const showSkeleton = byId('show-skeleton', HTMLInputElement);
  setShown(byId('skeleton-choice', HTMLElement), looks.visuals !== undefined);
  const showShapes = byId('show-shapes', HTMLInputElement);
  setShown(byId('shapes-choice', HTMLElement), session.scene !== undefined);
  const bones = dress(session, looks.skeleton);
  const skin = looks.visuals ? dress(session, looks.visuals) : bones;
  const worn = () => (showSkeleton.checked ? bones : skin);

  const body = skin.solid.bounds();
  const shoulder = new Vector3(...arm.chain.segments[0].origin.position);
  const reach = Math.max(1.2 * size + shoulder.length(), body.getSize(new Vector3()).length() / 2);
  // The floor is the base's xy plane, unless the robot stands or hangs well below that.
  const ground = floor(reach);
  ground.position.z = body.min.z < -0.1 * size ? body.min.z : 0;
  byId('grid-step', HTMLElement).textContent = `Grid ${gridStep(reach)} m`;
  const toolFrame = triad(TOOL_TRIAD * size, size);
  const cell = session.scene && new Cell(session, session.scene, reach);
  const content = new Group().add(ground, triad(BASE_TRIAD * size, size), toolFrame, bones.root, skin.root);
  stage.show(cell ? content.add(cell.root) : content, shoulder, reach);

  const handle = new TargetHandle(session, stage);
  const guides = new Guides(session, stage, ground.position.z);
  stage.onDraw = () => {
    handle.draw();
    guides.draw();
  };
  const update = () => {
    bones.root.visible = skin.root.visible = false;
    const { root, solid, ghosts } = worn();
    root.visible = true;
    solid.pose(session.posture);
    ghosts.update(showGhosts.checked);
    cell?.update(showShapes.checked);
    place(toolFrame, arm.forward(session.posture));
    stage.redraw();
  };
  const show = (azimuth?: number) =>
    stage.frame(pointsToShow(session, worn().root, cell?.obstacles ?? [], reach, stage.canvas), azimuth);
  const fit = () => show(sideView(session));
  showGhosts.onchange = showSkeleton.onchange = showShapes.onchange = update;
  byId('fit', HTMLButtonElement).onclick = fit;
  pickGhosts(session, stage, worn);
  session.watch(update);
  fit();
  return () => {
    if (!stage.isInView(new Vector3(...session.target.position))) show();
  };
}
