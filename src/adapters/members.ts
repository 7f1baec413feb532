// Events that are members of their source: `term.onData(listener)`, `tabs.onCreated.addListener(…)`.

import { isObject, refuse, show } from '../core/check.js';
import { isFunction, type Callable } from '../core/functions.js';
import { type Attach, type Untyped, EmitterAdapter } from './adapter.js';
import { attachWith, EMITTER } from './attach.js';

type EventObject = Untyped & Record<'addListener' | 'removeListener', Callable>;

/** An emitter has those two methods too, but its own take a name. */
const isEventObject = (member: unknown): member is EventObject =>
  isObject(member) &&
  isFunction(member.addListener) &&
  isFunction(member.removeListener) &&
  !isFunction(member.on);

function isGetter(source: object | null, name: string): boolean {
  if (!source) return false;
  const descriptor = Object.getOwnPropertyDescriptor(source, name);
  return descriptor ? 'get' in descriptor : isGetter(Object.getPrototypeOf(source) as object, name);
}

/**
 * Whether a name means a member on a source that is an emitter too, as node-pty's terminal is
 * behind its types. A method such as `onData` is there more likely a handler of its own.
 */
export function isMemberOfEmitter(source: Untyped, name: PropertyKey): boolean {
  if (typeof name !== 'string' || !name.startsWith('on') || !(name in source)) return false;
  return isEventObject(source[name]) || (isFunction(source[name]) && isGetter(source, name));
}

/** Listens to members, and to any other name with `otherwise`. */
export const attachMembers =
  (source: Untyped, otherwise?: Attach): Attach =>
  (name, listener) => {
    if (otherwise && !isMemberOfEmitter(source, name)) return otherwise(name, listener);
    const member = source[name];
    const attach = isEventObject(member)
      ? attachWith(
          member,
          (_, added) => member.addListener(added),
          (_, added) => member.removeListener(added),
        )
      : attachWith(source, (_, added) => (member as Callable).call(source, added), undefined);
    return attach(name, listener);
  };

export const hasMember = (source: Untyped, name: PropertyKey): boolean =>
  isFunction(source[name]) || isEventObject(source[name]);

/** A source that has only members. It is checked before any of them is called. */
export function membersAdapter(source: Untyped, names: readonly PropertyKey[]): EmitterAdapter {
  for (const name of names) {
    if (!hasMember(source, name)) {
      refuse('source', `${EMITTER}, or have the event ${show(name)} as a member`, source);
    }
  }
  return new EmitterAdapter(source, attachMembers(source));
}
