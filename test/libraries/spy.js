// The first rule: a source gets only the calls that it is owed, and its `then` is never one of them.
import assert from 'node:assert/strict';

const isFixed = (source, key) => {
  const { configurable, writable } = Object.getOwnPropertyDescriptor(source, key) ?? {};
  return configurable === false && writable === false;
};

/**
 * A stand-in for `source` that notes each call made on it, but not those that the source makes on
 * itself. It is a thenable, and a method that chains gives the stand-in.
 */
export function spyOn(source) {
  const calls = [];
  const wrappers = new WeakMap();
  const wrap = (method, key) =>
    new Proxy(method, {
      apply(_, self, args) {
        calls.push(key === 'emit' ? `emit ${args[0]}` : key);
        const result = Reflect.apply(method, self === spy ? source : self, args);
        return result === source ? spy : result;
      },
    });
  const spy = new Proxy(source, {
    get(_, key) {
      if (key === 'then') return (resolve) => (calls.push(key), resolve?.());
      const value = source[key];
      if (typeof value !== 'function' || key === 'constructor' || isFixed(source, key))
        return value;
      if (!wrappers.has(value)) wrappers.set(value, wrap(value, key));
      return wrappers.get(value);
    },
    set: (_, key) => assert.fail(`"${String(key)}" was set on the source`),
  });
  return {
    spy,
    assertOnly(owed) {
      assert.notDeepEqual(calls, [], 'the spy saw nothing');
      assert.deepEqual(
        calls.filter((call) => !owed.includes(call)),
        [],
      );
    },
  };
}
