// The one place that decides, by the shape of a source, which family it belongs to.

import { isObject, refuse } from '../core/check.js';
import { isFunction, noop } from '../core/functions.js';
import { Adapter, emitterControl, type Attach, type Pausing, type Untyped } from './adapter.js';
import { EMITTER } from './attach.js';
import { EventTargetAdapter, type ListenerOptions } from './event-target.js';
import { isLegacyStream, LegacyStreamAdapter, legacyStreamPausing } from './legacy-stream.js';
import { isLlmStream, LlmStreamAdapter } from './llm-stream.js';
import { attachMembers, hasMember, isMemberOfEmitter, membersAdapter } from './members.js';
import { attachByMethods, hasEveryMethod, isEventTarget } from './methods.js';
import { isMinipass, minipassPausing } from './minipass.js';
import { isNodeStream, NodeStreamAdapter, nodeStreamPausing } from './node-stream.js';
import { isReadline, ReadlineAdapter, readlinePausing } from './readline.js';
import type { StreamAdapter, StreamPausing } from './stream.js';
import { isStreamx, StreamxAdapter, streamxPausing } from './streamx.js';

export interface AdapterOptions {
  /** The methods to listen with, if the user has named them. */
  readonly via?: string | readonly string[] | undefined;
  readonly listenerOptions?: ListenerOptions | undefined;
}

function streamAdapter(source: Untyped, attach: Attach): StreamAdapter<Untyped> | undefined {
  if (isStreamx(source)) return new StreamxAdapter(source, attach);
  if (!isNodeStream(source)) return undefined;
  return new (isLegacyStream(source) ? LegacyStreamAdapter : NodeStreamAdapter)(source, attach);
}

function inputAdapter({ input }: Untyped): StreamAdapter<Untyped> | undefined {
  const attach = isObject(input) && attachByMethods(input);
  return attach ? streamAdapter(input, attach) : undefined;
}

/** Returns the adapter for `source`. `names` are all the events that the user has named. */
export function adapterFor(
  source: unknown,
  names: readonly PropertyKey[],
  options: AdapterOptions,
): Adapter {
  if (!isObject(source)) return refuse('source', EMITTER, source);
  // With `via`, a source needs no methods of its own, and then nothing else is listened to.
  let attach = attachByMethods(source) ?? (options.via === undefined ? undefined : () => noop);
  if (!attach) {
    // React Native's `addEventListener` returns a handle, and there is no `removeEventListener`.
    const isTarget =
      isEventTarget(source) ||
      (isFunction(source.addEventListener) && !names.every((name) => hasMember(source, name)));
    if (isTarget) return new EventTargetAdapter(source, options.listenerOptions);
    return names.length > 0 ? membersAdapter(source, names) : refuse('source', EMITTER, source);
  }
  if (hasEveryMethod(source)) return new Adapter(source, attach);
  if (names.some((name) => isMemberOfEmitter(source, name))) attach = attachMembers(source, attach);
  if (isReadline(source)) return new ReadlineAdapter(source, attach, inputAdapter(source));
  return (
    streamAdapter(source, attach) ??
    new (isLlmStream(source) ? LlmStreamAdapter : Adapter)(source, attach)
  );
}

function streamPausing(adapter: Adapter | undefined): StreamPausing | undefined {
  if (adapter instanceof StreamxAdapter) return streamxPausing(adapter);
  if (adapter instanceof LegacyStreamAdapter) return legacyStreamPausing(adapter);
  return adapter instanceof NodeStreamAdapter ? nodeStreamPausing(adapter) : undefined;
}

/** Returns the way to pause the source of `adapter`. */
export function pausingFor(adapter: Adapter): Pausing {
  const { source } = adapter;
  if (adapter instanceof ReadlineAdapter) {
    return readlinePausing(adapter, streamPausing(adapter.input));
  }
  const ofStream = streamPausing(adapter);
  if (ofStream) return ofStream;
  if (isMinipass(source)) return minipassPausing(source);
  return { control: (subscription) => emitterControl(source, subscription) };
}
