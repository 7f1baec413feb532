// A real database, with nothing to install beside the packages.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** knex on SQLite, which runs as WebAssembly so that nothing has to be compiled. */
export async function openKnex() {
  const database = new (await require('sql.js')()).Database();
  class Client extends require('knex/lib/dialects/sqlite3') {
    _driver() {}
    async acquireConnection() {
      return database;
    }
    async releaseConnection() {}
    async _query(_, query) {
      database.run(query.sql, query.bindings);
      return query;
    }
    processResponse() {}
  }
  database.run('create table notes (text)');
  return {
    knex: require('knex')({ client: Client, useNullAsDefault: true }),
    countNotes: () => database.exec('select count(*) from notes')[0].values[0][0],
  };
}
