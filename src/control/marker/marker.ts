import { compose, type Pose } from '../../math/pose.js';
import { angleBetween } from '../../math/quat.js';
import { distance } from '../../math/vec3.js';
import { armLength, type Chain } from '../../model/chain.js';
import type { Commander } from '../commander.js';
import { checkedPose } from '../sensing/transforms.js';
import { Silence } from '../silence.js';
import type { Code, Target } from '../targets/status.js';
import { StreamSource } from '../targets/stream-source.js';
import { Gesture } from './gesture.js';
import { Proposal, type Allowances } from './proposal.js';
import { reasonFor } from './reasons.js';

/** The check boxes of the marker's menu. */
export interface MarkerOptions extends Allowances {
  /** The arm follows during the drag. */
  readonly live: boolean;
}

export type MenuChoice = keyof MarkerOptions | 'reset';

/** What the user sees. `pose` and `options` are new objects whenever RViz must be told of them. */
export interface MarkerLook {
  readonly frame: string;
  /** baseFromMarker. */
  readonly pose: Pose;
  /** The width of the rings, in m. */
  readonly size: number;
  /** Why the arm will not go there. */
  readonly problem: string | undefined;
  /** In spite of a problem, the arm is following the marker as near as it can. */
  readonly isNearing: boolean;
  readonly options: MarkerOptions;
}

/** The marker's size against the arm's length, and its bounds in m. */
const SIZE = { share: 0.2, least: 0.05, most: 0.8 };
/** A tool that has moved less than this, in m and rad, is where it was. */
const SAME_POSITION = 1e-4;
const SAME_ORIENTATION = 1e-3;
/** How often the marker is put back on the tool, or a dragged pose is tried, in s. */
const REFRESH_INTERVAL = 0.1;
/** How often a pose that has not changed is tried again, in s. */
const RETRY_INTERVAL = 0.5;
/** A refusal that only the real attempt finds, such as a failed search, is shown for this long, in s. */
const READING_TIME = 3;
/** A tool that has not moved for this long, in s, has come as near to the marker as it will. */
const STANDSTILL = 0.5;
/** RViz sends a held pose on every frame. The arm goes on following through a gap this long, in s. */
const LONGEST_FRAME = 0.5;
/** After a gap this long, in s, the drag has ended without a release, as when RViz dies. */
const DRAG_LOST = 2;
/** How a move can end before it began, without having been refused. */
const INTERRUPTIONS: readonly Code[] = ['PREEMPTED', 'STOPPED', 'REACHED'];

interface Hold {
  readonly gesture: Gesture;
  readonly feedback: Silence;
  readonly movements: Silence;
  heardAt: number;
  /** The commander's count of stops when this hold last had the right to move the arm. */
  halts: number;
}

/** Why the marker is away from the tool while nobody holds it. */
type Errand =
  /** It was let go in a live drag, and the arm is still following. */
  | { readonly kind: 'following' }
  /** It was sent as the target of this id. */
  | { readonly kind: 'move'; id: number; isRefused: boolean };

/** The handle on the tool that a user drags. It rides on the tool, except while it is held or shows a target. */
export class Marker {
  private pose: Pose | undefined;
  private problem: string | undefined;
  private options: MarkerOptions = { live: false, flips: false, detours: false };
  private hold: Hold | undefined;
  private errand: Errand | undefined;
  /** These times are steady ones, like all of the marker's: a user does not pause with a simulation. */
  private refreshedAt = -Infinity;
  private triedAt = -Infinity;
  private tool: { pose: Pose; since: number } | undefined;

  private readonly source: StreamSource;
  private followed: Target | undefined;

  constructor(private readonly commander: Commander) {
    this.source = new StreamSource(commander.settings.streamTimeout);
  }

  /** Undefined until the tool has been measured. */
  get look(): MarkerLook | undefined {
    const { pose, problem, options } = this;
    const { arm, baseFrame: frame } = this.commander;
    const isNearing =
      problem !== undefined && this.hold !== undefined && this.isFollowing && !this.hasStalled();
    return pose && arm && frame !== undefined
      ? { frame, pose, size: sizeFor(arm.description.chain), problem, isNearing, options }
      : undefined;
  }

  /** Whether the target that the arm is working on is the marker's own stream. */
  private get isFollowing(): boolean {
    return this.followed !== undefined && this.commander.ticket?.target === this.followed;
  }

  grab(at: Target): void {
    const { commander, look } = this;
    const pose = this.inBase(at);
    if (!pose || !look) return;
    // A second press means that the release of the first was lost.
    if (this.hold?.gesture.isDrag) this.reset();
    this.hold = {
      gesture: new Gesture(pose, look.size),
      feedback: new Silence(DRAG_LOST),
      movements: new Silence(commander.settings.streamTimeout),
      heardAt: 0,
      halts: commander.halts,
    };
    this.hear(this.hold);
  }

  dragTo(to: Target): void {
    const { hold, commander } = this;
    const pose = this.inBase(to);
    if (!hold || !pose) return;
    this.hear(hold);
    const wasDrag = hold.gesture.isDrag;
    if (!hold.gesture.add(pose)) return;
    if (!wasDrag) this.source.unblock();
    // A drag that was stopped may move the arm again once it has paused.
    if (hold.movements.isSilent) hold.halts = commander.halts;
    hold.movements.hear(hold.heardAt);
    this.pose = pose;
    this.errand = undefined;
    this.triedAt = -Infinity;
    if (this.options.live && hold.halts === commander.halts) this.follow(pose);
  }

  release(at: Target): void {
    this.dragTo(at);
    const { hold, commander, pose } = this;
    if (!hold || !pose) return;
    this.hold = undefined;
    // Even after a click, RViz shows the marker where the press shifted it until it is told otherwise.
    this.pose = { ...pose };
    if (!hold.gesture.isDrag) return;
    if (hold.halts !== commander.halts || !this.inBase(at)) this.reset();
    else if (this.mustFollowOn(pose)) this.errand = { kind: 'following' };
    else this.send(pose);
  }

  choose(choice: MenuChoice): void {
    if (choice === 'reset') return this.reset();
    this.options = { ...this.options, [choice]: !this.options[choice] };
    this.triedAt = -Infinity;
  }

  /** Call it with the commander's own tick. */
  tick(): void {
    const { commander, hold, pose, errand } = this;
    const now = commander.clock.steady();
    this.source.tick(commander.clock.now());
    hold?.feedback.tick(now);
    hold?.movements.tick(now);
    if (pose && this.isLeading(now)) this.follow(pose);
    if (now - this.refreshedAt < REFRESH_INTERVAL) return;
    this.refreshedAt = now;
    this.watchTool(now);

    if (hold && pose) this.refreshHold(hold, pose);
    else if (errand && pose) this.refreshErrand(errand, pose);
    else this.reset();
  }

  /** Whether the arm is to follow the marker now. */
  private isLeading(now: number): boolean {
    const { hold, commander } = this;
    if (!hold?.gesture.isDrag) return this.errand?.kind === 'following' && this.isFollowing;
    return this.options.live && hold.halts === commander.halts && now - hold.heardAt < LONGEST_FRAME;
  }

  private refreshHold(hold: Hold, pose: Pose): void {
    if (hold.feedback.isSilent) {
      this.hold = undefined;
      if (hold.gesture.isDrag) this.reset();
    } else if (hold.gesture.isDrag && this.takeTurnToTry()) {
      const proposal = this.propose(pose);
      if (hold.halts !== this.commander.halts) this.problem = reasonFor('STOPPED');
      // A following arm passes through a straight wrist and slides along obstacles, whatever the menu says.
      else if (this.options.live && !this.hasStalled()) this.problem = proposal.lastingProblem();
      else this.problem = proposal.problem();
    }
  }

  private refreshErrand(errand: Errand, pose: Pose): void {
    const { ticket } = this.commander;
    if (errand.kind === 'following') {
      if (!this.isFollowing) this.reset();
      else if (!this.mustFollowOn(pose)) this.send(pose);
    } else if (!errand.isRefused) {
      if (ticket?.id !== errand.id) this.reset();
    } else if (ticket && ticket.id > errand.id) {
      this.reset();
    } else if (this.takeTurnToTry()) {
      // It does not wait there in green: that would promise a move that nobody has asked for.
      this.problem = this.propose(pose).problem();
      if (this.problem === undefined) this.reset();
    }
  }

  /** Following can lead through postures that one move from here is not allowed to cross. */
  private mustFollowOn(pose: Pose): boolean {
    if (!this.isFollowing || this.hasStalled()) return false;
    const proposal = this.propose(pose);
    return proposal.problem() !== undefined && proposal.lastingProblem() === undefined;
  }

  private send(pose: Pose): void {
    const errand: Errand = { kind: 'move', id: 0, isRefused: false };
    this.errand = errand;
    this.problem = undefined;
    let hasMoved = false;
    const proposal = this.propose(pose);
    const ticket = this.commander.move(proposal.request(), ({ code }) => {
      hasMoved ||= code === 'MOVING';
      if (hasMoved || INTERRUPTIONS.includes(code) || this.errand !== errand) return;
      errand.isRefused = true;
      this.problem = proposal.explain(code);
      this.triedAt = this.commander.clock.steady() + (proposal.problem() === undefined ? READING_TIME : 0);
    });
    errand.id = ticket.id;
  }

  private reset(): void {
    const tool = this.commander.toolPose;
    if (tool && !(this.pose && isSamePose(tool, this.pose))) this.pose = tool;
    this.problem = undefined;
    this.errand = undefined;
    this.hold = undefined;
  }

  private propose(pose: Pose): Proposal {
    return new Proposal(this.commander, pose, this.options);
  }

  private follow(pose: Pose): void {
    this.followed = this.propose(pose).target;
    this.commander.stream(this.followed, this.source);
  }

  /** Undefined for what is not a pose, or is in a frame that is not known. */
  private inBase({ frame, pose }: Target): Pose | undefined {
    const frameFromMarker = checkedPose(pose);
    const baseFromFrame = this.commander.locate(frame);
    return frameFromMarker && baseFromFrame && compose(baseFromFrame, frameFromMarker);
  }

  private hear(hold: Hold): void {
    hold.heardAt = this.commander.clock.steady();
    hold.feedback.hear(hold.heardAt);
  }

  private takeTurnToTry(): boolean {
    if (this.refreshedAt - this.triedAt < RETRY_INTERVAL) return false;
    this.triedAt = this.refreshedAt;
    return true;
  }

  private watchTool(now: number): void {
    const pose = this.commander.toolPose;
    const isStill = pose && this.tool && this.isFollowing && isSamePose(pose, this.tool.pose);
    if (!isStill) this.tool = pose && { pose, since: now };
  }

  /** The arm follows the marker, but gets no nearer. */
  private hasStalled(): boolean {
    return this.refreshedAt - (this.tool?.since ?? Infinity) > STANDSTILL;
  }
}

function sizeFor(chain: Chain): number {
  return Math.min(Math.max(SIZE.share * armLength(chain), SIZE.least), SIZE.most);
}

function isSamePose(a: Pose, b: Pose): boolean {
  return (
    distance(a.position, b.position) < SAME_POSITION &&
    angleBetween(a.orientation, b.orientation) < SAME_ORIENTATION
  );
}
