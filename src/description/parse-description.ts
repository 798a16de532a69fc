import { buildChain } from './build-chain.js';
import { checkOptions } from './check-options.js';
import type { ArmOptions, Description } from './description.js';
import { dhToUrdf } from './dh/dh-to-urdf.js';
import { readDh } from './dh/read-dh.js';
import type { Draft } from './draft.js';
import { LinkGraph } from './link-graph.js';
import { tidyText } from './text/tidy-text.js';
import { readXml } from './text/xml.js';
import { readUrdf } from './urdf/read-urdf.js';

/** Reads URDF, or a DH table in YAML, JSON or CSV. Throws an InputError for bad text or options. */
export function parseDescription(text: string, options: ArmOptions = {}): Description {
  const checked = checkOptions(options);
  const { draft, urdf } = readDraft(tidyText(text, checked.fileName), text, checked);
  const graph = new LinkGraph(draft);
  const warnings = [...draft.warnings, ...(checked.limitsFile?.warnings ?? [])];
  const chain = buildChain(graph, checked, warnings);
  return { chain, robot: graph.soundRobot(), urdf, srdf: checked.srdf, warnings };
}

export const isXml = (text: string): boolean => text.trimStart().startsWith('<');

function readDraft(
  tidy: string,
  original: string,
  { fileName: file, convention }: ArmOptions,
): { draft: Draft; urdf: string } {
  // Other readers of the URDF may refuse anything before its declaration; trimming takes a byte-order mark too.
  if (isXml(tidy)) return { draft: readUrdf(readXml(tidy, file)), urdf: original.trimStart() };
  const draft = readDh(tidy, file, convention);
  return { draft, urdf: dhToUrdf(draft) };
}
