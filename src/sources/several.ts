import { isFlow } from '../core/brand.js';
import type { Driver } from '../core/driver.js';
import { Scope } from '../core/scope.js';
import type { FlowSignal } from '../core/signals.js';
import type { Streamable } from '../types/streamable.js';
import { aSource, openSource } from './from.js';
import { Member, signalOfAll } from './member.js';

/** Sources that one flow owns together. */
export interface Several {
  readonly scope: Scope;
  readonly members: readonly Member[];
  readonly signal: FlowSignal | undefined;
}

function openEach(sources: readonly Streamable[]): Driver<unknown>[] {
  const drivers: Driver<unknown>[] = [];
  try {
    for (const source of sources) drivers.push(openSource(source));
  } catch (error) {
    // A locked stream, say. What we opened is ours to end; a flow that we were given stays usable.
    drivers.forEach((driver, at) => {
      if (!isFlow(sources[at])) void driver.cancel();
    });
    throw error;
  }
  return drivers;
}

/** Checks all the sources, and then opens them. `labels` name them in an error. */
export function openSeveral(sources: readonly unknown[], labels?: readonly PropertyKey[]): Several {
  sources.forEach((source, at) => {
    aSource(source, `sources[${String(labels?.[at] ?? at)}]`);
  });
  const drivers = openEach(sources as Streamable[]);
  const scope = new Scope();
  const members = drivers.map((driver) => new Member(scope.own(driver)));
  return { scope, members, signal: signalOfAll(members) };
}
