// The target as numbers, the kind of goal that it sets, and the command that sends it to the node.
import { wrapAngle } from '../../../math/angle.js';
import { angleBetween, fromRpy, toRpy, type Quat } from '../../../math/quat.js';
import type { Vec3 } from '../../../math/vec3.js';
import { readQuaternion } from '../../../model/checks.js';
import type { GoalKind } from '../../freedom.js';
import { publishCommand } from '../../ros-command.js';
import type { Session } from '../../session.js';
import { byId, radios, setShown, setText } from '../dom.js';
import { angleUnit, fixed, METRES, nudgeLength, NUDGE_ANGLE } from '../units.js';
import { numberField, textField } from './text-field.js';

/** In ms. */
const COPIED_NOTICE = 1500;
/** In rad. Orientations nearer than this differ only by rounding. */
const SAME_TURN = 1e-8;
/** In rad: less than the fields show. */
const GIMBAL_LOCK = 2e-4;

/** The message carries a whole pose, so the node must be told which part of it counts. */
const NODE_SETTINGS: Record<GoalKind, string> = {
  pose: '',
  'position-first': 'Run the node with goal_type:=position_first.',
  'free-yaw': 'Run the node with goal_type:=free_yaw.',
  'free-spin': 'Run the node with goal_type:=free_spin.',
  position: 'Run the node with goal_type:=position.',
  orientation: '',
};

function positionFields(session: Session, onMove?: () => void): (() => void)[] {
  return ['x', 'y', 'z'].map((name, i) =>
    numberField(byId(`target-${name}`, HTMLInputElement), {
      unit: () => METRES,
      nudge: nudgeLength(session.size),
      get: () => session.target.position[i],
      set(value) {
        const { position, orientation } = session.target;
        session.setTarget({ position: position.with(i, value) as Vec3, orientation });
        onMove?.();
      },
    }),
  );
}

/** Roll, pitch and yaw. At a pitch that shows as ±90°, only their sum or difference matters, and yaw is given as 0. */
function plainAngles(orientation: Quat): Vec3 {
  const [roll, pitch, yaw] = toRpy(orientation);
  const isLocked = Math.PI / 2 - Math.abs(pitch) < GIMBAL_LOCK;
  return isLocked ? [wrapAngle(roll - Math.sign(pitch) * yaw), pitch, 0] : [roll, pitch, yaw];
}

function orientationFields(session: Session): (() => void)[] {
  const turnTo = (orientation: Quat) => session.setTarget({ ...session.target, orientation });
  // Other angles give the same turn. Keep those that were typed, or a pitch of 100° would flip the roll and yaw.
  let typed: Vec3 = [0, 0, 0];
  const angles = () => {
    const { orientation } = session.target;
    return angleBetween(fromRpy(typed), orientation) < SAME_TURN ? typed : plainAngles(orientation);
  };
  const angleFields = ['roll', 'pitch', 'yaw'].map((name, i) =>
    numberField(byId(`target-${name}`, HTMLInputElement), {
      unit: angleUnit,
      nudge: NUDGE_ANGLE,
      get: () => angles()[i],
      set: (value) => turnTo(fromRpy((typed = angles().with(i, value) as Vec3))),
    }),
  );
  const showQuaternion = textField(byId('target-quaternion', HTMLInputElement), (text) => {
    const orientation: Quat = [0, 0, 0, 1];
    readQuaternion('The orientation', text.match(/[^\s,;[\]()]+/g)?.map(Number) ?? [], orientation);
    turnTo(orientation);
  });
  const quaternionText = () => session.target.orientation.map((part) => fixed(part, 4)).join(', ');
  return [...angleFields, () => showQuaternion(quaternionText())];
}

function mountCopy(command: () => string): void {
  const button = byId('copy', HTMLButtonElement);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(command());
      button.classList.add('done');
      setTimeout(() => button.classList.remove('done'), COPIED_NOTICE);
    } catch {
      // The browser keeps the clipboard from us: leave the command selected, for the user to copy.
      byId('command-details', HTMLDetailsElement).open = true;
      getSelection()?.selectAllChildren(byId('command', HTMLElement));
    }
  };
}

/** `onMove` is called after a position has been typed. */
export function mountTargetPanel(session: Session, onMove?: () => void): void {
  const fields = [...positionFields(session, onMove), ...orientationFields(session)];
  const command = () => publishCommand(session.arm.chain.base, session.target);
  const kinds = radios('goal');
  for (const radio of kinds) radio.onchange = () => session.setKind(radio.value as GoalKind);
  mountCopy(command);
  setText('target-frame', `in ${session.arm.chain.base}`);

  session.watch(() => {
    for (const refresh of fields) refresh();
    for (const radio of kinds) radio.checked = radio.value === session.kind;
    byId('position-fields', HTMLFieldSetElement).disabled = session.kind === 'orientation';
    byId('orientation-fields', HTMLFieldSetElement).disabled = session.kind === 'position';
    setText('angle-symbol', angleUnit().symbol);
    setText('command', command());
    setText('command-hint', NODE_SETTINGS[session.kind]);
    setShown(byId('command-hint', HTMLElement), NODE_SETTINGS[session.kind] !== '');
  });
}
