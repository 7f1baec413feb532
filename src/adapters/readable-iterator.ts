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

/** Node's `Readable`, and what is made to stand in for one, such as streamx and minipass. */
export const isNodeReadable = (source: unknown): source is NodeReadable =>
  hasMethods(source, ['read', 'pipe', 'pause', 'resume', 'destroy', 'on', 'removeListener']);

/** Its iterator cannot be left before the first read, nor during one. */
export function destroyReadable(stream: NodeReadable): void {
  // A server's request lets go of its socket first, so that it can still be answered.
  if ('httpVersion' in stream && '_consuming' in stream && stream.method) stream.socket = null;
  stream.destroy();
}

const DONE = { done: true, value: undefined } as const;

/** What an iterator throws when its stream stops early, and it knows no reason. */
const isCutOff = (error: unknown): boolean =>
  isObject(error) &&
  (error.code === 'ERR_STREAM_PREMATURE_CLOSE' || error.code === 'STREAM_DESTROYED');

const sizeOfChunk = (chunk: unknown): number =>
  (chunk as { length?: number } | undefined)?.length ?? 1;

/**
 * A stream's own iterator goes by the stream's state, and listens only from its first read. So it
 * misses or mistakes an ending that was emitted by hand. This one hears that ending, lets `own` give
 * what the stream holds, destroys the stream to stop it, and then gives the ending that was heard.
 */
export function readableIterator(
  stream: NodeReadable,
  own: AsyncIterator<unknown>,
): AsyncIterator<unknown> {
  const state = stream._readableState;
  let heard: Failure | 'end' | 'close' | undefined;
  let hasStarted = false;
  let isReading = false;
  // How much came before an error. Reading has an endless stream make more.
  let left = Infinity;

  const stopIfDry = (): void => {
    void nextTurn().then(() => {
      if (isReading && !state?.length) destroyReadable(stream);
    });
  };
  const hear = (ending: typeof heard): void => {
    heard = ending;
    stopIfDry();
  };
  const onError = (error: unknown): void => {
    // Once it has started, `own` hears it too, and is stopped only where it would itself destroy.
    if (left < Infinity || stream.errored || (hasStarted && !state?.autoDestroy)) return;
    left = (state?.length ?? Number.MAX_SAFE_INTEGER) + (stream._writableState?.length ?? 0);
    hear({ error });
  };
  const onEnd = (): void => {
    stopWatching();
    if (!heard && (state?.endEmitted ?? state?.ended) === false) hear('end');
  };
  const onClose = (): void => {
    stopWatching();
    if (!heard && !stream.destroyed) hear('close');
  };
  function stopWatching(): void {
    stream.removeListener('end', onEnd);
    stream.removeListener('close', onClose);
  }
  const finish = (): IteratorResult<unknown> => {
    stopWatching();
    // After one error, a second must not crash the process.
    if (typeof heard === 'object') throw heard.error;
    // An HTTP/2 request that is cut off ends its data too.
    if (heard === 'close' && stream.aborted === true) throw prematureClose();
    stream.removeListener('error', onError);
    return DONE;
  };

  const onStep = (step: IteratorResult<unknown>): IteratorResult<unknown> => {
    isReading = false;
    if (step.done) return finish();
    if (heard) left -= state?.objectMode ? 1 : sizeOfChunk(step.value);
    return step;
  };
  const onFailure = (error: unknown): IteratorResult<unknown> => {
    isReading = false;
    if (!heard || !isCutOff(error)) heard = { error };
    else if (heard === 'close' && !state?.ended) heard = { error: prematureClose() };
    return finish();
  };

  stream.on('error', onError);
  stream.on('end', onEnd);
  stream.on('close', onClose);
  return {
    next() {
      hasStarted = isReading = true;
      if (left <= 0) destroyReadable(stream);
      else if (heard) stopIfDry();
      return Promise.resolve(own.next()).then(onStep, onFailure);
    },
    async return() {
      stopWatching();
      // The listener for `'error'` stays, so that one that the reader has not reached is dropped.
      if (heard && !stream.destroyed) destroyReadable(stream);
      return (await own.return?.()) ?? DONE;
    },
  };
}
