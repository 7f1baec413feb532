import { abortOf } from '../core/abort.js';
import type { Driver } from '../core/driver.js';
import { END, type Polled, type Reader, type Wake } from '../core/reader.js';
import { JointSignal, watchWhileActive, type FlowSignal } from '../core/signals.js';
import { isFlow } from '../core/brand.js';
import { Scope } from '../core/scope.js';
import type { Streamable } from '../types/streamable.js';
import { aSource, openSource } from './from.js';

/** The sources of one `merge` or `concat`, and the scope that owns them. */
export interface Inputs {
  readonly scope: Scope;
  readonly inputs: readonly Input[];
  readonly signal: FlowSignal | undefined;
}

function openEach(sources: readonly Streamable[]): Driver<unknown>[] {
  const drivers: Driver<unknown>[] = [];
  try {
    for (const source of sources) drivers.push(openSource(source));
  } catch (error) {
    // A stream may be locked, for example. What we opened is cancelled, but a flow stays usable.
    drivers.forEach((driver, at) => {
      if (!isFlow(sources[at])) void driver.cancel();
    });
    throw error;
  }
  return drivers;
}

/** Checks all the sources, and then opens them. `labels` name them in an error message. */
export function openInputs(sources: readonly unknown[], labels?: readonly PropertyKey[]): Inputs {
  sources.forEach((source, at) => {
    aSource(source, `sources[${String(labels?.[at] ?? at)}]`);
  });
  const drivers = openEach(sources as Streamable[]);
  const scope = new Scope();
  const inputs = drivers.map((driver) => new Input(scope.own(driver)));
  return { scope, inputs, signal: signalOfAll(inputs) };
}

/**
 * One source of `merge` or `concat`. Its signal aborts the whole flow until it has been read to its
 * end.
 */
export class Input implements Reader<unknown> {
  readonly driver: Driver<unknown>;
  // The source was still active at the abort, which dropped its items.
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

/** Returns the signal of the whole flow, if any input has a signal. */
function signalOfAll(inputs: readonly Input[]): JointSignal | undefined {
  if (!inputs.some(({ driver }) => driver.signal)) return undefined;
  const controller = new AbortController();
  // The inputs that are not active, and so do not listen to their signal. Each poll checks them.
  const inactive = new Set<Input>();
  for (const input of inputs) {
    const { signal, scope } = input.driver;
    if (!signal) continue;
    const abort = (): void => {
      controller.abort(abortOf(signal)?.error);
    };
    if (signal.aborted) abort();
    inactive.add(input);
    watchWhileActive(scope.refs, signal, abort);
    scope.refs.watch((isActive) => inactive[isActive ? 'delete' : 'add'](input));
  }
  return new JointSignal([controller.signal], () => {
    if (controller.signal.aborted) return controller.signal;
    for (const input of inactive) {
      const { signal, hasStopped } = input.driver;
      const isAborted = signal?.aborted;
      if (isAborted && !input.isOver) return signal;
      if (isAborted || hasStopped) inactive.delete(input);
    }
    return undefined;
  });
}
