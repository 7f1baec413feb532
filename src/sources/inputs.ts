import { abortOf, watchAbort } from '../core/abort.js';
import type { Driver } from '../core/driver.js';
import { END, type Polled, type Reader, type Wake } from '../core/reader.js';
import { causesOf, JointSignal, watchWhileActive, type FlowSignal } from '../core/signals.js';
import { isFlow, isLoop } from '../core/brand.js';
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
      if (!isFlow(sources[at]) && !isLoop(sources[at])) void driver.cancel();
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
  return { scope, inputs, signal: signalOfAll(inputs, scope) };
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

/** A flow checks up to this many signals at each poll. With more, it listens to them instead. */
const MAX_CHECKED_SIGNALS = 16;

/** This is a function of its own, so that the listener retains `aborted` and not the whole flow. */
const collectWhenAborted = (signal: AbortSignal, aborted: Set<AbortSignal>): (() => void) =>
  watchAbort(signal, () => aborted.add(signal));

/** Returns the signal of the whole flow, if any input has a signal. */
function signalOfAll(inputs: readonly Input[], scope: Scope): JointSignal | undefined {
  if (!inputs.some(({ driver }) => driver.signal)) return undefined;
  const controller = new AbortController();
  const inputsOf = new Map<AbortSignal, Input[]>();
  for (const input of inputs) {
    const { signal, scope: inputScope } = input.driver;
    if (!signal) continue;
    const abort = (): void => {
      controller.abort(abortOf(signal)?.error);
    };
    if (signal.aborted) abort();
    watchWhileActive(inputScope.refs, signal, abort);
    for (const cause of causesOf(signal)) {
      if (!inputsOf.get(cause)?.push(input)) inputsOf.set(cause, [input]);
    }
  }

  // An input that is not active does not listen to its signal, so each poll has to check it.
  const causes = [...inputsOf.keys()];
  const toCheck = new Set<AbortSignal>();
  for (const cause of causes) {
    if (causes.length <= MAX_CHECKED_SIGNALS || cause.aborted) toCheck.add(cause);
    else scope.onRelease(collectWhenAborted(cause, toCheck));
  }
  return new JointSignal([controller.signal], causes, () => {
    if (controller.signal.aborted) return controller.signal;
    for (const cause of toCheck) {
      if (!cause.aborted) continue;
      toCheck.delete(cause);
      const input = inputsOf
        .get(cause)
        ?.find((each) => each.driver.signal?.aborted && !each.isOver);
      if (input) return input.driver.signal;
    }
    return undefined;
  });
}
