import { hasMethod, noop } from '../core/functions.js';
import type { IteratorOptions } from './iterator-reader.js';

interface NodeStream {
  destroy(): void;
  on(name: 'error', listener: () => void): unknown;
  removeListener(name: 'error', listener: () => void): unknown;
  socket?: unknown;
  method?: unknown;
}

export const isNodeStream = (source: unknown): source is NodeStream =>
  ['pipe', 'destroy', 'on', 'removeListener'].every((name) => hasMethod(source, name));

/** A Node stream's iterator hears no error before its first read, and cannot be left during one. */
export function nodeStreamOptions(stream: NodeStream): IteratorOptions {
  stream.on('error', noop);
  return {
    isSync: false,
    onFirstRead: () => void stream.removeListener('error', noop),
    interrupt() {
      // A server's request lets go of its socket first, so that it can still be answered.
      if ('httpVersion' in stream && '_consuming' in stream && stream.method) stream.socket = null;
      stream.destroy();
    },
  };
}
