// What all families of stream have in common. A subscription ends when `stream.finished` would.

import type { Callable } from '../core/functions.js';
import { afterRealTime, nextTurn } from '../core/host.js';
import { areTimersFake, Timer } from '../core/timer.js';
import { sharedPauseOf, type PauseControl } from '../queue/backpressure.js';
import { Adapter, type Pausing, type Plan, type Subscription, type Untyped } from './adapter.js';

/** The state of a stream, in the same terms for every family. */
export interface StreamStatus {
  /** The stream has emitted `'end'`, or has no reading side. */
  readonly isRead: boolean;
  /** The stream has emitted `'finish'`, or has no writing side. */
  readonly isWritten: boolean;
  readonly isDestroyed: boolean;
  /** The stream is going to emit `'close'`, and may still emit an error before that. */
  readonly willClose: boolean;
  readonly error: unknown;
  /** All of the stream's data has been read, though `'end'` may not have been emitted. */
  readonly isDrained?: boolean;
  /** The stream has failed, even if it emits `'end'`. */
  readonly isBroken?: boolean;
}

/** Each event that ends a stream, with the flag that is set if the stream emitted it normally. */
const ENDING_EVENTS = [
  ['close', 'isDestroyed'],
  ['end', 'isRead'],
  ['finish', 'isWritten'],
] as const;

const READING: readonly PropertyKey[] = ['data', 'end', 'readable'];

/**
 * How long to wait for a finished stream to emit a `'close'` from its own code. There is no way to
 * tell a class that will emit one from a class that never does.
 */
const CLOSE_WAIT_MS = 3000;

function endUnlessClosedSoon(subscription: Subscription): void {
  const end = (): void => {
    subscription.end();
  };
  const timer = new Timer(end);
  timer.set(CLOSE_WAIT_MS);
  subscription.onClose(timer.stop);
  // A test with fake timers does not know about this timer, and may never advance it.
  if (areTimersFake()) afterRealTime(CLOSE_WAIT_MS, end);
}

export abstract class StreamAdapter<Stream extends Untyped> extends Adapter<Stream> {
  override readonly endsItself = true;

  /** `plan` differs from `subscription.plan` when the stream is only the input of a readline. */
  override watchEnding(subscription: Subscription, plan: Plan = subscription.plan): void {
    const { names, doneOn, throwOn } = plan;
    // A loop that only reads does not wait for the writing side of a duplex to finish, because the
    // loop's body may be what ends that side.
    const onlyReads =
      !!this.source._readableState &&
      doneOn.length === 0 &&
      names.every((name) => READING.includes(name));
    const expectsClose = doneOn.includes('close');
    const isOwn = plan === subscription.plan;
    // Emitted events count for more than the state, which a direct `emit()` does not update.
    const seen = new Set<string>();
    let emittedError: unknown;
    let wasCutOff = false;

    const check = (hasClosed: boolean): void => {
      const status = this.status(plan);
      if (!hasClosed && status.willClose) return;
      const isRead = status.isRead || seen.has('end') || (isOwn && hasClosed && status.isDrained);
      const isWritten = status.isWritten || seen.has('finish');
      const isComplete = isRead && !status.isBroken && !wasCutOff && (onlyReads || isWritten);
      const isCut = status.isDestroyed || (hasClosed && !isComplete);
      const error = status.error ?? (isCut ? emittedError : undefined);
      if (!error && !isComplete && !isCut) return;
      // An error that the user listens for as data or as the end is not thrown as well.
      const isQuiet = error
        ? !throwOn.includes('error') && (expectsClose || doneOn.includes('error'))
        : isComplete || expectsClose;
      const awaitsClose = !error && !hasClosed && seen.size > 0 && names.includes('close');
      if (!isQuiet) subscription.fail(error ?? prematureClose());
      else if (awaitsClose && (!status.isRead || this.mayEmitClose?.()))
        endUnlessClosedSoon(subscription);
      else subscription.end();
    };

    for (const [name, flag] of ENDING_EVENTS) {
      subscription.watch(this, name, () => {
        const hasClosed = name === 'close';
        seen.add(name);
        if (hasClosed) subscription.flush();
        else if (doneOn.length > 0) return;
        const status = this.status(plan);
        // A `'close'` before the end of the data is a failure even if `'end'` follows, as it does
        // on an HTTP/2 request that was cut off.
        if (hasClosed && !status.isDestroyed) {
          wasCutOff = !(status.isRead || status.isDrained || seen.has('end'));
        }
        // An event from a direct `emit()` may be nested in another, or be followed at once by more.
        // So the check waits for one turn of the event loop.
        if (status[flag] && !this.mayStillFail?.()) check(hasClosed);
        else void nextTurn().then(check.bind(undefined, hasClosed));
      });
    }
    const listensForErrors = [...names, ...doneOn, ...throwOn].includes('error');
    // A readline's input is not watched here: readline re-emits its errors as its own.
    if (isOwn && (listensForErrors || !expectsClose)) {
      subscription.watch(this, 'error', (error) => {
        emittedError = error;
        // Our listener stops `emit` from throwing, so we report an error that nobody else receives.
        if (!listensForErrors && this.count('error') <= 1) subscription.fail(error);
        else check(false);
      });
    }

    const hasClosed = this.hasClosed(plan);
    check(hasClosed === true);
    if (hasClosed !== undefined) return;
    // A `'close'` that is still to come is emitted in this turn of the event loop or the next.
    void nextTurn()
      .then(nextTurn)
      .then(() => {
        check(true);
      });
  }

  protected abstract status(plan: Plan): StreamStatus;
  /** Whether `'close'` has been emitted, or `undefined` if the stream's state cannot tell. */
  protected abstract hasClosed(plan: Plan): boolean | undefined;

  /** Whether the stream may emit an error just after its `'end'` or `'close'`. */
  protected mayStillFail?(): boolean;

  /** Whether the stream's class may emit a `'close'` that its state does not predict. */
  protected mayEmitClose?(): boolean;

  /** Returns the number of listeners for an event, including ours. */
  count(name: string): number {
    return (this.source as unknown as { listenerCount(name: string): number }).listenerCount(name);
  }
}

/** Creates the error that Node reports for a stream that closes before its end. */
export const prematureClose = (): Error =>
  Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' });

/** The default `highWaterMark` for chunks of bytes, each of which may be large. */
export const BYTES_HIGH_WATER_MARK = 16;

export interface StreamPausing extends Pausing {
  /** `paused` is what the subscription pauses: this stream, or a readline that reads it. */
  flush(paused?: object): void;
}

/** Whether the stream's buffered chunks may be emitted now. */
export function shouldFlush(
  adapter: StreamAdapter<Untyped>,
  paused: object,
  isPaused: () => boolean | undefined,
): boolean {
  const { hasPaused, hasEndedPaused, resumers } = sharedPauseOf(paused);
  // The user's own pause is not flushed, since a plain listener would miss that data too.
  const isPausedByUs = hasPaused && (resumers.size > 0 || hasEndedPaused || isPaused() !== true);
  // Data would be lost with no `'data'` listener, or taken from a `'readable'` listener.
  return isPausedByUs && adapter.count('data') > 0 && adapter.count('readable') === 0;
}

/** `'error'` is left out, because a listener for it would stop `emit` from throwing it. */
const FLUSH_BEFORE = ['aborted', 'end', 'close'];

interface EndingGuard {
  /**
   * All subscriptions that may pause the stream, since a pause can outlast the one that began it.
   */
  readonly subscriptions: Set<Subscription>;
  readonly listener: Callable;
}

const endingGuards = /* @__PURE__ */ new WeakMap<object, EndingGuard>();

function endingGuardOf(stream: object): EndingGuard {
  let guard = endingGuards.get(stream);
  if (!guard) {
    const subscriptions = new Set<Subscription>();
    const listener = (): void => {
      for (const subscription of subscriptions) subscription.flush();
    };
    endingGuards.set(stream, (guard = { subscriptions, listener }));
  }
  return guard;
}

/**
 * Adds a guard to `control` that flushes the paused stream just before it ends. The guard's
 * listener is prepended, so the data arrives before the ending for every listener: another loop,
 * `once`, another copy of this package, or the user's own.
 */
export function withEndingGuard(
  control: PauseControl,
  subscription: Subscription,
  adapter: Adapter,
): PauseControl {
  const { source } = adapter;
  const { subscriptions, listener } = endingGuardOf(source);
  const call = (method: 'prependListener' | 'removeListener'): void => {
    for (const name of FLUSH_BEFORE) (source[method] as Callable | undefined)?.(name, listener);
  };
  return {
    ...control,
    pause() {
      call('removeListener');
      call('prependListener');
      return control.pause();
    },
    resume() {
      call('removeListener');
      const result = control.resume();
      // A destroyed stream does not flow again, and its `'error'` or `'close'` may come much later.
      if (source.destroyed) listener();
      return result;
    },
    watch(recheck) {
      subscriptions.add(subscription);
      subscription.onClose(() => void subscriptions.delete(subscription));
      control.watch?.(recheck);
      if (!subscription.plan.names.includes('error')) return;
      // A stream that survives an error may emit many more, and must stay paused.
      subscription.watch(adapter, 'error', () => {
        if (source.destroyed || source.destroying || source.errored) subscription.flush();
      });
    },
  };
}
