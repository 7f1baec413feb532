import { hasMethods } from '../core/functions.js';
import { prematureClose } from './premature-close.js';

interface NodeReadable {
  read(): unknown;
  destroy(): void;
  on(name: string, listener: (error: unknown) => void): unknown;
  removeListener(name: string, listener: (error: unknown) => void): unknown;
  destroyed?: boolean;
  socket?: unknown;
  method?: unknown;
  _readableState?: { ended?: boolean; endEmitted?: boolean; autoDestroy?: boolean };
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

/**
 * A stream's own iterator listens from its first read, and so misses an earlier ending that left no
 * trace in the stream's state. This one hears it, and gives it after what the stream holds.
 */
export function readableIterator(
  stream: NodeReadable,
  own: AsyncIterator<unknown>,
): AsyncIterator<unknown> {
  let heard: { name: string; error: unknown } | undefined;
  const removers = ['error', 'end', 'close'].map((name) => {
    const listener = (error: unknown): void => {
      if (!heard || (heard.name === 'close' && name === 'error')) heard = { name, error };
    };
    stream.on(name, listener);
    return () => stream.removeListener(name, listener);
  });
  const keepListeners = (count: number): void => {
    for (const remove of removers.splice(count)) remove();
  };

  return {
    next() {
      const state = stream._readableState;
      const isOnRecord = heard?.name === 'end' ? state?.endEmitted : stream.destroyed;
      if (!heard || (heard.name !== 'error' && isOnRecord)) {
        keepListeners(0);
        return own.next();
      }
      // `own` will never listen, and a second error must not crash the process.
      keepListeners(1);
      const value = stream.destroyed ? null : stream.read();
      if (value !== null) return Promise.resolve({ done: false, value });
      if (state?.autoDestroy) destroyReadable(stream);
      if (heard.name === 'error') return Promise.reject(heard.error);
      return heard.name === 'end' || state?.ended
        ? Promise.resolve({ done: true, value: undefined })
        : Promise.reject(prematureClose());
    },
    async return() {
      // The listener for `'error'` stays, so that one that the reader has not reached is dropped.
      if (heard && !stream.destroyed) destroyReadable(stream);
      keepListeners(1);
      return (await own.return?.()) ?? { done: true, value: undefined };
    },
  };
}
