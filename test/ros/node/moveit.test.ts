// MoveIt's conventions, on plain objects. test/full-ros/moveit.test.ts sends the real messages.
import assert from 'node:assert/strict';
import { checkValidity, computeFk, computeIk } from '../../../src/ros/node/moveit/kinematics.js';
import { applyPlanningScene, toPlanningScene } from '../../../src/ros/node/moveit/planning-scene.js';
import { fromPose } from '../../../src/ros/wire/basics.js';
import { assertNear } from '../sim/fixtures.js';
import { ball, header, pose, sceneBench } from './scene-bench.js';

const [ADD, REMOVE, APPEND, MOVE] = [0, 1, 2, 3];
const NO_SHAPES = {
  primitives: [],
  primitive_poses: [],
  meshes: [],
  mesh_poses: [],
  planes: [],
  plane_poses: [],
};
const NO_MATRIX = { entry_names: [], entry_values: [], default_entry_names: [], default_entry_values: [] };
const NO_CONSTRAINTS = {
  joint_constraints: [],
  position_constraints: [],
  orientation_constraints: [],
  visibility_constraints: [],
};

const object = (id, operation, fields = {}) => ({
  header: header(),
  pose: pose(),
  id,
  operation,
  ...NO_SHAPES,
  ...fields,
});
const balls = (...poses) => ({ primitives: poses.map(() => ball()), primitive_poses: poses });
const attached = (link_name, each, touch_links = []) => ({ link_name, object: each, touch_links });
const state = (joints = {}, attached_collision_objects = []) => ({
  joint_state: { name: Object.keys(joints), position: Object.values(joints) },
  attached_collision_objects,
});

function apply({ keeper }, objects, { attach = [], matrix = {}, ...rest } = {}) {
  return applyPlanningScene(keeper, {
    robot_state: state({}, attach),
    world: { collision_objects: objects },
    allowed_collision_matrix: { ...NO_MATRIX, ...matrix },
    is_diff: true,
    ...rest,
  });
}
const places = ({ keeper }) => keeper.scene.obstacles.flatMap((each) => each.pose.position);
const links = ({ keeper }) => keeper.scene.obstacles.map(({ id, link }) => `${id}@${link ?? 'world'}`);

describe("MoveIt's collision objects", () => {
  it('places a shape by its frame, its object and itself, and takes no frame as the root link', () => {
    const bench = sceneBench();
    bench.measure({ lift: 1 });
    const quarterTurn = { x: 0, y: 0, z: 2, w: 2 };
    apply(bench, [object('a', ADD, { pose: pose(1, 0, 0, quarterTurn), ...balls(pose(2)) })]);
    apply(bench, [
      object('b', ADD, {
        header: header('hand'),
        pose: pose(0, 0, 0, { x: 0, y: 0, z: 0, w: 0 }),
        primitives: [ball()],
      }),
    ]);
    assertNear(places(bench), [1, 2, -1, 1, 0, 0]);
  });

  it("moves a lone shape by its own pose, and several by their object's", () => {
    const bench = sceneBench();
    apply(bench, [object('one', ADD, balls(pose(5))), object('two', ADD, balls(pose(5), pose(6)))]);
    apply(
      bench,
      ['one', 'two'].map((id) => object(id, MOVE, { pose: pose(0, 1) })),
    );
    assertNear(places(bench), [0, 1, 0, 5, 1, 0, 6, 1, 0]);
  });

  it('appends shapes where they are given, replaces all on ADD, and removes all with no id', () => {
    const bench = sceneBench();
    apply(bench, [
      object('a', ADD, balls(pose(5))),
      object('a', APPEND, balls(pose(7))),
      object('a', MOVE, { pose: pose(1) }),
    ]);
    assertNear(places(bench), [1, 0, 0, 3, 0, 0]);
    apply(bench, [object('a', ADD, balls(pose(9)))]);
    assertNear(places(bench), [9, 0, 0]);
    apply(bench, [object('', REMOVE)]);
    assert.deepEqual(places(bench), []);
  });

  it('makes a plane solid on the far side, whichever way its normal points', () => {
    for (const sign of [1, -1]) {
      const bench = sceneBench();
      apply(bench, [object('wall', ADD, { planes: [{ coef: [0, sign, 0, -0.5 * sign] }] })]);
      assert.deepEqual([bench.contacts().length, bench.contacts([1.5, 0, 0]).length > 0], [0, true]);
    }
  });

  it('says which objects fail, and applies the rest', () => {
    const bench = sceneBench();
    const faults = apply(bench, [
      object('shapeless', ADD),
      object('lost', ADD, { header: header('nowhere'), ...balls(pose()) }),
      object('surplus', ADD, { primitives: [ball()], primitive_poses: [pose(), pose()] }),
      object('unknown', MOVE),
      object('good', ADD, balls(pose(5))),
    ]);
    assert.deepEqual(
      faults.map((fault) => /"(\w+)"/.exec(fault)[1]),
      ['shapeless', 'lost', 'surplus', 'unknown'],
    );
    assert.deepEqual(links(bench), ['good@world']);
    assert.match(
      apply(bench, [], { world: { collision_objects: [], octomap: { octomap: { data: [1] } } } })[0],
      /octomap/,
    );
  });

  it('attaches an object from the world in place, and puts it back where the arm then is', () => {
    const bench = sceneBench();
    apply(bench, [object('part', ADD, balls(pose(1.1), pose(1.2)))]);
    const attach = [attached('hand', object('part', ADD), ['finger', 'no_such_link'])];
    assert.deepEqual(apply(bench, [object('part', REMOVE), object('', REMOVE)], { attach }), []);
    assert.deepEqual([links(bench), bench.contacts()], [['part@hand', 'part (part 2)@hand'], []]);
    bench.measure({ shoulder: Math.PI / 2 });
    apply(bench, [], { attach: [attached('', object('', REMOVE))] });
    assertNear(places(bench), [0, 1.1, 0, 0, 1.2, 0]);
  });

  it('attaches shapes that are given in any frame', () => {
    const bench = sceneBench();
    apply(bench, [], {
      attach: [attached('hand', object('part', ADD, { header: header('base'), ...balls(pose(1.3)) }))],
    });
    assertNear(places(bench), [0.3, 0, 0]);
    assert.match(apply(bench, [object('part', ADD, balls(pose()))])[0], /Detach it first/);
  });

  it('replaces everything with a scene that is no diff, and gives one that changes nothing when applied', () => {
    const bench = sceneBench();
    apply(bench, [object('old', ADD, balls(pose(0.25)))]);
    const mesh = {
      vertices: [pose(1), pose(0, 1), pose(0, 0, 1)].map((each) => each.position),
      triangles: [{ vertex_indices: [0, 1, 2] }],
    };
    const shelf = object('shelf', ADD, {
      pose: pose(0.25),
      ...balls(pose(), pose(0.5)),
      meshes: [mesh],
      mesh_poses: [pose(3)],
    });
    const matrix = {
      entry_names: ['shelf', 'upper'],
      entry_values: [{ enabled: [false, true] }, { enabled: [true, false] }],
    };
    apply(bench, [shelf], {
      is_diff: false,
      matrix,
      attach: [attached('hand', object('part', ADD, { header: header('hand'), ...balls(pose(0.3)) }))],
    });
    const before = [links(bench), places(bench), bench.contacts()];
    assert.deepEqual(before[2], ['lower shelf (part 2)']);
    assert.deepEqual(applyPlanningScene(bench.keeper, toPlanningScene(bench.keeper)), []);
    assert.deepEqual([links(bench), places(bench), bench.contacts()], before);
  });

  it('lets a matrix replace what was allowed, by entry or by default', () => {
    const bench = sceneBench();
    const everything = { default_entry_names: ['ball'], default_entry_values: [true] };
    apply(bench, [object('ball', ADD, balls(pose(0.25)))], { matrix: everything });
    assert.deepEqual(bench.contacts(), []);
    const never = { enabled: [false, false] };
    apply(bench, [], {
      matrix: { ...everything, entry_names: ['ball', 'upper'], entry_values: [never, never] },
    });
    assert.deepEqual(bench.contacts(), ['ball upper']);
  });
});

describe("MoveIt's kinematics services", () => {
  const UP = [0.5, -1, 0.5];
  const DOWN = [-0.5, 1, -0.5];
  function services(options = {}) {
    const bench = sceneBench({ options });
    bench.measure({ shoulder: 0.4, elbow: -0.9, wrist: 0.5 });
    const kinematics = { ...bench, lockedJoints: [], groups: ['arm'], goalOf: (each) => each };
    const hand = { header: header('base'), pose: fromPose(sceneBench().arm.forward(UP)) };
    const ik = (fields = {}) =>
      computeIk(kinematics, {
        ...{ group_name: 'arm', robot_state: state(), constraints: NO_CONSTRAINTS, avoid_collisions: false },
        ...{ ik_link_name: '', pose_stamped: hand, ik_link_names: [], pose_stamped_vector: [] },
        ...fields,
      });
    return { ...bench, kinematics, ik };
  }
  const chainOf = ({ solution }) => solution.joint_state.position.slice(1, 4);

  it('solves for the tip link, whatever the tool, nearest the given or the measured state', () => {
    const { ik } = services({ tool: { position: [0.1, 0.05, 0] } });
    assert.deepEqual(ik().solution.joint_state.name, ['lift', 'shoulder', 'elbow', 'wrist', 'grip']);
    assertNear(chainOf(ik()), UP);
    assertNear(chainOf(ik({ robot_state: state({ shoulder: -0.4, elbow: 1, wrist: -0.4 }) })), DOWN);
  });

  it('filters by collisions where asked, and by joint constraints', () => {
    const bench = services();
    apply(bench, [object('ball', ADD, balls(pose(0.5 * Math.cos(0.5), 0.5 * Math.sin(0.5))))]);
    assertNear(chainOf(bench.ik()), UP);
    assertNear(chainOf(bench.ik({ avoid_collisions: true })), DOWN);
    const near = (position) => ({
      ...NO_CONSTRAINTS,
      joint_constraints: [{ joint_name: 'elbow', position, tolerance_above: 0.2, tolerance_below: 0.2 }],
    });
    assertNear(chainOf(bench.ik({ constraints: near(0.9) })), DOWN);
    assert.equal(bench.ik({ constraints: near(-1), avoid_collisions: true }).error_code.val, -31);
  });

  it("answers bad requests with MoveIt's codes", () => {
    const { ik } = services();
    const requests = [
      { group_name: 'legs' },
      { constraints: { ...NO_CONSTRAINTS, orientation_constraints: [{}] } },
      { robot_state: state({ elbow: NaN }) },
      { ik_link_name: 'upper' },
      { pose_stamped: { header: header('nowhere'), pose: pose() } },
      { pose_stamped_vector: [{ header: header(), pose: pose(9) }] },
    ];
    assert.deepEqual(
      requests.map((request) => ik(request).error_code.val),
      [-15, -16, -17, -18, -21, -31],
    );
  });

  it('places the known links of a state, and reports an unknown one', () => {
    const robot_state = state({ shoulder: Math.PI / 2, elbow: 0, wrist: 0, grip: 0.1 });
    const response = computeFk(services().kinematics, {
      header: header(),
      fk_link_names: ['paw', 'finger'],
      robot_state,
    });
    assert.deepEqual([response.error_code.val, response.fk_link_names], [-18, ['finger']]);
    assertNear(Object.values(response.pose_stamped[0].pose.position), [-0.1, 1, 0]);
  });

  it('checks a state with its own fingers and attached objects, and leaves the scene as it was', () => {
    const bench = services();
    apply(bench, [object('ball', ADD, balls(pose(1.05, 0.2)))]);
    const { contents, revision } = bench.keeper.scene;
    const check = (joints, attach?) =>
      checkValidity(bench.kinematics, {
        robot_state: state({ shoulder: 0, elbow: 0, wrist: 0, ...joints }, attach),
        constraints: NO_CONSTRAINTS,
      });
    const bodies = ({ contacts: [each] }) => ({
      [each.contact_body_1]: each.body_type_1,
      [each.contact_body_2]: each.body_type_2,
    });
    assert.deepEqual([check({}).valid, check({ grip: 0.2 }).valid], [true, false]);
    assert.deepEqual(bodies(check({ grip: 0.2 })), { finger: 0, ball: 1 });
    const part = attached('hand', object('part', ADD, { header: header('hand'), ...balls(pose(0.05, 0.2)) }));
    assert.deepEqual(bodies(check({}, [part])), { part: 2, ball: 1 });
    assert.deepEqual([bench.keeper.scene.contents, bench.keeper.scene.revision], [contents, revision]);
  });
});
