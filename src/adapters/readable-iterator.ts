// How `from` reads a Node stream: through its own async iterator, with corrections.

import { isObject } from '../core/check.js';
import { hasMethods } from '../core/functions.js';
import { nextTurn } from '../core/host.js';
import type { Failure } from '../core/reader.js';
import { prematureClose } from './stream.js';

interface NodeReadable {
  destroy(): void;
  on(name: string, listener: (error: unknown) => void): unknown;
  removeListener(name: string, listener: (error: unknown) => void): unknown;
  destroyed?: boolean;
  socket?: unknown;
  method?: unknown;
  errored?: unknown;
  aborted?: unknown;
  _readableState?: {
    ended?: boolean;
    endEmitted?: boolean;
    autoDestroy?: boolean;
    objectMode?: boolean;
    length?: number;
  };
  _writableState?: { length?: number };
}

/** Matches Node's `Readable` and its replacements, such as streamx and minipass. */
export const isNodeReadable = (source: unknown): source is NodeReadable =>
  hasMethods(source, ['read', 'pipe', 'pause', 'resume', 'destroy', 'on', 'removeListener']);

/**
 * Stops a stream directly. Its iterator ignores `return()` before the first read and during a read.
 */
export function destroyReadable(stream: NodeReadable): void {
  // A server's request is detached from its socket first, so that a response can still be sent.
  if ('httpVersion' in stream && '_consuming' in stream && stream.method) stream.socket = null;
  stream.destroy();
}

const DONE = { done: true, value: undefined } as const;

/** Whether this is the error that an iterator throws when its stream stops early with no reason. */
const isCutOff = (error: unknown): boolean =>
  isObject(error) &&
  (error.code === 'ERR_STREAM_PREMATURE_CLOSE' || error.code === 'STREAM_DESTROYED');

const sizeOfChunk = (chunk: unknown): number =>
  (chunk as { length?: number } | undefined)?.length ?? 1;

/**
 * Wraps `own`, the stream's own iterator. That iterator relies on the stream's state and listens
 * only from its first read, so it misses or misreads an ending that was emitted with `emit()`. The
 * wrapper records such an ending, lets `own` yield the buffered chunks, destroys the stream to stop
 * `own`, and then reports the recorded ending.
 */
export function readableIterator(
  stream: NodeReadable,
  own: AsyncIterator<unknown>,
): AsyncIterator<unknown> {
  const state = stream._readableState;
  let emittedEnding: Failure | 'end' | 'close' | undefined;
  let hasStarted = false;
  let isReading = false;
  // The amount that was buffered before an error. Reading an endless stream would produce more.
  let remaining = Infinity;

  const destroyIfEmpty = (): void => {
    void nextTurn().then(() => {
      if (isReading && !state?.length) destroyReadable(stream);
    });
  };
  const recordEnding = (ending: typeof emittedEnding): void => {
    emittedEnding = ending;
    destroyIfEmpty();
  };
  const onError = (error: unknown): void => {
    // After its first read, `own` receives the error too. We step in only if the stream has
    // `autoDestroy`, where `own` would also destroy it.
    if (remaining < Infinity || stream.errored || (hasStarted && !state?.autoDestroy)) return;
    remaining = (state?.length ?? Number.MAX_SAFE_INTEGER) + (stream._writableState?.length ?? 0);
    recordEnding({ error });
  };
  const onEnd = (): void => {
    stopWatching();
    if (!emittedEnding && (state?.endEmitted ?? state?.ended) === false) recordEnding('end');
  };
  const onClose = (): void => {
    stopWatching();
    if (!emittedEnding && !stream.destroyed) recordEnding('close');
  };
  function stopWatching(): void {
    stream.removeListener('end', onEnd);
    stream.removeListener('close', onClose);
  }
  const finish = (): IteratorResult<unknown> => {
    stopWatching();
    // The `'error'` listener stays after a failure, so that a second error cannot crash the
    // process.
    if (typeof emittedEnding === 'object') throw emittedEnding.error;
    // An HTTP/2 request that is cut off also ends its data, so only `aborted` shows the failure.
    if (emittedEnding === 'close' && stream.aborted === true) throw prematureClose();
    stream.removeListener('error', onError);
    return DONE;
  };

  const onStep = (step: IteratorResult<unknown>): IteratorResult<unknown> => {
    isReading = false;
    if (step.done) return finish();
    if (emittedEnding) remaining -= state?.objectMode ? 1 : sizeOfChunk(step.value);
    return step;
  };
  const onFailure = (error: unknown): IteratorResult<unknown> => {
    isReading = false;
    if (!emittedEnding || !isCutOff(error)) emittedEnding = { error };
    else if (emittedEnding === 'close' && !state?.ended)
      emittedEnding = { error: prematureClose() };
    return finish();
  };

  stream.on('error', onError);
  stream.on('end', onEnd);
  stream.on('close', onClose);
  return {
    next() {
      hasStarted = isReading = true;
      if (remaining <= 0) destroyReadable(stream);
      else if (emittedEnding) destroyIfEmpty();
      return Promise.resolve(own.next()).then(onStep, onFailure);
    },
    async return() {
      stopWatching();
      // The `'error'` listener stays, so that an error that the reader has not reached is ignored.
      if (emittedEnding && !stream.destroyed) destroyReadable(stream);
      return (await own.return?.()) ?? DONE;
    },
  };
}
