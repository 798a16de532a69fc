import assert from 'node:assert/strict';
import { parseArm } from '../../src/arm/parse-arm.js';
import { loadArm } from '../../src/files/load-arm.js';
import { add, distance } from '../../src/math/vec3.js';
import { bodyLinks, linkFrames } from '../../src/viewer/frames.js';
import { Session } from '../../src/viewer/session.js';
import { compose } from '../../src/math/pose.js';
import { describeShared, readShared, sharedRobots } from '../support/shared.js';
import { dhTable } from './support/samples.js';

const slide = { type: 'prismatic', lower: -0.3, upper: 0 };
const sixJoints = (size) =>
  [
    [0, 90, 0.3],
    [0.4, 0, 0],
    [0, 90, 0],
    [0, -90, 0.35],
    [0, 90, 0],
    [0, 0, 0.1],
  ].map(([a, alpha, d]) => [size * a, alpha, size * d]);

/** The kind of goal that each arm should open with, and its DH rows. */
const ARMS = {
  'one joint': ['position', [[0.5, 0, 0]]],
  'two joints in a plane': [
    'position',
    [
      [0.5, 0, 0.2],
      [0.4, 0, 0],
    ],
  ],
  'three joints in a plane': [
    'pose',
    [
      [0.5, 0, 0],
      [0.4, 0, 0],
      [0.1, 0, 0],
    ],
  ],
  'pan and tilt': [
    'position',
    [
      [0, 90, 0.3],
      [0.4, 0, 0],
    ],
  ],
  'three joints in space': [
    'position',
    sixJoints(1)
      .slice(0, 2)
      .concat([[0.3, 0, 0]]),
  ],
  'a SCARA': [
    'pose',
    [
      [0.4, 0, 0],
      [0.3, 0, 0],
      [0, 0, 0],
      [0, 0, 0, slide],
    ],
  ],
  'five joints': ['free-spin', sixJoints(1).slice(0, 5)],
  'six joints, 0.2 m long': ['pose', sixJoints(0.2)],
  'six joints, 15 m long': ['pose', sixJoints(15)],
  'seven joints': [
    'pose',
    [
      [0, 90, 0.3],
      [0, -90, 0],
      [0, 90, 0.4],
      [0, -90, 0],
      [0, 90, 0.4],
      [0, -90, 0],
      [0, 0, 0.1],
    ],
  ],
};

function assertFollowsDrags(session) {
  const { arm, size } = session;
  const opening = session.joints;
  for (const shift of [
    [1, 1, 1],
    [-1, 1, -1],
    [1, -1, -1],
  ]) {
    session.setJoints(opening);
    const { position, orientation } = session.target;
    session.dragTarget({
      position: add(
        position,
        shift.map((sign) => 0.01 * size * sign),
      ),
      orientation,
    });
    assert.ok(session.outcome.ok, session.outcome.message);
    const tool = arm.forward(session.joints).position;
    assert.ok(distance(tool, session.target.position) < 1e-4 * size);
    assert.ok(distance(tool, position) > 1e-3 * size);
    assert.ok(session.joints.every((value, i) => Math.abs(value - opening[i]) < 0.5));
  }
}

describe("the viewer's session", () => {
  let session;
  const open = (name) => (session = new Session(parseArm(dhTable('arm', ARMS[name]?.[1] ?? name))));
  afterEach(() => session.close());

  for (const [name, [kind]] of Object.entries(ARMS)) {
    it(`opens ${name} with a ${kind} goal, which follows a drag`, () => {
      assert.equal(open(name).kind, kind);
      assertFollowsDrags(session);
    });
  }

  it('opens a bare wrist with an orientation goal', () => {
    assert.equal(
      open([
        [0, -90, 0],
        [0, 90, 0],
        [0, 0, 0],
      ]).kind,
      'orientation',
    );
  });

  it("keeps a drag in a planar arm's plane, but not within its reach; and takes a typed target as it is", () => {
    const { orientation } = open('two joints in a plane').target;
    session.dragTarget({ position: [2, 0, 1], orientation });
    assert.ok(distance(session.target.position, [2, 0, 0.2]) < 1e-12);
    assert.equal(session.outcome.reason, 'out-of-reach');
    session.setTarget({ position: [0.5, 0, 1], orientation });
    assert.equal(session.outcome.ok, false);
  });

  it('stays on target when the goal is made stricter', () => {
    const { position, orientation } = open('three joints in space').target;
    session.setTarget({ position: add(position, [0, 0.1, 0]), orientation });
    session.setKind('pose');
    assert.ok(session.outcome.ok);
  });

  it('numbers the branches alike, whichever is taken', () => {
    const order = () =>
      session.branches.map(({ joints }) => joints.map((q) => Math.round(100 * Math.sin(q)) + 0));
    const before = (open('six joints, 15 m long'), order());
    assert.equal(before.length, 8);
    session.branches.forEach((branch, i) => {
      const other = new Session(session.arm, branch.joints);
      session.close();
      session = other;
      assert.deepEqual(order(), before);
      assert.deepEqual(
        session.branches.map((each) => session.isTaken(each)),
        before.map((_, k) => k === i),
      );
    });
  });

  it('has a motion to play at once, and says so when there is none', () => {
    open('a SCARA').plan('joint');
    assert.ok(session.motion.trajectory.duration > 0.1);
    session.seek(Infinity);
    session.startHere();
    session.plan('line');
    assert.equal(session.motion, undefined);
    assert.match(session.refusal, /already at the target/);
  });
});

describeShared("the viewer's session, on real robots", () => {
  for (const { name, path, base, tip } of sharedRobots) {
    it(`draws ${name} where its reference poses put it, and follows a drag`, async () => {
      const arm = await loadArm(path, { base, tip });
      for (const { q, position } of JSON.parse(readShared(`robots/fk/${name}.json`)).samples) {
        assert.ok(distance(linkFrames(arm.description, q).get(tip).position, position) < 1e-12);
        assert.ok(
          distance(
            compose(linkFrames(arm.description, q).get(bodyLinks(arm.description).at(-1)), arm.chain.tail)
              .position,
            position,
          ) < 1e-12,
        );
      }
      const session = new Session(arm);
      session.plan('line');
      assert.equal(session.refusal, undefined);
      assertFollowsDrags(session);
      session.close();
    });
  }
});
