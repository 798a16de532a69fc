// Which of a controller manager's controllers to command, and whether it is active.
import type { ListedController } from '../wire/controllers.js';

export interface Wanted {
  /** The parameter `controller`, or its default. */
  readonly name: string;
  /** Whether the user chose that name. Only the default gives way to another. */
  readonly isGiven: boolean;
  /** The joints that must be driven. */
  readonly joints: readonly string[];
  /** Whether goals are sent, which is all that Universal Robots' passthrough controller takes. */
  readonly sendsGoals: boolean;
  /** Whether something takes commands under that name, listed or not. */
  readonly isListening: boolean;
}

export interface Choice {
  readonly name: string;
  /** Why nothing can be commanded. */
  readonly problem?: string;
}

export function chooseController(listed: readonly ListedController[], wanted: Wanted): Choice {
  const { name, joints } = wanted;
  const named = listed.find((controller) => controller.name === name);
  if (named?.state === 'active') return { name };
  const candidates = listed.filter(
    (each) => each.state === 'active' && !each.is_chained && drives(each, wanted),
  );
  const names = candidates.map((each) => each.name);
  if (!wanted.isGiven && names.length === 1) return { name: names[0] };
  // Something that this manager does not know may well be a controller.
  if (!named && wanted.isListening && (wanted.isGiven || names.length === 0)) return { name };

  const all = `The controller manager has ${listed.map((each) => `${each.name} (${each.state})`).join(', ') || 'no controllers'}.`;
  if (wanted.isGiven) {
    return {
      name,
      problem: `The controller ${name} is ${named ? `not active, but ${named.state}` : 'not loaded'}. ${all}`,
    };
  }
  const problem =
    names.length === 0
      ? `No active controller drives ${joints.join(', ')}. ${all} Activate one.`
      : `Several active controllers drive the arm: ${names.join(', ')}. Choose one with the parameter controller.`;
  return { name, problem };
}

/** A claim is `joint/interface`, or in a chain of controllers `controller/joint/interface`. */
function drives({ claimed_interfaces: claims }: ListedController, { joints, sendsGoals }: Wanted): boolean {
  const owners = claims.map((claim) => `/${claim.slice(0, claim.lastIndexOf('/'))}`);
  if (sendsGoals && owners.some((owner) => owner.endsWith('trajectory_passthrough'))) return true;
  return joints.every((joint) => owners.some((owner) => owner.endsWith(`/${joint}`)));
}
