// From a listening method to the names that it takes.

import type { ListenerFor } from './args.js';
import type { Anything, IsSame } from './compare.js';
import type { Apply } from './generic.js';
import type { Overloads, TakesListener } from './overloads.js';

/**
 * Any string, or any symbol. Unlike `string` or `symbol`, it does not absorb the literals in a
 * union.
 */
type Any<Kind> = Kind & Record<never, never>;

/** A name that no emitter declares. A method treats it as it treats a misspelt name. */
type Undeclared = ' ';

/** In: `'open' | string | symbol | RegExp`, member by member. Out: `'open'` */
export type Literals<Name> = Name extends PropertyKey
  ? string extends Name
    ? never
    : symbol extends Name
      ? never
      : number extends Name
        ? never
        : Name
  : never;

/** In: `` 'a' | `user:${string}` | string ``, member by member. Out: `'a'` */
export type Single<Name> = Name extends PropertyKey
  ? Anything extends Record<Name, true>
    ? never
    : Name
  : never;

/**
 * A name as it is at run time. To the compiler, an enum member differs from its value.
 *
 * In: `Names.Join`, whose value is `'join'`. Out: `'join'`
 */
export type ValueOf<Name> = Name extends string
  ? string extends Name
    ? Name
    : `${Name}`
  : Name extends number
    ? `${Name}` extends `${infer Value extends number}`
      ? Value
      : Name
    : Name;

/** In: `Names.Join | Names.Say` and `'join'`. Out: `Names.Join` */
export type WithValue<Name, Wanted> = Name extends unknown
  ? [ValueOf<Name>] extends [ValueOf<Wanted>]
    ? Name
    : never
  : never;

/**
 * Node's `on<Key>(name: Key | keyof Events, …)` shows its names only when `Key` is `never`.
 *
 * In: that method, for `Events = { a: []; b: [] }`. Out: `'a' | 'b'`
 */
type NamesBesideParameter<Method, Accepted> =
  Apply<Method, Accepted, never> extends [infer Name, unknown] ? Literals<Name> : never;

/**
 * The names that a catch-all signature really accepts. Node's takes any name, but its listener is
 * then `never`.
 *
 * In: `(name: string | symbol, listener: Listener) => this`. Out: `Any<string> | Any<symbol>`
 */
type OpenNames<Method, Accepted, Kind = PropertyKey> =
  Apply<Method, Accepted, Undeclared> extends [unknown, never]
    ? never
    : Kind extends Accepted
      ? Any<Kind>
      : never;

/**
 * Whether a catch-all takes no listener, because it is a getter or exists to refuse other names. If
 * no other overload takes a listener either, the catch-all is accepted.
 *
 * In: `void`, or `unknown` for no second parameter, beside `['open', A]`. Out: `true`
 */
type TakesNoListener<Method, Listener> =
  TakesListener<Listener> extends true
    ? false
    : true extends ListensIn<Overloads<Method>[number]>
      ? true
      : false;

/** In: `['open', A] | [string, void]`. Out: `true | false` */
type ListensIn<Each> = Each extends [unknown, infer Listener] ? TakesListener<Listener> : never;

/**
 * Whether these names need a further argument before the listener.
 *
 * In: `(name: 'a', filter: Filter, listener: A) => void`, `'a'` and `Filter`. Out: `true`
 */
export type NeedsMore<Method, Accepted, Second> =
  TakesListener<Second> extends true
    ? false
    : Method extends (name: Accepted, listener: never) => unknown
      ? false
      : true;

/**
 * In: `['open' | 'close', A]`. Out: `'open' | 'close'`
 * In: `[string, B]`. Out: `Any<string>`
 */
type NamesIn<Method, Each> = Each extends [infer Accepted, infer Listener]
  ? NeedsMore<Method, Accepted, Listener> extends true
    ? never
    : string extends Accepted
      ? TakesNoListener<Method, Listener> extends true
        ? never
        : Literals<Accepted> | NamesBesideParameter<Method, Accepted> | OpenNames<Method, Accepted>
      : Extract<Accepted, PropertyKey>
  : never;

/**
 * Every name that the method takes.
 *
 * In: the `on` of a ws socket. Out: `'close' | 'error' | 'message' | … | Any<string> | Any<symbol>`
 */
export type NamesOf<Method> = [Method] extends [infer Known]
  ? unknown extends Known
    ? PropertyKey
    : NamesIn<Known, Overloads<Known>[number]>
  : never;

/**
 * Whether the listener for `Name` differs from the listener for an undeclared name.
 *
 * In: the `on` of a socket.io server, and `'connection'`. Out: `true`
 */
type HasOwnListener<Method, Name> =
  ListenerFor<Method, Name> extends infer Listener
    ? ListenerFor<Method, Undeclared> extends infer Usual
      ? IsSame<Listener, Usual> extends true
        ? false
        : true
      : never
    : never;

/**
 * Those of `Asked` that the method knows without listing them. In socket.io's
 * `Name extends 'connection' | keyof Events`, an index signature in `Events` absorbs the literal.
 *
 * In: that method, and `'connection' | 'conection'`. Out: `'connection'`
 */
type Unlisted<Method, Asked> = Asked extends unknown
  ? HasOwnListener<Method, Asked> extends true
    ? Asked
    : never
  : never;

/**
 * Whether a generic signature treats some names differently. A conditional type that is given `any`
 * takes both its branches, so the listener for `any` differs if the listener for some name does.
 *
 * In: the `on` of a socket.io server. Out: `true`
 * In: the `on` of a plain `EventEmitter`. Out: `false`
 */
type HasUnlisted<Method, Each = Overloads<Method>[number]> = Each extends [infer Accepted, unknown]
  ? Apply<Method, Accepted, Undeclared> extends [unknown, infer Usual]
    ? // eslint-disable-next-line @typescript-eslint/no-explicit-any
      Apply<Method, Accepted, any> extends [unknown, infer ForAny]
      ? IsSame<ForAny, Usual> extends true
        ? false
        : true
      : true
    : false
  : false;

/**
 * The names that `strict: true` allows, given those that the call `Asked` for. A method that
 * declares none keeps all that it takes.
 *
 * In: the `on` of a ws socket. Out: `'close' | 'error' | 'message' | …`
 */
export type DeclaredNames<Method, Asked> = [Method] extends [infer Known]
  ? unknown extends Known
    ? PropertyKey
    : DeclaredIn<Known, Asked>
  : never;

type DeclaredIn<Method, Asked, Listed = Literals<NamesOf<Method>>> =
  Any<string> extends NamesOf<Method>
    ? true extends HasUnlisted<Method>
      ? Listed | Unlisted<Method, Literals<Exclude<Asked, Listed>>>
      : [Listed] extends [never]
        ? NamesOf<Method>
        : Listed
    : NamesOf<Method>;
