import { abortOf } from '../core/abort.js';
import type { LoopExit } from '../core/brand.js';
import type { Failure } from '../core/reader.js';
import type { EndEvent } from '../core/source-state.js';
import { Teardown } from '../core/teardown.js';

type Cleanup = (exit: LoopExit | undefined) => unknown;

/**
 * What one call of the light entry has opened. It is open, then ended, and never reopens. A
 * subclass decides what happens to the items, and who is told about the end.
 */
export abstract class LightSubscription<Item> {
  /** The error that ended the subscription, if any. */
  failure: Failure | undefined;
  /** The `doneOn` event that ended the subscription, if any. */
  lastEvent: EndEvent | undefined;
  hasEnded = false;
  readonly teardown = new Teardown();
  #cleanups: Cleanup[] = [];

  constructor(public signal: AbortSignal | undefined) {}

  abstract push(item: Item): void;
  /** This runs once, after the cleanups have been started. */
  protected abstract onEnd(): void;

  /** Starts to watch the signal. If that has already aborted, the subscription ends at once. */
  start(): void {
    const { signal } = this;
    if (!signal) return;
    const onAbort = (): void => {
      this.end(abortOf(signal));
    };
    signal.addEventListener('abort', onAbort);
    this.onClose(() => {
      signal.removeEventListener('abort', onAbort);
    });
    if (signal.aborted) onAbort();
  }

  /** Runs `cleanup` when the subscription ends, or at once if it has already ended. */
  onClose(cleanup: Cleanup): void {
    if (this.hasEnded) this.#run(cleanup);
    else this.#cleanups.push(cleanup);
  }

  /** Only the first call has an effect. */
  end(failure?: Failure, exit?: LoopExit, lastEvent?: EndEvent): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.failure = failure;
    this.lastEvent = lastEvent;
    for (const cleanup of this.#cleanups) this.#run(cleanup, exit);
    this.#cleanups = [];
    this.onEnd();
  }

  fail(error: unknown): void {
    this.end({ error });
  }

  #run(cleanup: Cleanup, exit?: LoopExit): void {
    try {
      this.teardown.track(cleanup(exit));
    } catch (error) {
      this.teardown.failure ??= { error };
    }
  }
}
