import type { Failure } from './reader.js';
import { type Exit, Teardown } from './teardown.js';
// The rule for who releases what.
//
//   Whatever opens something hands it to its flow's `Scope`, and has no teardown of its own. What is
//   handed over too late is closed or released on the spot.
//
// Listeners and timers go at once. Someone else's cleanup takes its turn, inner sources first.

import { RefCount } from './ref-count.js';
import { isThenable, noop, markHandled } from './functions.js';
import { contextMaker, type Context } from './host.js';
import { bindCall } from './listener-call.js';
import { runIn } from './task.js';
import { TimeSlice } from './time-slice.js';

/** How a flow is being ended, as it is passed on towards the sources. */
export interface Cancellation {
  /** The closing of inner sources, which outer ones wait for. It never rejects. */
  readonly after?: Exit;
  /** Something has failed, so a setup that is still running is not waited for. */
  readonly isUrgent?: boolean | undefined;
  /** The reason, if the flow's own signal aborted. */
  readonly abort?: Failure | undefined;
  /** The same, also if it was the signal of a flow that is built on this one. */
  readonly cause?: Failure | undefined;
}

/** An open source. Neither method throws. */
export interface Source {
  /** Stops the intake. Gives the closing that this began, which never rejects. */
  close(closing: CloseRequest): Exit;
  /** Releases everything, and drops what is unread. The exit rejects if the teardown fails. */
  cancel(ending: Cancellation): Exit;
  /** Resolves once it is subscribed. Absent if it is. */
  readonly ready?: Promise<void> | undefined;
  /** The owner of what it has opened in its turn, if it is a flow. */
  readonly scope?: Scope;
}

/** One of ours. A user's function is wrapped, so that it does not see the argument. */
export type Cleanup = (ending: Cancellation) => unknown;

export const EARLY_EXIT: Cancellation = {};
export const URGENT: Cancellation = { isUrgent: true };

/** Holds all that one flow has opened. */
export class Scope {
  readonly refs = new RefCount();
  readonly depth = new Depth();
  /** Set once there is a timer or a signal anywhere in the chain. */
  timeSlice: TimeSlice | undefined;
  // Only moves forward. Closed, the intake has stopped; released, nothing is left to read.
  #phase: 'open' | 'closed' | 'released' = 'open';
  #closing = CLOSE;
  #ending = EARLY_EXIT;
  // Most flows need only one or two of these lists, so each is made on first use.
  #sources: Source[] | undefined;
  #inners: Set<Source> | undefined;
  #atClose: Cleanup[] | undefined;
  #atRelease: Cleanup[] | undefined;
  // How many of `#atClose` have been started. A cleanup may itself end the flow.
  #started = 0;
  // Where someone else's cleanup runs, whoever ends the flow. Unset if there is none.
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

  /** Resolves once every source is subscribed. Absent if they are. */
  whenReady(): Promise<void> | undefined {
    const waits: Promise<void>[] = [];
    for (const { ready } of this.#sources ?? []) if (ready) waits.push(ready);
    return waits.length > 0 ? markHandled(Promise.all(waits).then(noop)) : undefined;
  }

  /** Takes a source that the flow reads from its start. */
  own<Owned extends Source>(source: Owned): Owned {
    if (this.#sources) this.#sources.push(source);
    else this.#sources = [source];
    this.#link(source);
    const { scope } = source;
    if (scope && scope !== this && !scope.isReleased) this.depth.buildOn(scope.depth, 1);
    return source;
  }

  /**
   * Takes a source that was opened for one item. It closes before the flow's other sources do. One that
   * is nested too deep is released, and that is thrown.
   */
  ownInner(source: Source): void {
    if (this.#phase === 'released') {
      this.#giveUp(source);
      return;
    }
    const excess = source.scope && source.scope.#placeUnder(this);
    if (excess) {
      this.#giveUp(source);
      throw excess.error;
    }
    (this.#inners ??= new Set()).add(source);
    this.#link(source);
    if (this.#phase === 'closed')
      void source.close({ ...this.#closing, isInner: true, after: undefined });
  }

  /** Releases an inner source that has ended or is no longer wanted. Its failure is dropped. */
  dropInner(source: Source): void {
    if (this.#inners?.delete(source)) this.#giveUp(source);
  }

  /** Releases a source that has no more to give, while the flow still has. */
  cancelSource(source: Source): void {
    this.track(source.cancel({ after: this.#innerTeardown?.exit, isUrgent: true }));
  }

  /** From now on the pulled sources under this flow let timers run. */
  useTimeSlice(timeSlice = new TimeSlice()): void {
    if (this.timeSlice) return;
    this.timeSlice = timeSlice;
    for (const { scope } of [...(this.#sources ?? []), ...(this.#inners ?? [])])
      scope?.useTimeSlice(timeSlice);
  }

  /** Runs `cleanup` when the intake stops, by any way. */
  onClose(cleanup: Cleanup): void {
    if (this.#atClose) this.#atClose.push(cleanup);
    else this.#atClose = [cleanup];
    if (this.#phase !== 'open') this.#runAtClose();
  }

  /** The same for someone else's cleanup, which waits until inner sources have closed. */
  onCloseAfterInners(cleanup: () => unknown): void {
    this.expectCleanup();
    const run = (): unknown => runIn(this.#context, bindCall(cleanup));
    this.onClose(({ after }) => (after ? after.then(run) : run()));
  }

  /** Someone else's cleanup is to come. It runs in the current context, until there is a reader. */
  expectCleanup(): void {
    this.#context ??= contextMaker()?.();
  }

  /** The flow is being read for the first time. */
  onFirstRead(): void {
    this.#context &&= contextMaker()?.();
  }

  /** Runs `cleanup` when nothing is left to read. */
  onRelease(cleanup: Cleanup): void {
    if (this.#phase === 'released') this.#run(cleanup);
    else (this.#atRelease ??= []).push(cleanup);
  }

  /** Has the flow's exit wait for `result`, and report its failure. */
  track(result: unknown): void {
    if (isThenable(result)) (this.#teardown ??= new Teardown()).track(result);
  }

  /** Stops the intake. What was received can still be read. */
  close(given = CLOSE): void {
    let closing = this.#phase === 'open' ? given : stricter(this.#closing, given);
    if (closing && this.#phase !== 'released') {
      this.#phase = 'closed';
      this.#closing = closing;
      if (this.#inners) {
        const forInners = { ...closing, isInner: true };
        const after = this.#endInners(closing.after, (inner) => inner.close(forInners));
        closing = { ...closing, after };
      }
      if (closing.after) this.#ending = { after: closing.after };
      for (const source of this.#sources ?? []) this.track(source.close(closing));
    }
    this.#runAtClose();
  }

  /** Releases everything. */
  release(ending: Cancellation): void {
    if (this.#phase === 'released') return;
    this.#phase = 'released';
    this.refs.end();
    if (this.#inners) {
      const forInners = { after: ending.after, cause: ending.cause, isUrgent: true };
      const after = this.#endInners(ending.after, (inner) => inner.cancel(forInners));
      ending = { ...ending, after };
      this.#inners = undefined;
    }
    this.#ending = ending;
    for (const source of this.#sources ?? []) this.track(source.cancel(ending));
    this.#runAtClose();
    if (this.#atRelease) for (const cleanup of this.#atRelease) this.#run(cleanup);
    this.#atRelease = undefined;
  }

  #placeUnder(parent: Scope): Failure | undefined {
    this.depth.above = parent.depth.above + 1;
    const { excess } = this.depth;
    if (excess) return excess;
    for (const { scope } of this.#sources ?? [])
      if (scope && scope !== this) scope.#placeUnder(this);
    return undefined;
  }

  #link({ scope }: Source): void {
    if (!scope || scope === this) return;
    scope.refs.watch(this.refs.newRef());
    if (this.timeSlice) scope.useTimeSlice(this.timeSlice);
    else if (scope.timeSlice) this.useTimeSlice(scope.timeSlice);
  }

  /** Gives what the outer sources then have to wait for. */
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

  #giveUp(inner: Source): void {
    const exit = inner.cancel(URGENT)?.catch(noop);
    if (!exit) return;
    (this.#innerTeardown ??= new Teardown()).track(exit);
    this.track(exit);
  }

  #runAtClose(): void {
    const cleanups = this.#atClose;
    if (!cleanups) return;
    while (this.#atClose === cleanups) {
      const cleanup = cleanups[this.#started++] as Cleanup;
      if (this.#started === cleanups.length) {
        this.#atClose = undefined;
        this.#started = 0;
      }
      this.#run(cleanup);
    }
  }

  #run(cleanup: Cleanup): void {
    try {
      this.track(cleanup(this.#ending));
    } catch (error) {
      (this.#teardown ??= new Teardown()).failure ??= { error };
    }
  }
}

// The rule for closing.
//
//   What has arrived is delivered, and no source is asked for more.
//
// A close travels towards the sources, and each applies the rule to itself.

/** How a flow is being closed, as it is passed on towards the sources. */
export interface CloseRequest {
  /** The closing of inner sources, which outer ones wait for. It never rejects. */
  readonly after?: Exit;
  /** The source was made for an item that has arrived. If it is a collection, so has all of it. */
  readonly isInner?: boolean | undefined;
  /** A failure waits behind what has arrived, so nothing that may be endless is read to its end. */
  readonly isFailing?: boolean | undefined;
  /** Called by a pulled source that may have had more to give. */
  readonly onTruncate?: (() => void) | undefined;
}

export const CLOSE: CloseRequest = {};
export const CLOSE_FOR_FAILURE: CloseRequest = { isFailing: true };

/** A second close as it adds to the first, or `undefined` if it adds nothing. */
export function stricter(first: CloseRequest, second: CloseRequest): CloseRequest | undefined {
  const adds = (second.isFailing && !first.isFailing) || (first.isInner && !second.isInner);
  const isInner = first.isInner && second.isInner;
  return adds ? { ...second, isInner, isFailing: first.isFailing ?? second.isFailing } : undefined;
}

// Reading and teardown go down a chain of flows by recursion, so its depth has a limit.

/** A usual stack holds that many, with some room to spare. */
const MAX_DEPTH = 1200;

/** Where one flow stands among the others. */
export class Depth {
  /** The flows that it is an inner source of, or that are built on it inside those. */
  above = 0;
  /** The flows in the longest chain that it is built on. */
  below = 0;

  buildOn(source: Depth, steps: number): void {
    this.below = Math.max(this.below, source.below + steps);
  }

  /** Set if the flow must fail at once, while that can still be done. */
  get excess(): Failure | undefined {
    if (this.above + this.below <= MAX_DEPTH) return undefined;
    const advice = 'Pass all the sources to one "concat" or "merge", or use a loop.';
    return { error: new RangeError(`Flows are nested more than ${MAX_DEPTH} deep. ${advice}`) };
  }
}
