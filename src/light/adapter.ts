// Decides which sources the light entry accepts. The tests here are broader than those of
// `adapters/choose.ts`, and so need less code. They must refuse every source that it treats specially.

import { Adapter, type Untyped } from '../adapters/adapter.js';
import { attachWith, EMITTER, type Method } from '../adapters/attach.js';
import { attachByMethods, hasEveryMethod } from '../adapters/methods.js';
import { isObject, refuse } from '../core/check.js';
import { isFunction } from '../core/functions.js';
import { ADVICE } from './check.js';

/** A stream, a readline interface, a streamed LLM response or Node's port. */
const isSpecial = (source: Untyped): boolean =>
  (source._readableState ??
    source._writableState ??
    source.writableFinished ??
    source.setPrompt ??
    source.errored ??
    (source.postMessage && source.start)) !== undefined;

/** Returns the adapter for a plain emitter or an `EventTarget`, and throws for any other source. */
export function plainAdapterFor(source: unknown, names: readonly PropertyKey[]): Adapter {
  if (!isObject(source)) return refuse('source', EMITTER, source);
  const isMember = (name: PropertyKey): boolean => isObject(source[name]);
  let attach = attachByMethods(source);
  let isPlain: boolean;
  if (attach) {
    isPlain =
      !isSpecial(source) &&
      !names.some((name) => typeof name === 'string' && name.startsWith('on') && isMember(name));
  } else {
    const { addEventListener: add, removeEventListener: remove } = source;
    // A `window` has a property for each element with an id, so only the tag can identify a port.
    isPlain =
      source[Symbol.toStringTag] !== 'MessagePort' &&
      isFunction(add) &&
      (isFunction(remove) || !names.every(isMember));
    attach = attachWith(source, add as Method, isFunction(remove) ? remove : undefined);
  }
  if (isPlain || hasEveryMethod(source)) return new Adapter(source, attach);
  throw new TypeError(`"source" must be a plain event emitter or EventTarget.${ADVICE}`);
}
