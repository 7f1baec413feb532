// A scope owns everything that one flow has opened. Code that opens something registers it here,
// and has no teardown of its own. Whatever is registered too late is closed or released
// immediately.
//
// A scope ends in one of two ways, and each travels from the reader towards the sources. `close` is
// graceful: items that have arrived are still delivered, and no source is asked for more. `release`
// drops the buffered items too, and calls `cancel` on each source.
//
// Listeners and timers are removed at once. A user's cleanup waits until inner sources have closed.
// An inner source is one that was opened for a single item, as by `flatMap`.

import type { Failure, Wake } from './reader.js';
import { type Exit, Teardown } from './teardown.js';
import { RefCount } from './ref-count.js';
import { isThenable, noop, markHandled } from './functions.js';
import { contextMaker, type Context } from './host.js';
import { bindCall } from './listener-call.js';
import { runIn } from './task.js';
import { TimeSlice } from './time-slice.js';

/** The details of a release, which each scope passes on to its sources. */
export interface Cancellation {
  /** The closing of inner sources, which outer ones wait for. It never rejects. */
  readonly after?: Exit;
  /**
   * Set after a failure or an abort, and when only one source is cancelled. A `subscribe` setup
   * that is still running is then not waited for, and the signal of a generator aborts.
   */
  readonly isUrgent?: boolean | undefined;
  /** The reason, if the flow's own signal aborted. */
  readonly abort?: Failure | undefined;
  /** The reason, if the signal of this flow or of a later stage aborted. */
  readonly cause?: Failure | undefined;
}

/** Something that a scope has opened. Neither method throws. */
export interface Source {
  /**
   * Stops receiving items. Returns the promise of the cleanups that this started, which never
   * rejects.
   */
  close(request: CloseRequest): Exit;
  /** Releases everything, and drops the buffered items. The result rejects if a cleanup fails. */
  cancel(cancellation: Cancellation): Exit;
  /** The poll that was given `wake` no longer waits for an item. */
  stopWaiting?(wake: Wake): void;
  /** Resolves once the source is subscribed. It is absent if the source already is. */
  readonly ready?: Promise<void> | undefined;
  /** The source's own scope, if the source is a flow. */
  readonly scope?: Scope;
}

/** An internal cleanup. A user's function is wrapped, so that it does not receive the argument. */
export type Cleanup = (cancellation: Cancellation) => unknown;

export const EARLY_EXIT: Cancellation = {};
export const URGENT: Cancellation = { isUrgent: true };

/** The details of a close, which each scope passes on to its sources. */
export interface CloseRequest {
  /** The closing of inner sources, which outer ones wait for. It never rejects. */
  readonly after?: Exit;
  /** The source was opened for an item that has arrived. A collection is then read to its end. */
  readonly isInner?: boolean | undefined;
  /**
   * An error follows the buffered items, so a source that may be endless is not read to its end.
   */
  readonly isFailing?: boolean | undefined;
  /** A source that is read on demand calls this if it may have had more items. */
  readonly onTruncate?: (() => void) | undefined;
}

export const CLOSE: CloseRequest = {};
export const CLOSE_FOR_FAILURE: CloseRequest = { isFailing: true };

/** Combines two requests. Returns `undefined` if the second is no stricter than the first. */
function stricter(first: CloseRequest, second: CloseRequest): CloseRequest | undefined {
  const adds = (second.isFailing && !first.isFailing) || (first.isInner && !second.isInner);
  const isInner = first.isInner && second.isInner;
  return adds ? { ...second, isInner, isFailing: first.isFailing ?? second.isFailing } : undefined;
}

/**
 * Polls and teardown go down a chain of flows by recursion. A default stack holds this many flows,
 * with some room to spare.
 */
export const MAX_DEPTH = 1200;
/** Inner flows continue on a new stack. This limit stops a recursion that would never end. */
const MAX_NESTING = 9900;

export const tooDeep = (): RangeError =>
  new RangeError(
    `Flows are nested more than ${MAX_DEPTH} deep, or ${MAX_NESTING} with inner ones. Pass all the sources to one "concat" or "merge", or use a loop.`,
  );

export class Scope {
  readonly refs = new RefCount();
  /** The number of flows in the longest chain that this one reads from. */
  depth = 0;
  /** The number of flows between this one and the reader, if it is part of an inner source. */
  nesting = 0;
  /**
   * Replaces what `stopWaiting` does. A reader sets it if it keeps a timer or an item for a waiting
   * read, or if it polls its sources with a function that wraps `wake`.
   */
  onStopWaiting: ((wake: Wake) => void) | undefined;
  /** Set once the chain has a timer or a signal. Sources that are read on demand then use it. */
  timeSlice: TimeSlice | undefined;
  // The phase only moves forward.
  #phase: 'open' | 'closed' | 'released' = 'open';
  #closeRequest = CLOSE;
  #cancellation = EARLY_EXIT;
  // Most flows need only one or two of these lists, so each is created on first use.
  #sources: Source[] | undefined;
  #inners: Set<Source> | undefined;
  #onClose: Cleanup[] | undefined;
  #onRelease: Cleanup[] | undefined;
  // How many of `#onClose` have been started. A cleanup may end the flow, and so run the rest.
  #started = 0;
  // The async context in which a user's cleanup runs. It is unset if there is no such cleanup.
  #context: Context | undefined;
  #teardown: Teardown | undefined;
  #innerTeardown: Teardown | undefined;

  get isReleased(): boolean {
    return this.#phase === 'released';
  }

  /** The first failure of a cleanup. */
  get failure(): Failure | undefined {
    return this.#teardown?.failure;
  }

  /** Resolves when every cleanup that has started is over. It never rejects. */
  get exit(): Exit {
    return this.#teardown?.exit;
  }

  /** Resolves once every source is subscribed. Returns `undefined` if they already are. */
  whenReady(): Promise<void> | undefined {
    const waits: Promise<void>[] = [];
    for (const { ready } of this.#sources ?? []) if (ready) waits.push(ready);
    return waits.length > 0 ? markHandled(Promise.all(waits).then(noop)) : undefined;
  }

  /** Registers a source that the flow reads from its start. */
  own<Owned extends Source>(source: Owned): Owned {
    if (this.#sources) this.#sources.push(source);
    else this.#sources = [source];
    this.#link(source);
    const { scope } = source;
    if (scope && scope !== this && !scope.isReleased)
      this.depth = Math.max(this.depth, scope.depth + 1);
    return source;
  }

  /**
   * Registers an inner source, which will close before the flow's other sources. If it is nested
   * too deeply, it is released and the error is thrown.
   */
  ownInner(source: Source): void {
    if (this.#phase === 'released') {
      this.#cancelInner(source);
      return;
    }
    if (this.nesting > MAX_NESTING) {
      this.#cancelInner(source);
      throw tooDeep();
    }
    source.scope?.setNesting(this.nesting + 1);
    (this.#inners ??= new Set()).add(source);
    this.#link(source);
    if (this.#phase === 'closed')
      void source.close({ ...this.#closeRequest, isInner: true, after: undefined });
  }

  /**
   * Releases an inner source that has ended or is no longer wanted. A failure of its cleanup is
   * dropped.
   */
  dropInner(source: Source): void {
    if (this.#inners?.delete(source)) this.#cancelInner(source);
  }

  /** Releases one source early, while the flow still has items to deliver. */
  cancelSource(source: Source): void {
    this.track(source.cancel({ after: this.#innerTeardown?.exit, isUrgent: true }));
  }

  /** Makes the sources of this flow yield to the event loop regularly, so that timers can fire. */
  useTimeSlice(timeSlice = new TimeSlice()): void {
    if (this.timeSlice) return;
    this.timeSlice = timeSlice;
    for (const { scope } of this.#allSources()) scope?.useTimeSlice(timeSlice);
  }

  /** The last waiting read was cancelled. `wake` is the function that it was polled with. */
  stopWaiting(wake: Wake): void {
    if (this.onStopWaiting) this.onStopWaiting(wake);
    else for (const source of this.#allSources()) source.stopWaiting?.(wake);
  }

  /** Runs `cleanup` when the scope is closed or released, whichever comes first. */
  onClose(cleanup: Cleanup): void {
    if (this.#onClose) this.#onClose.push(cleanup);
    else this.#onClose = [cleanup];
    if (this.#phase !== 'open') this.#runOnClose();
  }

  /** Like `onClose`, for a user's cleanup. It runs after the inner sources have closed. */
  onCloseAfterInners(cleanup: () => unknown): void {
    this.expectCleanup();
    const run = (): unknown => runIn(this.#context, bindCall(cleanup));
    this.onClose(({ after }) => (after ? after.then(run) : run()));
  }

  /** Captures the current async context for a user's cleanup that will be registered later. */
  expectCleanup(): void {
    this.#context ??= contextMaker()?.();
  }

  /** From the first read on, a user's cleanup runs in the reader's async context. */
  onFirstRead(): void {
    this.#context &&= contextMaker()?.();
  }

  /** Runs `cleanup` when the scope is released. */
  onRelease(cleanup: Cleanup): void {
    if (this.#phase === 'released') this.#run(cleanup);
    else (this.#onRelease ??= []).push(cleanup);
  }

  /** Makes the flow's exit wait for `result`, and report its failure. */
  track(result: unknown): void {
    if (isThenable(result)) (this.#teardown ??= new Teardown()).track(result);
  }

  /** Stops receiving items. The items that have arrived can still be read. */
  close(given = CLOSE): void {
    let request = this.#phase === 'open' ? given : stricter(this.#closeRequest, given);
    if (request && this.#phase !== 'released') {
      this.#phase = 'closed';
      this.#closeRequest = request;
      if (this.#inners) {
        const forInners = { ...request, isInner: true };
        const after = this.#endInners(request.after, (inner) => inner.close(forInners));
        request = { ...request, after };
      }
      if (request.after) this.#cancellation = { after: request.after };
      for (const source of this.#sources ?? []) this.track(source.close(request));
    }
    this.#runOnClose();
  }

  /** Cancels every source and runs every cleanup. */
  release(cancellation: Cancellation): void {
    if (this.#phase === 'released') return;
    this.#phase = 'released';
    this.refs.end();
    if (this.#inners) {
      const forInners = { after: cancellation.after, cause: cancellation.cause, isUrgent: true };
      const after = this.#endInners(cancellation.after, (inner) => inner.cancel(forInners));
      cancellation = { ...cancellation, after };
      this.#inners = undefined;
    }
    this.#cancellation = cancellation;
    for (const source of this.#sources ?? []) this.track(source.cancel(cancellation));
    this.#runOnClose();
    if (this.#onRelease) for (const cleanup of this.#onRelease) this.#run(cleanup);
    this.#onRelease = undefined;
  }

  setNesting(nesting: number): void {
    this.nesting = nesting;
    for (const { scope } of this.#sources ?? []) if (scope !== this) scope?.setNesting(nesting + 1);
  }

  #allSources(): Source[] {
    return [...(this.#sources ?? []), ...(this.#inners ?? [])];
  }

  #link({ scope }: Source): void {
    if (!scope || scope === this) return;
    scope.refs.watch(this.refs.newRef());
    if (this.timeSlice) scope.useTimeSlice(this.timeSlice);
    else if (scope.timeSlice) this.useTimeSlice(scope.timeSlice);
  }

  /** Ends each inner source, and returns the promise that the outer sources must wait for. */
  #endInners(after: Exit, end: (inner: Source) => Exit): Exit {
    const teardown = (this.#innerTeardown ??= new Teardown());
    teardown.track(after);
    for (const inner of [...(this.#inners ?? [])]) {
      const exit = end(inner);
      teardown.track(exit);
      this.track(exit);
    }
    return teardown.exit;
  }

  #cancelInner(inner: Source): void {
    const exit = inner.cancel(URGENT)?.catch(noop);
    if (!exit) return;
    (this.#innerTeardown ??= new Teardown()).track(exit);
    this.track(exit);
  }

  #runOnClose(): void {
    const cleanups = this.#onClose;
    if (!cleanups) return;
    while (this.#onClose === cleanups) {
      const cleanup = cleanups[this.#started++] as Cleanup;
      if (this.#started === cleanups.length) {
        this.#onClose = undefined;
        this.#started = 0;
      }
      this.#run(cleanup);
    }
  }

  #run(cleanup: Cleanup): void {
    try {
      this.track(cleanup(this.#cancellation));
    } catch (error) {
      (this.#teardown ??= new Teardown()).failure ??= { error };
    }
  }
}
