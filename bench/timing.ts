import { execFileSync } from 'node:child_process';

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const quantile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];

export function spread(values: number[]) {
  const [least, median, p99, most] = [0, 0.5, 0.99, 1].map((share) => quantile(values, share));
  return { least, mean: mean(values), median, p99, most };
}
export type Spread = ReturnType<typeof spread>;

/** The time of each call, in µs. */
export function timeEach<Input>(inputs: Input[], call: (input: Input) => unknown): number[] {
  return inputs.map((input) => {
    const started = performance.now();
    call(input);
    return (performance.now() - started) * 1e3;
  });
}

/** Repeats the calls for a second, so that V8 has compiled them. */
export function warmUp<Input>(inputs: Input[], call: (input: Input) => unknown): void {
  for (const until = performance.now() + 1000; performance.now() < until;) timeEach(inputs, call);
}

/** The round whose mean is the median: a whole round as it happened, pauses for garbage included. */
export const typicalRound = (rounds: number[][]) =>
  rounds.toSorted((a, b) => mean(a) - mean(b))[rounds.length >> 1];

/** Each call's least time in any round. */
export const leastOfEach = (rounds: number[][]) =>
  rounds[0].map((_, i) => Math.min(...rounds.map((round) => round[i])));

/** The time of the first `loadArm` in a new process, in ms: the median of five. */
export function coldLoad({ path, base, tip }): number {
  const script = `
    const [library, path, options] = JSON.parse(process.argv[1]);
    const { loadArm } = await import(library);
    const started = performance.now();
    await loadArm(path, options);
    console.log(performance.now() - started);`;
  const given = JSON.stringify([new URL('../dist/index.js', import.meta.url).href, path, { base, tip }]);
  const once = () => Number(execFileSync(process.execPath, ['--input-type=module', '-e', script, given]));
  return quantile(Array.from({ length: 5 }, once), 0.5);
}
