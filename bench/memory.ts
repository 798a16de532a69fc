import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { quantile } from './timing.js';

const COPIES = 20;

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

function bytesInUse(): number {
  // The second collection frees the buffers of the typed arrays that the first found dead.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The memory that one result of `make` holds: the median of three tries. */
export function keptBytes(make: () => unknown, copies = COPIES): number {
  const once = () => {
    const kept = Array.from({ length: copies }, make);
    const held = bytesInUse();
    kept.length = 0;
    return (held - bytesInUse()) / copies;
  };
  return quantile([once(), once(), once()], 0.5);
}

const youngBytes = () =>
  getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_used_size;

/** What a call allocates, as the growth of the young generation. A try that meets a collection is left out. */
export function allocatedBytes(call: () => unknown): number {
  const tries = Array.from({ length: 15 }, () => {
    const before = youngBytes();
    call();
    return youngBytes() - before;
  });
  return quantile(
    tries.filter((bytes) => bytes >= 0),
    0.5,
  );
}
