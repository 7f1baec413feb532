// A library joins the suite as a row: a function that makes a fresh subject.
//
//   source, name, options   the arguments of `iterate`
//   send(n), end(), fail()  make the source give an item, end well, or fail
//   listen(name, listener)  adds a plain listener, if `source.on` does not
//   payloadOf(first)        what to compare, if each listener gets an argument of its own
//   dispose()               stops whatever the row started
//   knowsItIsOver           a loop that starts after its end or failure has to settle
//   forgetsFailure          such a loop settles, but cannot know of the failure
//   isStream                `stream.finished` says when it is over, and it is paused by default
//   isBytes                 what is sent apart may arrive together
import { once } from 'node:events';
import { createServer } from 'node:http';

/** A subject whose events are all made by `emit(name, value)`. */
export const emitting = (source, emit, { via, ...more } = {}) => ({
  source,
  name: 'item',
  options: { doneOn: 'done', throwOn: 'failed', via },
  send: (n) => emit('item', n),
  end: () => emit('done', 0),
  fail: () => emit('failed', 1),
  ...more,
});

/** A subject that gives out what is written to it. */
export const streaming = (source, more) => ({
  source,
  name: 'data',
  isStream: true,
  knowsItIsOver: true,
  send: (n) => source.write({ n }),
  end: () => source.end(),
  fail: () => source.destroy(new Error('failed')),
  ...more,
});

/** A server on loopback. */
export async function serve(server = createServer()) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const dispose = () => (server.close(), server.closeAllConnections?.());
  return { server, port, url: `http://127.0.0.1:${port}`, dispose };
}
