// The option `via`, which names the listening method.

import type { IsHandle } from './members.js';

export type ViaFor<Source> = keyof Source | readonly [add: keyof Source, remove: keyof Source];

/** In: `['bind', 'unbind']`, or `'listen'`. Out: `'bind'`, or `'listen'` */
type AdderIn<Via> = Via extends readonly [infer Add, unknown] ? Add : Via;

/**
 * A single method has to return a handle, because nothing else could remove the listener.
 *
 * In: `{ listen(name, listener): () => void }` and `'listen'`. Out: `'listen'`
 * In: `{ bind(name, listener): void }` and `'bind'`. Out: a type that the option fails
 */
export type CheckedVia<Source, Via> = Via extends keyof Source
  ? Source[Via] extends (...args: never) => infer Result
    ? unknown extends Result
      ? Via
      : IsHandle<Result> extends true
        ? Via
        : [add: NoInfer<Via>, remove: keyof Source]
    : unknown extends Source[Via]
      ? Via
      : 'the name of a method'
  : Via;

/**
 * The source whose `on` is the method that `Via` names.
 *
 * In: a Pusher channel and `['bind', 'unbind']`. Out: `{ on: Channel['bind'] }`
 * In: any source and `undefined`. Out: that source
 */
export type Through<Source, Via> = [Via] extends [undefined]
  ? Source
  : Source extends unknown
    ? { on: Source[AdderIn<Via> & keyof Source] }
    : never;
