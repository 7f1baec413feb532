import { type Adapter, Hold, type Attach, type Untyped, EmitterAdapter } from './adapter.js';
import { LegacyStreamAdapter, LegacyStreamHold, isLegacyStream } from './legacy-stream.js';
import { NodeStreamAdapter, NodeStreamHold, isNodeStream } from './node-stream.js';
import { ReadlineAdapter, ReadlineHold, isReadline } from './readline.js';
import { StreamxAdapter, StreamxHold, isStreamx } from './streamx.js';
import { isMinipass, MinipassHold } from './minipass.js';
import type { StreamHold, StreamAdapter } from './stream.js';
import { isObject, refuse } from '../core/check.js';
import { isFunction } from '../core/functions.js';
import { AnswerStreamAdapter, isAnswerStream } from './llm-stream.js';
import { EMITTER } from './attach.js';
import { EventTargetAdapter, type ListenerOptions } from './event-target.js';
import { attachMembers, hasMember, isMemberOfEmitter, membersAdapter } from './members.js';
import { attachByMethods, attachVia, hasEveryMethod, isEventTarget } from './methods.js';

export interface Hints {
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

/** The adapter for the family of `source`. `names` are all the events that the user has named. */
export function adapterFor(source: unknown, names: readonly PropertyKey[], hints: Hints): Adapter {
  if (!isObject(source)) return refuse('source', EMITTER, source);
  let attach = hints.via === undefined ? attachByMethods(source) : attachVia(source, hints.via);
  if (!attach) {
    // React Native's `addEventListener` gives a handle, and has no remover beside it.
    const isTarget =
      isEventTarget(source) ||
      (isFunction(source.addEventListener) && !names.every((name) => hasMember(source, name)));
    if (isTarget) return new EventTargetAdapter(source, hints.listenerOptions);
    return names.length > 0 ? membersAdapter(source, names) : refuse('source', EMITTER, source);
  }
  if (hasEveryMethod(source)) return new EmitterAdapter(source, attach);
  if (names.some((name) => isMemberOfEmitter(source, name))) attach = attachMembers(source, attach);
  if (isReadline(source)) return new ReadlineAdapter(source, attach, inputAdapter(source));
  return (
    streamAdapter(source, attach) ??
    new (isAnswerStream(source) ? AnswerStreamAdapter : EmitterAdapter)(source, attach)
  );
}

function streamHold(adapter: Adapter | undefined): StreamHold | undefined {
  if (adapter instanceof StreamxAdapter) return new StreamxHold(adapter);
  if (adapter instanceof LegacyStreamAdapter) return new LegacyStreamHold(adapter);
  return adapter instanceof NodeStreamAdapter ? new NodeStreamHold(adapter) : undefined;
}

/** How to hold back the source of `adapter`. */
export function holdFor(adapter: Adapter): Hold {
  if (adapter instanceof ReadlineAdapter) {
    return new ReadlineHold(adapter, streamHold(adapter.input));
  }
  return streamHold(adapter) ?? new (isMinipass(adapter.source) ? MinipassHold : Hold)(adapter);
}
