/** A value that passes, within `precision` of a larger one that fails. `low` must pass and `high` fail. */
export function lastPassing(passes, [low, high], precision) {
  while (high - low > precision) {
    const middle = (low + high) / 2;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}
