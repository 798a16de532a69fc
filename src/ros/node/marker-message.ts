// The visualization_msgs/InteractiveMarker that RViz draws.
import type { MarkerLook, MenuChoice } from '../../control/marker/marker.js';
import { fromPose, type Quaternion } from '../wire/basics.js';

export const MARKER_NAME = 'tool';
export const MENU: readonly { id: number; choice: MenuChoice; title: string }[] = [
  { id: 1, choice: 'live', title: 'Follow live' },
  { id: 2, choice: 'flips', title: 'Allow branch changes and unwinding' },
  { id: 4, choice: 'detours', title: 'Allow detours round obstacles' },
  { id: 3, choice: 'reset', title: 'Reset to the tool' },
];

const INTERACTION = { none: 0, moveAxis: 3, rotateAxis: 5, move3d: 7 };
const ORIENTATION = { tool: 0, base: 1, view: 2 };
const SHAPE = { sphere: 2, text: 9 };

/** These lengths are in sizes of the marker. The ball is wider than most wrists, which would bury it. */
const BALL_WIDTH = 0.72;
const TEXT = { height: 0.17, space: 0.08, above: 1.25, inFront: 0.7 };

const GREEN = { r: 0.1, g: 0.8, b: 0.3, a: 0.5 };
const RED = { r: 0.9, g: 0.1, b: 0.1, a: 0.9 };
/** Stands out against a dark background and against a white, grey or orange arm. */
const YELLOW = { r: 0.95, g: 0.95, b: 0.2, a: 1 };

type Axis = 'x' | 'y' | 'z';
/** A control acts along, or about, the x axis of its orientation. */
const AXES: Record<Axis, Quaternion> = {
  x: { x: 0, y: 0, z: 0, w: 1 },
  y: { x: 0, y: 0, z: Math.SQRT1_2, w: Math.SQRT1_2 },
  z: { x: 0, y: -Math.SQRT1_2, z: 0, w: Math.SQRT1_2 },
};
const ALL_AXES: readonly Axis[] = ['x', 'y', 'z'];

interface Handles {
  readonly rings: readonly Axis[];
  /** Whose axes the arrows and rings lie along. */
  readonly axesOf: 'tool' | 'base';
}

/** The goal types that leave a turn free have no ring for it. */
const FEWER_HANDLES: Partial<Record<string, Handles>> = {
  position: { rings: [], axesOf: 'base' },
  free_spin: { rings: ['x', 'y'], axesOf: 'tool' },
  free_yaw: { rings: ['x', 'y'], axesOf: 'base' },
};
const ALL_HANDLES: Handles = { rings: ALL_AXES, axesOf: 'tool' };

/** A zero stamp locks the marker to its frame, and makes RViz give its feedback in that frame. */
export const markerHeader = (look: MarkerLook): object => ({
  stamp: { sec: 0, nanosec: 0 },
  frame_id: look.frame,
});

export function markerMessage(look: MarkerLook, goalType: string): object {
  const { rings, axesOf } = FEWER_HANDLES[goalType] ?? ALL_HANDLES;
  // RViz draws the arrows and rings itself.
  const handle = (name: string, axis: Axis, interaction: number): object => ({
    name: `${name}_${axis}`,
    orientation: AXES[axis],
    orientation_mode: ORIENTATION[axesOf],
    interaction_mode: interaction,
  });
  return {
    header: markerHeader(look),
    pose: fromPose(look.pose),
    name: MARKER_NAME,
    scale: look.size,
    menu_entries: MENU.map(({ id, choice, title }) => ({
      id,
      parent_id: 0,
      // RViz draws these prefixes as check boxes.
      title: choice === 'reset' ? title : `${look.options[choice] ? '[x]' : '[ ]'} ${title}`,
      command_type: 0,
    })),
    controls: [
      ball(look),
      ...ALL_AXES.map((axis) => handle('move', axis, INTERACTION.moveAxis)),
      ...rings.map((axis) => handle('rotate', axis, INTERACTION.rotateAxis)),
      caption(look),
    ],
  };
}

function ball({ size, problem, isNearing }: MarkerLook): object {
  const width = BALL_WIDTH * size;
  const trouble = isNearing ? YELLOW : RED;
  const sphere = {
    type: SHAPE.sphere,
    pose: { position: { x: 0, y: 0, z: 0 }, orientation: AXES.x },
    scale: { x: width, y: width, z: width },
    color: problem === undefined ? GREEN : trouble,
  };
  return {
    name: 'move',
    orientation: AXES.x,
    interaction_mode: INTERACTION.move3d,
    always_visible: true,
    markers: [sphere],
  };
}

/** Not the marker's `description`, which RViz draws small, with wide gaps, and inside a wrist that points down. */
function caption({ size, problem }: MarkerLook): object {
  const text = {
    type: SHAPE.text,
    // Facing the view, x points away from the camera and z up the screen.
    pose: { position: { x: -TEXT.inFront * size, y: 0, z: TEXT.above * size }, orientation: AXES.x },
    scale: { x: TEXT.space * size, y: TEXT.height * size, z: TEXT.height * size },
    color: YELLOW,
    text: problem,
  };
  return {
    name: 'reason',
    orientation: AXES.x,
    orientation_mode: ORIENTATION.view,
    interaction_mode: INTERACTION.none,
    always_visible: true,
    markers: problem === undefined ? [] : [text],
  };
}
