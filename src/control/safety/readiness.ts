// The conditions for moving that do not depend on the controller. Each check gives undefined where it is met.
import { offerChoices } from '../../model/input-error.js';
import type { ArmContext } from '../arm-context.js';
import { seconds } from '../words.js';

/** Why the arm cannot be moved. */
export interface Unready {
  /** The same for as long as the cause is, while figures in the message change. */
  readonly cause: string;
  readonly message: string;
}

export const unready = (cause: string, message: string): Unready => ({ cause, message });

export function checkClock({ clock }: ArmContext): Unready | undefined {
  if (clock.now() > 0) return undefined;
  return unready('no clock', 'Waiting for the time on /clock, because use_sim_time is true.');
}

/** Whether each of these joints has a fresh position. */
export function checkJoints(
  { senses, settings, clock }: ArmContext,
  names: readonly string[],
): Unready | undefined {
  const { joints } = senses;
  const now = clock.now();
  const late = names.filter((name) => !joints.isFresh(name, now));
  if (late.length === 0) return undefined;

  const topic = settings.topics.jointStates;
  if (joints.names.length === 0) return unready('no states', `Waiting for joint states on ${topic}.`);
  const unheard = late.filter((name) => !joints.history(name));
  if (unheard.length > 0) {
    const choices = offerChoices(unheard[0], joints.names).replace('Valid choices', 'It has');
    return unready(
      `no ${unheard.join()}`,
      `Waiting for a position of ${unheard.join(', ')} on ${topic}. ${choices}`,
    );
  }
  const which = late.length === names.length ? 'joint states' : `position of ${late.join(', ')}`;
  const age = seconds(Math.max(...late.map((name) => joints.age(name, now))));
  return unready(
    'stale',
    `No new ${which} on ${topic} for ${age}; state_timeout is ${seconds(settings.stateTimeout)}.`,
  );
}

/** Whether the arm's stamps bear out our clock. Set-points need no stamps, so they can do without any. */
export function checkStamps({ senses, settings }: ArmContext, needsStamps: boolean): Unready | undefined {
  if (senses.armClock.agrees ?? !needsStamps) return undefined;
  const topic = settings.topics.jointStates;
  const { offset } = senses.armClock;
  if (offset === undefined) {
    return unready(
      'no stamps',
      `The stamps on ${topic} are zero, so the controller's clock is not known. In a simulation, publish /clock.`,
    );
  }
  return unready(
    'clocks',
    `This node's clock is ${seconds(Math.abs(offset))} ${offset > 0 ? 'ahead of' : 'behind'} the stamps on ${topic}. ` +
      'Give both the same use_sim_time, or synchronise the two machines.',
  );
}

export function checkScene({ collisions }: ArmContext): Unready | undefined {
  const problem = collisions?.problem;
  return problem === undefined ? undefined : unready(problem, problem);
}
