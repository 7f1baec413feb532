// Events that are members of their source, as in VS Code, xterm and browser extensions.

/** The handles that end a subscription. The run time accepts the same ones. */
type Handle =
  | ((...args: never) => unknown)
  | { unsubscribe(): unknown }
  | { remove(): unknown }
  | { dispose(): unknown }
  | { [Symbol.dispose](): unknown };

export type AnyEmitter = { on: unknown } | { addListener: unknown } | { addEventListener: unknown };

/**
 * In: `Disposable`, or `Promise<() => void>`. Out: `true`
 * In: `void`, or a widget that has `on` and `remove`. Out: `false`
 */
export type IsHandle<Result, Value = Awaited<Result>> = [Value] extends [never]
  ? false
  : [Value] extends [AnyEmitter]
    ? false
    : [Value] extends [Handle]
      ? true
      : false;

/** In: `((data: string) => void) | undefined`. Out: the function. In: `string` or `any`. Out: `never` */
type AsListener<First> = unknown extends First
  ? never
  : Extract<First, (...args: never) => unknown>;

/**
 * In: `(listener: A) => Disposable`, or `{ addListener(listener: A); removeListener }`. Out: `A`
 * In: any other member. Out: `never`
 */
type ListenerOf<Member> = [Member] extends [
  { addListener(listener: infer First): unknown; removeListener: unknown },
]
  ? AsListener<First>
  : [Member] extends [(listener: infer First) => infer Result]
    ? IsHandle<Result> extends true
      ? AsListener<First>
      : never
    : never;

/** In: an xterm terminal. Out: `'onData' | 'onKey' | …`, which an error then lists */
type MemberNames<Source> = {
  [Name in keyof Source]-?: [ListenerOf<Source[Name]>] extends [never] ? never : Name;
}[keyof Source] &
  PropertyKey;

/**
 * The `on` that the source would have, if its members were events of the usual kind.
 *
 * In: an xterm terminal. Out: `<Name extends 'onData' | …>(name: Name, listener: …) => void`
 * In: `Date`, or a promise. Out: `never`
 */
export type MembersMethod<Source, Names = MemberNames<Source>> = Source extends
  PromiseLike<unknown> | readonly unknown[]
  ? never
  : Source extends object
    ? [Names] extends [never]
      ? never
      : <Name extends Names>(name: Name, listener: ListenerOf<Source[Name & keyof Source]>) => void
    : never;
