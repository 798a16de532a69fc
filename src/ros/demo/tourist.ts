// The demo's ROS client: sends one target at a time, and judges what the arm did by its joint states.
import { setTimeout as delay } from 'node:timers/promises';
import type { Arm } from '../../arm/arm.js';
import { CODES, type Code } from '../../control/targets/status.js';
import type { Pose } from '../../math/pose.js';
import { steadySeconds } from '../core/steady.js';
import type { Publisher } from '../core/endpoints.js';
import { reliable } from '../core/qos.js';
import type { RosNode } from '../core/ros-node.js';
import { fromPose, toSeconds } from '../wire/basics.js';
import { jointState, poseStamped, type PoseStamped } from '../wire/messages.js';
import { status as statusCodec } from '../wire/status.js';
import type { Stop } from './stop.js';

export interface Answer {
  readonly code: Code;
  readonly message: string;
}

/** What became of one target. */
export interface Visit extends Answer {
  /** From sending it to its final status. */
  readonly seconds: number;
  /** The tool's measured poses, from before it was sent until after that status. */
  readonly path: readonly Pose[];
  /** The joint values that those poses come from. */
  readonly postures: readonly (readonly number[])[];
}

/** Seconds without an expected message before giving up; a loaded machine can take a good part of it. */
const PATIENCE = 60;
/** The same for the end of a move, which on an arm with a slow slider is far off. */
const LONGEST_MOVE = 600;
const POLL_MS = 5;
const RETRY_MS = 100;

export const TOPICS = {
  joint: '/arm_ik/target_pose',
  linear: '/arm_ik/target_pose_linear',
  status: '/arm_ik/status',
};

export class Tourist {
  private readonly targets: Record<Stop['kind'], Publisher<PoseStamped>>;
  private answers: (Answer & { stamp: number })[] = [];
  private postures: number[][] = [];
  private measuredAt = -Infinity;
  private isHeard = false;

  /** `ended` cuts any wait short, which then throws its reason. */
  constructor(
    node: RosNode,
    private readonly arm: Arm,
    private readonly ended: AbortSignal,
  ) {
    this.targets = {
      joint: node.publisher(poseStamped, TOPICS.joint, reliable()),
      linear: node.publisher(poseStamped, TOPICS.linear, reliable()),
    };
    node.subscribe(statusCodec, TOPICS.status, reliable(), ({ header, code, message }) => {
      this.answers.push({ code: CODES[code], message, stamp: toSeconds(header.stamp) });
    });
    node.subscribe(jointState, '/joint_states', reliable(100), ({ header, name, position }) => {
      this.postures.push(arm.joints.map((joint) => position[name.indexOf(joint.name)]));
      this.measuredAt = toSeconds(header.stamp);
    });
    // Subscriptions are announced in order: a node that sends to this one knows of the one for its status too.
    node.subscribe(poseStamped, '/arm_ik/current_pose', reliable(1), () => (this.isHeard = true));
  }

  async connect(): Promise<void> {
    await this.until('joint states from the simulated arm', () => this.postures.length > 0);
    const isMatched = (): boolean => Object.values(this.targets).every((each) => each.subscriberCount > 0);
    await this.until('the node', () => this.isHeard && isMatched());
  }

  /** Calls `onMoving` when the node accepts the target. */
  async visit(stop: Stop, onMoving: (answer: Answer) => void): Promise<Visit> {
    // Just after the start the node may still be meeting the controller. It refuses targets then, and queues none.
    const deadline = steadySeconds() + PATIENCE;
    for (;;) {
      const visit = await this.send(stop, onMoving);
      if (visit.code !== 'NOT_READY' || steadySeconds() > deadline) return visit;
      await delay(RETRY_MS);
    }
  }

  private async send({ kind, pose }: Stop, onMoving: (answer: Answer) => void): Promise<Visit> {
    this.ended.throwIfAborted();
    this.answers = [];
    this.postures = this.postures.slice(-1);
    const sentAt = steadySeconds();
    const header = { stamp: { sec: 0, nanosec: 0 }, frame_id: this.arm.base };
    this.targets[kind].publish({ header, pose: fromPose(pose) });
    for (let read = 0; ; read++) {
      const patience = read === 0 ? PATIENCE : LONGEST_MOVE;
      await this.until(`a status on ${TOPICS.status}`, () => this.answers.length > read, patience);
      const { code, message, stamp } = this.answers[read];
      if (code === 'MOVING') {
        onMoving({ code, message });
        continue;
      }
      const seconds = steadySeconds() - sentAt;
      await this.until('joint states from the simulated arm', () => this.measuredAt > stamp);
      const postures = [...this.postures];
      return { code, message, seconds, postures, path: postures.map((q) => this.arm.forward(q)) };
    }
  }

  private async until(what: string, isMet: () => boolean, patience = PATIENCE): Promise<void> {
    const deadline = steadySeconds() + patience;
    while (!isMet()) {
      this.ended.throwIfAborted();
      if (steadySeconds() > deadline) throw new Error(`Waited ${patience} s in vain for ${what}.`);
      await delay(POLL_MS);
    }
  }
}
