import assert from 'node:assert/strict';
import { readVisuals } from '../../src/viewer/visuals.js';

const robotWith = (...visuals) =>
  `<robot name="a"><link name="b">${visuals.map((visual) => `<visual>${visual}</visual>`).join('')}</link>
   <material name="steel"><color rgba=".5 .5 .5 1"/></material></robot>`;
const ball = '<geometry><sphere radius="1"/></geometry>';

describe("a URDF's visuals", () => {
  it('take their colour from their own material, the robot, or another visual', () => {
    const materials = [
      '<material name="steel"/>',
      '<material name="red"/>',
      '<material name="red"><color rgba="1 0 0 1"/></material>',
      '<material name=""><color rgba="0 1 0 1"/></material>',
      '<material name=""/>',
    ];
    const colours = readVisuals(robotWith(...materials.map((material) => ball + material))).map(
      ({ colour }) => colour,
    );
    assert.deepEqual(colours, [[0.5, 0.5, 0.5, 1], [1, 0, 0, 1], [1, 0, 0, 1], [0, 1, 0, 1], undefined]);
  });

  it('are left out where their markup is broken', () => {
    assert.deepEqual(readVisuals(robotWith('<geometry>')), []);
  });

  it('have no shape where it cannot be read, and leave the others alone', () => {
    const shapes = [
      '<box size="1 2"/>',
      '<cylinder radius="wide" length="1"/>',
      '<mesh/>',
      '',
      '<box size=" 1  2 3 "/>',
    ];
    const read = readVisuals(robotWith(...shapes.map((shape) => `<geometry>${shape}</geometry>`)));
    assert.deepEqual(
      read.map(({ geometry }) => geometry),
      [...Array(4), { type: 'box', size: [1, 2, 3] }],
    );
  });
});
