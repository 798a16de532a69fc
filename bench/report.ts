// Writes figures into the benchmark page.
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { rounded } from '../dist/math/round.js';

export const DOCS = join(import.meta.dirname, '../docs');
const PAGE = join(DOCS, 'benchmarks.md');

export const digits = (value: number, count = 3) => String(rounded(value, count));

export function table(header: string[], rows: unknown[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function solverTable(results): string {
  const row = (
    work,
    robot,
    solver,
    { mean, p99, undisturbed, success, worstError, answers, loadMs },
    ratio,
  ) => [
    ...[work, robot, solver, digits(mean), digits(p99), digits(undisturbed), `${digits(100 * success, 4)}%`],
    ...[answers.toFixed(2), worstError.toExponential(0), digits(loadMs, 2), ratio],
  ];
  const ratios = (ours, theirs) =>
    `**${digits(ours.mean / theirs.mean, 2)}** (${digits(ours.undisturbed / theirs.undisturbed, 2)})`;
  return table(
    [
      'work',
      'robot',
      'solver',
      'mean µs',
      '99% µs',
      'least µs',
      'solved',
      'answers',
      'worst error',
      'load ms',
      'ratio (least)',
    ],
    results.flatMap(({ work, robot, peer, ours, theirs }) => [
      row(work, robot, 'arm-ik', ours, ratios(ours, theirs)),
      row('', '', peer, theirs, ''),
    ]),
  );
}

/** Prints the figures, and puts them between the page's markers for `name`. */
export async function publish(name: string, figures: string): Promise<void> {
  const machine = `_${cpus().length} cores of ${cpus()[0].model.trim()}, Node ${process.versions.node}._`;
  console.log(`${figures}\n`);
  const page = readFileSync(PAGE, 'utf8');
  const [opening, closing] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [from, to] = [page.indexOf(opening), page.indexOf(closing)];
  if (from < 0 || to < from) throw new Error(`${PAGE} lacks the markers ${opening} and ${closing}.`);
  const text = `${page.slice(0, from)}${opening}\n\n${figures}\n\n${machine}\n\n${page.slice(to)}`;
  writeFileSync(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}
