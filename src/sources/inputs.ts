import { abortOf } from '../core/abort.js';
import type { Driver } from '../core/driver.js';
import { END, type Polled, type Reader, type Wake } from '../core/reader.js';
import { JointSignal, watchWhileActive, type FlowSignal } from '../core/signals.js';
import { isFlow } from '../core/brand.js';
import { Scope } from '../core/scope.js';
import type { Streamable } from '../types/streamable.js';
import { aSource, openSource } from './from.js';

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

/** A source of `merge` or `concat`. Its abort is the whole flow's, until it has nothing more to give. */
export class Member implements Reader<unknown> {
  readonly driver: Driver<unknown>;
  // It was still active at the abort, and has been emptied by that.
  #wasInterrupted = false;

  constructor(driver: Driver<unknown>) {
    const { signal, scope } = driver;
    this.driver = driver;
    if (signal) scope.refs.watch(() => (this.#wasInterrupted = signal.aborted));
  }

  get isOver(): boolean {
    return !this.#wasInterrupted && (this.driver.hasStopped || this.driver.state.isExhausted());
  }

  poll(wake: Wake): Polled<unknown> {
    return this.driver.signal?.aborted && this.isOver ? END : this.driver.poll(wake);
  }
}

/** The signal of the whole flow, if any member has one. */
export function signalOfAll(members: readonly Member[]): JointSignal | undefined {
  if (!members.some(({ driver }) => driver.signal)) return undefined;
  const heard = new AbortController();
  // Those whose signal nobody listens to, since they are not active. Each poll looks at them.
  const unheard = new Set<Member>();
  for (const member of members) {
    const { signal, scope } = member.driver;
    if (!signal) continue;
    const abort = (): void => {
      heard.abort(abortOf(signal)?.error);
    };
    if (signal.aborted) abort();
    unheard.add(member);
    watchWhileActive(scope.refs, signal, abort);
    scope.refs.watch((isActive) => unheard[isActive ? 'delete' : 'add'](member));
  }
  return new JointSignal([heard.signal], () => {
    if (heard.signal.aborted) return heard.signal;
    for (const member of unheard) {
      const { signal, hasStopped } = member.driver;
      const isAborted = signal?.aborted;
      if (isAborted && !member.isOver) return signal;
      if (isAborted || hasStopped) unheard.delete(member);
    }
    return undefined;
  });
}
