import assert from 'node:assert/strict';
import { Random } from '../../src/math/random.js';
import { Angle } from '../../src/math/trig.js';

describe('table-based trigonometry', () => {
  const random = new Random(1);
  const angles = [
    ...Array.from({ length: 20000 }, (_, i) => random.between(-1, 1) * 10 ** ((i % 10) - 3)),
    ...Array.from({ length: 2049 }, (_, i) => ((i - 1024) * Math.PI) / 512),
  ];

  it('agrees with Math.cos and Math.sin to rounding', () => {
    const found = new Angle();
    for (const angle of angles) {
      found.radians = angle;
      found.findCosSin();
      assert.ok(
        Math.abs(found.cos - Math.cos(angle)) < 5e-16 && Math.abs(found.sin - Math.sin(angle)) < 5e-16,
        `${angle}`,
      );
    }
  });

  it('agrees with Math.atan2 to rounding', () => {
    for (const angle of angles) {
      const found = Object.assign(new Angle(), { cos: Math.cos(angle), sin: Math.sin(angle) });
      found.findRadians();
      assert.ok(Math.abs(found.radians - Math.atan2(found.sin, found.cos)) < 1e-15, `${angle}`);
    }
  });
});
