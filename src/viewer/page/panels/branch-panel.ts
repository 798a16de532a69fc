// The list of postures that meet the target.
import type { Solution } from '../../../ik/types.js';
import type { Session } from '../../session.js';
import { byId, create, setText } from '../dom.js';
import { jointUnit, roughly } from '../units.js';

function summary({ outcome, branches, listing, scene }: Session): string {
  if (!outcome.ok) return 'none';
  if (listing === 'stale') return 'searching…';
  return listing === 'complete'
    ? `all ${branches.length} ${scene ? 'that are free and ' : ''}within the limits`
    : `${branches.length} found; there may be more`;
}

function branchButton(session: Session, index: number): HTMLButtonElement {
  const branch = () => session.branches.at(index);
  const button = create('button', { type: 'button', className: 'branch' });
  button.onclick = () => session.takeBranch(session.branches[index]);
  button.onpointerenter = button.onfocus = () => session.preview(branch());
  // Losing the focus because the list is being shortened must not start another update inside this one.
  button.onpointerleave = button.onblur = () => queueMicrotask(() => session.preview(undefined));
  return button;
}

function fill(button: HTMLButtonElement, session: Session, branch: Solution, index: number): void {
  const values = session.arm.joints.map((joint, i) => roughly(branch.joints[i], jointUnit(joint)));
  const label = `Branch ${index + 1}: ${values.join(', ')}${branch.singular ? ', singular' : ''}`;
  button.ariaPressed = String(session.isTaken(branch));
  button.classList.toggle('previewed', branch === session.previewed);
  if (button.ariaLabel === label) return;
  button.ariaLabel = label;
  button.title = branch.singular ? 'This posture is singular' : '';
  button.classList.toggle('singular', branch.singular);
  button.replaceChildren(
    create('b', {}, String(index + 1)),
    ...values.map((value) => create('span', {}, value)),
  );
}

export function mountBranchPanel(session: Session): void {
  const list = byId('branches', HTMLElement);
  const buttons: HTMLButtonElement[] = [];
  list.replaceChildren();
  session.watch(() => {
    const { branches } = session;
    // Buttons are kept from one target to the next, so that the focus stays where it is.
    for (const spare of buttons.splice(branches.length)) spare.remove();
    branches.forEach((branch, i) => {
      buttons[i] ??= list.appendChild(branchButton(session, i));
      fill(buttons[i], session, branch, i);
    });
    list.ariaBusy = String(session.listing === 'stale');
    setText('branch-summary', summary(session));
  });
}
