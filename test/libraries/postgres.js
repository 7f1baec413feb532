// pg-query-stream on a stand-in for its connection, which answers as a server does.
import { EventEmitter } from 'node:events';
import QueryStream from 'pg-query-stream';

/** The query has `count` rows, and then fails with `error`. Closing its cursor takes a while. */
export function failingQuery(count, error) {
  const stream = new QueryStream('select n', [], { batchSize: 100 });
  const later = (job, ms = 1) => void setTimeout(job, ms);
  let sent = 0;
  const connection = Object.assign(new EventEmitter(), {
    parse() {},
    bind() {},
    flush() {},
    close() {},
    describe: () =>
      later(() => stream.handleRowDescription({ fields: [{ name: 'n', dataTypeID: 23 }] })),
    execute: ({ rows }) =>
      later(() => {
        if (sent === count) return stream.handleError(error);
        for (let n = 0; n < rows; n++) stream.handleDataRow({ fields: [String(sent++)] });
        stream.handlePortalSuspended();
      }),
    sync: () => later(() => connection.emit('readyForQuery'), 50),
  });
  stream.submit(connection);
  return stream;
}
