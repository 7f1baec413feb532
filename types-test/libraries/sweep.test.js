import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { emitters } from './emitters.js';
import { sweep } from './sweep.js';

const idsOf = (list) => list.map(({ id }) => id);
const packagesOf = (list) => new Set(list.map((each) => each.package)).size;

/** A plain listener falls to a vaguer overload, and gets `never[]` or `any`. A loop gets the library's own type. */
const BETTER_THAN_PLAIN = [
  'handsontable Library.HotInstance "sourceDataValidator"',
  '@grpc/grpc-js ClientReadableStream<string> "data"',
];

for (const strictNullChecks of [true, false]) {
  describe(`with strictNullChecks ${strictNullChecks ? 'on' : 'off'}`, () => {
    let swept;
    let results;
    before(async () => {
      swept = await sweep(emitters, { strictNullChecks });
      results = swept.flatMap(({ emitter, results }) =>
        results.map((result) => ({ ...result, id: `${emitter} ${result.name}` })),
      );
    });

    test('it covers 60 libraries, half of them for browsers, editors and apps', (t) => {
      const forApps = packagesOf(swept.filter(({ area }) => area === 'app'));
      t.diagnostic(`${packagesOf(swept)} libraries, ${forApps} for apps, ${results.length} events`);
      assert.deepEqual(
        swept.filter((each) => each.results.length === 0).map((each) => each.emitter),
        [],
      );
      assert.ok(packagesOf(swept) >= 60 && forApps >= 30);
    });

    test('no event is narrower than for a plain listener, or fails to compile', () => {
      const wrong = results.filter(
        ({ verdict, wanted }) =>
          verdict === 'wrong' ||
          verdict === 'refused' ||
          (verdict !== 'exact' && /: any\]$/.test(wanted)),
      );
      assert.deepEqual(idsOf(wrong), BETTER_THAN_PLAIN);
    });

    test('no event has an any that a plain listener does not get', () => {
      const hasAny = (type) => /\bany\b/.test(type);
      const silenced = results.filter(
        ({ verdict, got, wanted }) => verdict !== 'exact' && hasAny(got) && !hasAny(wanted),
      );
      assert.deepEqual(idsOf(silenced), []);
    });

    if (strictNullChecks) {
      test('the light entry infers the same for every event that needs no via', async () => {
        const plain = ({ via }) => !via;
        const light = await sweep(emitters.filter(plain), { strictNullChecks }, 'emitloop/light');
        assert.deepEqual(light, swept.filter(plain));
      });
    }

    test('at least 99% are exact', (t) => {
      const others = results.filter(({ verdict }) => verdict !== 'exact');
      t.diagnostic(
        `${results.length - others.length} exact. The others: ${idsOf(others).join(', ')}`,
      );
      assert.ok(others.length <= results.length / 100, idsOf(others).join('\n'));
    });
  });
}
