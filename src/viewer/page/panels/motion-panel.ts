// Plays a joint move or a straight line from the start to the target.
import type { MotionKind, Session } from '../../session.js';
import { byId, setShown, setText } from '../dom.js';
import { mountJointPlots } from './joint-plots.js';

/** In s. After a longer gap between frames, as in a hidden tab, the motion goes on from where it was. */
const LONGEST_FRAME = 0.5;

/** Runs the session's motion in real time, until it ends, is paused or is replaced. */
class Player {
  private playing: Session['motion'];
  private frame = 0;

  constructor(private readonly session: Session) {}

  get isPlaying(): boolean {
    return this.playing !== undefined && this.playing === this.session.motion;
  }

  play(): void {
    const { motion } = this.session;
    if (!motion) return;
    this.pause();
    this.playing = motion;
    let last = performance.now();
    const advance = () => {
      if (!this.isPlaying) return;
      const now = performance.now();
      const time = motion.time + Math.min((now - last) / 1000, LONGEST_FRAME);
      last = now;
      if (time < motion.trajectory.duration) this.frame = requestAnimationFrame(advance);
      else this.playing = undefined;
      this.session.seek(time);
    };
    if (motion.time >= motion.trajectory.duration) this.session.seek(0);
    advance();
  }

  pause(): void {
    cancelAnimationFrame(this.frame);
    this.playing = undefined;
  }
}

export function mountMotionPanel(session: Session): void {
  const player = new Player(session);
  const scrubber = byId('scrubber', HTMLInputElement);
  const buttons = {
    joint: byId('play-joint', HTMLButtonElement),
    line: byId('play-line', HTMLButtonElement),
  };
  const kinds = Object.keys(buttons) as MotionKind[];

  const press = (kind: MotionKind) => {
    if (session.motion?.kind !== kind) session.plan(kind);
    if (player.isPlaying) player.pause();
    else player.play();
    session.notify();
  };
  for (const kind of kinds) buttons[kind].onclick = () => press(kind);
  byId('start-here', HTMLButtonElement).onclick = () => session.startHere();
  byId('close-motion', HTMLButtonElement).onclick = () => {
    buttons[session.motion?.kind ?? 'joint'].focus();
    session.dismissMotion();
  };
  scrubber.onpointerdown = scrubber.oninput = () => {
    player.pause();
    session.seek(scrubber.valueAsNumber);
  };

  mountJointPlots(session);
  session.watch(() => {
    const { motion, refusal } = session;
    for (const kind of kinds) buttons[kind].ariaPressed = String(player.isPlaying && motion?.kind === kind);
    setText('motion-message', refusal ?? '');
    setShown(byId('timeline', HTMLElement), motion !== undefined);
    if (!motion) return;
    const clock = `${motion.time.toFixed(2)} / ${motion.trajectory.duration.toFixed(2)} s`;
    Object.assign(scrubber, { max: motion.trajectory.duration, value: motion.time, ariaValueText: clock });
    setText('clock', clock);
    setShown(byId('detour', HTMLElement), motion.direct !== undefined);
  });
}
