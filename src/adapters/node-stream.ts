// Node's streams, HTTP/2 and readable-stream 4. `legacy-stream.ts` has what differs in 2 and 3.

import { isObject } from '../core/check.js';
import { hasMethods, isFunction, type Callable } from '../core/functions.js';
import type { PauseControl } from '../queue/backpressure.js';
import {
  reportsPaused,
  sourceControl,
  whileConsumed,
  type Attached,
  type Plan,
  type Subscription,
  type Untyped,
} from './adapter.js';
import {
  BYTES_HIGH_WATER_MARK,
  shouldFlush,
  StreamAdapter,
  withEndingGuard,
  type StreamPausing,
  type StreamStatus,
} from './stream.js';

/** The private state that `stream.finished` also reads. The public properties show only some. */
export interface StreamState {
  objectMode?: boolean;
  autoDestroy?: boolean;
  emitClose?: boolean;
  closeEmitted?: boolean;
  ended?: boolean;
  endEmitted?: boolean;
  errored?: unknown;
  errorEmitted?: boolean;
  ending?: boolean;
  finished?: boolean;
  flowing?: boolean | null;
  length?: number;
  pipesCount?: number;
  awaitDrain?: number;
}

export interface NodeStream extends Untyped {
  _readableState?: StreamState;
  _writableState?: StreamState;
}

export const stateOf = (stream: NodeStream): StreamState | undefined =>
  stream._readableState ?? stream._writableState;

/** A subclass may have a boolean of its own named `errored`, which is not the stream's error. */
const errorOf = (stream: NodeStream): unknown =>
  [stream.errored, stateOf(stream)?.errored].find((error) => error && error !== true);

/** HTTP's outgoing messages are streams with no state object, but they have `writableFinished`. */
export const isNodeStream = (source: NodeStream): boolean =>
  isFunction(source.pipe) &&
  (!!stateOf(source) ||
    ('writableFinished' in source && hasMethods(source, ['write', 'end', 'destroy'])));

/** A socket turns `emitClose` off, and emits `'close'` itself once its handle has closed. */
const isSocket = (stream: NodeStream): boolean =>
  'remoteAddress' in stream && hasMethods(stream, ['connect', 'setNoDelay', 'setKeepAlive']);

/** An HTTP/2 stream turns `autoDestroy` off, and destroys itself when both peers are done. */
const isHttp2 = (stream: unknown): stream is NodeStream =>
  isObject(stream) && 'rstCode' in stream && 'sentHeaders' in stream && 'session' in stream;

/** The request or response of an HTTP/2 server emits `'close'` itself, when its `stream` does. */
const isHttp2Message = (message: NodeStream): message is NodeStream & { stream: NodeStream } =>
  'setTimeout' in message && 'socket' in message && isHttp2(message.stream);

/** Node marks an unread HTTP request as aborted when the client leaves, even if all of it came. */
const isAbortedButComplete = (message: NodeStream): boolean =>
  'httpVersion' in message && message.aborted === true && message.complete === true;

const BASE_CLASS = /^(Readable|Writable|Duplex|Transform|PassThrough)$/;

export class NodeStreamAdapter extends StreamAdapter<NodeStream> {
  readonly #state = stateOf(this.source);
  #wasCustomised = false;

  override attach(name: PropertyKey, listener: Callable): Attached {
    const isAbortEvent = name === 'error' || name === 'aborted';
    return super.attach(
      name,
      isAbortEvent ? (...args) => this.#wasAbortUndone() || listener(...args) : listener,
    );
  }

  override watchEnding(subscription: Subscription, plan: Plan = subscription.plan): void {
    super.watchEnding(subscription, plan);
    // This is checked early, because a listener added with `once` is gone before ours is called.
    this.#wasCustomised = this.#state?.emitClose === false && this.#isCustomised();
  }

  protected status(plan: Plan): StreamStatus {
    const stream = this.source;
    const { _readableState: readable, _writableState: writable } = stream;
    const isRead = !readable || readable.endEmitted === true;
    const isDestroyed = this.isDestroyed();
    return {
      isRead,
      isWritten: Boolean(writable ? writable.finished : (readable ?? stream.writableFinished)),
      isDestroyed,
      willClose: this.emitsClose() && (isDestroyed || this.#closesItself(isRead, plan)),
      error: this.#wasAbortUndone() ? undefined : errorOf(stream),
      isDrained: !!readable?.ended && readable.length === 0 && stream.aborted !== true,
    };
  }

  isDestroyed(): boolean {
    return this.source.destroyed === true;
  }

  protected emitsClose(): boolean {
    return this.#state?.emitClose !== false || isSocket(this.source);
  }

  /** A stream with `emitClose` off may still emit `'close'`, but only from custom code. */
  protected override mayEmitClose(): boolean {
    return this.#state?.emitClose === false && (this.#wasCustomised || this.#isCustomised());
  }

  protected hasClosed({ names, doneOn }: Plan): boolean | undefined {
    const { source } = this;
    const wantsEvent = names.includes('close') || doneOn.includes('close');
    if (isHttp2Message(source) && source.stream.destroyed) {
      // A response drops its socket as it closes. A request can still be read after it has closed.
      if (!this.#state) return source.socket === undefined;
      if (wantsEvent && !source.destroyed) return undefined;
    }
    const hasClosed = Boolean(this.#state ? this.#state.closeEmitted : source.closed);
    // A socket sets `closeEmitted` before it emits the event that the subscription is waiting for.
    return hasClosed && wantsEvent && isSocket(source) ? undefined : hasClosed;
  }

  /** Whether only our pause made the request count as aborted, and our flush has ended it. */
  #wasAbortUndone(): boolean {
    return isAbortedButComplete(this.source) && this.source.readableEnded === true;
  }

  /** Whether custom code runs at the stream's end: a subclass, a hook, or another listener. */
  #isCustomised(): boolean {
    const { source } = this;
    return (
      !BASE_CLASS.test(source.constructor.name) ||
      Object.keys(source).some((key) => /^_?(destroy|final|flush)$/.test(key)) ||
      this.count('end') > 1 ||
      this.count('finish') > 1
    );
  }

  #closesItself(isRead: boolean, { names }: Plan): boolean {
    const { _writableState: writable, allowHalfOpen } = this.source;
    if (!this.#state) return true;
    if (isHttp2(this.source) || isHttp2Message(this.source)) {
      return names.includes('close') || (isRead && !!writable?.ending);
    }
    return (
      !!this.#state.autoDestroy && isRead && (!writable || !!writable.ending || !allowHalfOpen)
    );
  }
}

/** This ignores `closed`, which on HTTP/2 means only that the peer has finished. */
export const hasStreamEnded = (adapter: NodeStreamAdapter): boolean =>
  adapter.isDestroyed() || adapter.source._readableState?.endEmitted === true;

export function nodeStreamPausing(
  adapter: NodeStreamAdapter,
  hasEnded = (): boolean => hasStreamEnded(adapter),
): StreamPausing {
  const { source } = adapter;
  const state = source._readableState;
  const isPiped = (): boolean => !!source._readableState?.pipesCount;
  // A stream that nobody has started counts as paused, because resuming it would lose its data.
  const isPaused = (): boolean | undefined =>
    'readableFlowing' in source
      ? !source.readableFlowing
      : source._readableState?.flowing === null || reportsPaused(source);
  return {
    pausesByDefault: !!state,
    dataHighWaterMark: state?.objectMode === false ? BYTES_HIGH_WATER_MARK : undefined,
    control(subscription) {
      const control = sourceControl(source, isPaused, hasEnded);
      const pipeAware: PauseControl = {
        // After `unpipe`, a stream with no `'data'` listener stays paused.
        ...whileConsumed(control, () => isPiped() || adapter.count('data') > 0, isPiped),
        watch(recheck) {
          // `pipe` resumes its source at each `'drain'`. `'resume'` is emitted before any data is.
          subscription.watch(adapter, 'resume', recheck);
        },
      };
      return withEndingGuard(pipeAware, subscription, adapter);
    },
    flush(paused = source) {
      if (shouldFlush(adapter, paused, isPaused)) emitBuffered(adapter);
    },
  };
}

/** Emits the stream's buffered chunks as `'data'`, even if the stream has been destroyed. */
function emitBuffered(adapter: NodeStreamAdapter): void {
  const stream = adapter.source as NodeStream & { read?(): unknown; emit: Callable };
  let hasEmitted: boolean;
  const detach = adapter.attach('data', () => (hasEmitted = true));
  // The length is read first, because reading makes an endless source produce more. Pending
  // writes are finite, so all of them are read.
  let left = stream._readableState?.length ?? 0;
  while (left > 0 || (!stream.destroyed && stream._writableState?.length)) {
    hasEmitted = false;
    const chunk = stream.read?.() ?? null;
    if (chunk === null) break;
    // After an `'error'`, `read()` still returns the buffered chunks but does not emit them.
    if (!(hasEmitted as boolean)) stream.emit('data', chunk);
    left -= stream._readableState?.objectMode ? 1 : (chunk as { length: number }).length;
  }
  if (isFunction(detach)) detach();

  // A closed stream never emits the `'end'` that our pause delayed, so we emit it.
  const state = stream._readableState;
  if (!state?.ended || state.endEmitted || state.length) return;
  if (!(errorOf(stream) ? isAbortedButComplete(stream) : state.closeEmitted)) return;
  state.endEmitted = true;
  stream.emit('end');
}
