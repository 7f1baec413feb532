// Listeners that the user did not add must not set off Node's leak warning, so all the loops over one
// source share one for each such event.

import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Adapter, Attached, Detach } from './adapter.js';

interface Member {
  readonly listener: Callable;
  /** How many joined before it. */
  readonly number: number;
}

const detachWhenAttached = (attached: Attached | undefined): unknown =>
  isFunction(attached) ? attached() : attached?.then((detach) => detach(), noop);

class SharedListener {
  readonly #members = new Set<Member>();
  #joined = 0;
  #attached: Attached | undefined;

  /**
   * The listener is replaced for each who joins. So it is there after a `removeAllListeners()`, and
   * an event that is already being emitted is not given to the newcomer.
   */
  join(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
    const member = { listener, number: this.#joined++ };
    if (this.#attached) guard(() => this.#detach(), noop);
    this.#members.add(member);
    const leave: Detach = () =>
      this.#members.delete(member) && this.#members.size === 0 ? this.#detach() : undefined;
    let attached: Attached;
    try {
      attached = adapter.attach(name, (...args) => {
        for (const each of [...this.#members])
          if (each.number <= member.number) each.listener(...args);
      });
    } catch (error) {
      this.#members.delete(member);
      throw error;
    }
    this.#attached = attached;
    if (isFunction(attached)) return leave;
    return attached.then(
      () => leave,
      (error: unknown) => {
        this.#members.delete(member);
        throw error;
      },
    );
  }

  #detach(): unknown {
    const attached = this.#attached;
    this.#attached = undefined;
    return detachWhenAttached(attached);
  }
}

const shared = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, SharedListener>>();

/** As `adapter.attach`. Those who share a listener are called in the order in which they came. */
export function attachShared(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
  let byName = shared.get(adapter.source);
  if (!byName) shared.set(adapter.source, (byName = new Map<PropertyKey, SharedListener>()));
  let group = byName.get(name);
  if (!group) byName.set(name, (group = new SharedListener()));
  return group.join(adapter, name, listener);
}
