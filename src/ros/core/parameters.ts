import { distance } from 'fastest-levenshtein';
import { InputError, offerChoices, show } from '../../model/input-error.js';
import type { ParameterSpec, ParameterTable, ParameterValue, ParameterValues } from './parameter-kinds.js';
import type { GivenValue, ParameterSection } from './parameter-sources.js';

/** Parameters of the client libraries, which launch files give to any node. */
const LIBRARY_PARAMETERS = /^(qos_overrides\.|start_type_description_service$)/;
/** Under a wildcard most unknown names are other nodes'. One within this many edits of ours is a slip. */
const SLIP_EDITS = 2;

const isSlip = (given: string, ours: string): boolean =>
  distance(given.toLowerCase(), ours) <= Math.min(SLIP_EDITS, ours.length / 4);
const lastPart = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

/** A node's parameters: the table's defaults, overridden as rclcpp would, and checked. */
export class Parameters<Table extends ParameterTable = ParameterTable> {
  /** Always current. */
  readonly values: ParameterValues<Table>;
  /** About overrides that seem meant for this node, but have no effect. */
  readonly warnings = new Set<string>();
  private readonly overridden: ReadonlySet<string>;
  private readonly listeners: ((names: string[]) => void)[] = [];

  constructor(
    readonly table: Table,
    nodeName: string,
    overrides: readonly ParameterSection[],
  ) {
    const given = new Map<string, { value: GivenValue; source: string }>();
    for (const { key, source, values } of inPrecedence(overrides)) {
      if (!keyMatches(key, nodeName)) {
        this.warnOfNearMiss(key, nodeName, overrides);
        continue;
      }
      for (const [name, value] of values) {
        if (this.spec(name)) given.set(name, { value, source });
        else this.warnOfUnknown(name, source, source !== '-p' && key.endsWith('*'));
      }
    }
    this.overridden = new Set(given.keys());
    const entries = Object.entries(table).map(([name, spec]) => {
      const override = given.get(name);
      return [name, override ? readOverride(name, spec, override.value, override.source) : spec.default];
    });
    this.values = Object.fromEntries(entries) as ParameterValues<Table>;
  }

  /** Whether it was given at the start, even as its default. */
  isGiven(name: keyof Table & string): boolean {
    return this.overridden.has(name);
  }

  spec(name: string): ParameterSpec | undefined {
    return Object.hasOwn(this.table, name) ? this.table[name] : undefined;
  }

  /** Sets all of `changes`, or none and returns why. */
  set(changes: readonly { name: string; value: unknown }[]): string | undefined {
    const accepted: Record<string, ParameterValue> = {};
    for (const { name, value } of changes) {
      const spec = this.spec(name);
      if (!spec) return `There is no parameter ${show(name)}. ${offerChoices(name, Object.keys(this.table))}`;
      if (!spec.settable) return `${name} is read-only: give it when the node starts.`;
      const kept = spec.accept(value);
      if (kept === undefined) return `${name} must be ${spec.valid}, but is ${show(value)}.`;
      accepted[name] = kept;
    }
    Object.assign(this.values, accepted);
    for (const listener of this.listeners) listener(Object.keys(accepted));
    return undefined;
  }

  onChange(listener: (names: string[]) => void): void {
    this.listeners.push(listener);
  }

  private warnOfUnknown(name: string, source: string, isForAnyNode: boolean): void {
    const known = Object.keys(this.table);
    if (LIBRARY_PARAMETERS.test(name) || (isForAnyNode && !known.some((ours) => isSlip(name, ours)))) return;
    this.warnings.add(
      `Ignoring the unknown parameter ${show(name)} (from ${source}). ${offerChoices(name, known)}`,
    );
  }

  /** A key with the wrong namespace, or none, is the commonest reason why a file has no effect. */
  private warnOfNearMiss(key: string, nodeName: string, overrides: readonly ParameterSection[]): void {
    const ownName = lastPart(nodeName);
    if (!isSlip(lastPart(key), ownName)) return;
    if (overrides.some((other) => !other.key.endsWith('*') && keyMatches(other.key, nodeName))) return;
    this.warnings.add(
      `Ignoring the parameters under ${show(key)}, because this node is ${nodeName}. Use that as the key, or /**/${ownName}.`,
    );
  }
}

/** As in rclcpp: keys count in the order of their first appearance, and later values win. */
function inPrecedence(sections: readonly ParameterSection[]): ParameterSection[] {
  const keys = [...new Set(sections.map((section) => section.key))];
  return keys.flatMap((key) => sections.filter((section) => section.key === key));
}

/** In a key, * stands for one part of a name and ** for any number of parts. */
function keyMatches(key: string, nodeName: string): boolean {
  const parts = key.split('/').filter(Boolean);
  const pattern = parts.map((part) => {
    if (part === '**') return '(/\\w+)*';
    return part === '*' ? '/\\w+' : `/${part.replace(/\W/g, '\\$&')}`;
  });
  return new RegExp(`^${pattern.join('')}$`).test(nodeName);
}

function readOverride(name: string, spec: ParameterSpec, given: GivenValue, source: string): ParameterValue {
  const value = spec.type === 'text' || spec.type === 'texts' ? given.text : given.typed;
  const kept = spec.accept(value);
  if (kept !== undefined) return kept;
  throw new InputError(
    name,
    `Parameter ${name} must be ${spec.valid}, but is ${show(value)} (from ${source}).`,
  );
}
