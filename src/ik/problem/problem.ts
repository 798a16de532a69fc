import { Random } from '../../math/random.js';
import type { Kinematics } from '../../model/kinematics.js';
import { hasRank } from '../../model/rank.js';
import type { Request } from '../request/request.js';
import { Task } from '../request/task.js';
import { SpareSampler } from './spare-sampler.js';
import { MOST_REMEMBERED, Subchains, type Subchain } from './subchain.js';

/** The Jacobian's rank is its highest at this many random postures, of which one is surely not singular. */
const SAMPLE_POSTURES = 4;
/** A joint whose Jacobian column never exceeds this does nothing for the goal. */
const NO_EFFECT = 1e-11;

/** What follows from the kind of goal and from which joints are locked, whatever the goal's numbers. */
export class Problem {
  /** The joints that are neither locked nor idle. */
  readonly active: number[] = [];
  /** The joints that cannot affect the goal, such as a last roll when only the position is given. */
  readonly idle: number[] = [];
  /** How many of the goal's conditions the arm can change, away from singularities. */
  readonly rank: number;
  /** How its branches are listed, where they can be. */
  readonly subchain: Subchain | undefined;

  private chooseSampler: (() => SpareSampler | undefined) | undefined = undefined;
  private chosenSampler: SpareSampler | undefined = undefined;

  constructor(subchains: Subchains, request: Request) {
    const { kinematics } = subchains;
    const { size } = request;
    const seed = request.writeSeed();
    const locked = request.joints.map((joint) => joint.locked);
    const task = new Task().copy(request.task);
    const random = new Random();
    const jacobian = new Float64Array(6 * size);
    const effect = new Float64Array(size);
    let rank = 0;
    for (let sample = 0; sample < SAMPLE_POSTURES; sample++) {
      task.measure(kinematics.update(seed.map((value, i) => (locked[i] ? value : random.between(0.2, 2.9)))));
      task.jacobian(kinematics, jacobian);
      jacobian.forEach((entry, at) => {
        const joint = Math.floor(at / 6);
        if (locked[joint]) jacobian[at] = 0;
        else effect[joint] = Math.max(effect[joint], Math.abs(entry));
      });
      while (rank < 6 && hasRank(jacobian, size, rank + 1)) rank++;
    }
    this.rank = rank;
    effect.forEach((largest, i) => {
      if (!locked[i]) (largest > NO_EFFECT ? this.active : this.idle).push(i);
    });
    const posture = seed.map((value, i) => (locked[i] ? value : 0));
    this.subchain = this.spare === 0 ? subchains.find(task, posture, this.active) : undefined;
    if (this.spare > 0)
      this.chooseSampler = () => SpareSampler.choose(subchains, task, posture, this.active, rank);
  }

  /** How to list branches with the spare joints held, where there is a way. Worked out on first need. */
  get sampler(): SpareSampler | undefined {
    this.chosenSampler ??= this.chooseSampler?.();
    this.chooseSampler = undefined;
    return this.chosenSampler;
  }

  /** How many joints are left over, so that the answers form a continuum everywhere. */
  get spare(): number {
    return this.active.length - this.rank;
  }
}

/** Works out each problem of one chain once. */
export class Problems {
  /** Those with nothing locked and no free axis, indexed by whether the goal has a position and an orientation. */
  private readonly plain: (Problem | undefined)[] = [undefined, undefined, undefined, undefined];
  private readonly others = new Map<string, Problem>();
  private readonly subchains: Subchains;

  constructor(kinematics: Kinematics) {
    this.subchains = new Subchains(kinematics);
  }

  /** The problem that a request poses. */
  of(request: Request): Problem {
    const { task, lockedCount, joints } = request;
    const parts = (task.hasPosition ? 1 : 0) + (task.hasOrientation ? 2 : 0);
    if (lockedCount === 0 && !task.spins) return (this.plain[parts] ??= new Problem(this.subchains, request));
    const held = joints.map((joint) => (joint.locked ? joint.seed : ''));
    const key = `${parts} ${task.spins ? task.freeAxis.join() : ''} ${held.join()}`;
    let problem = this.others.get(key);
    if (!problem) {
      if (this.others.size === MOST_REMEMBERED) this.others.clear();
      this.others.set(key, (problem = new Problem(this.subchains, request)));
    }
    return problem;
  }
}
