// A snapshot, then the live changes, with no gap. Accounts are written side by side, each in order.
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, iterate, mapConcurrent } from 'emitloop';

interface Row {
  account: string;
  version: number;
}

/** Stands for a database with a change feed. */
class Ledger extends EventEmitter<{ change: [row: Row]; close: []; error: [error: Error] }> {
  #versions = new Map([
    ['ada', 1],
    ['bob', 1],
    ['cy', 1],
  ]);

  async *snapshot() {
    for (const [account, version] of [...this.#versions])
      yield await sleep(10, { account, version });
  }

  async trade(accounts: string[]) {
    for (const account of accounts) {
      const version = (this.#versions.get(account) ?? 0) + 1;
      this.#versions.set(account, version);
      this.emit('change', { account, version });
      await sleep(3);
    }
    this.emit('close');
  }
}

const ledger = new Ledger();
// Subscribed first, so that what changes during the snapshot waits in this flow.
const changes = iterate(ledger, 'change', { doneOn: 'close' }).payloads();
await changes.ready;
const rows = concat(ledger.snapshot(), changes);

const copy = new Map<string, number>();
async function store({ account, version }: Row) {
  // A change may be in the snapshot too.
  if (version <= (copy.get(account) ?? 0)) return;
  await sleep(version % 2 ? 25 : 1); // another database, say
  copy.set(account, version);
  console.log(account, version);
}

await Promise.all([
  mapConcurrent(rows, store, { concurrency: 4, ordered: false, key: (row) => row.account }).forEach(
    () => {},
  ),
  ledger.trade(['ada', 'bob', 'ada', 'ada', 'cy', 'bob', 'ada']),
]);
