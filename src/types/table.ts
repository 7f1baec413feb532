// The fourth typing style: beside a signature that no probe can apply, an overload that takes a
// table of listeners, as in fabric.
//
//   on<Name extends keyof Events, Payload extends Events[Name]>(name: Name, listener: (payload: Payload) => void): Off
//   on(listeners: { [Name in keyof Events]?: (payload: Events[Name]) => void }): Off

import type { Overloads } from './overloads.js';

/**
 * In: that method and `'a'`. Out: `(payload: Events['a']) => void`
 * In: a method with no such overload. Out: `never`
 */
export type FromTable<Method, Name, Each = Overloads<Method>[number]> = Each extends [
  infer Table extends object,
  infer Second,
]
  ? unknown extends Second
    ? string extends keyof Table
      ? never
      : Extract<Table[Name & keyof Table], (...args: never) => unknown>
    : never
  : never;
