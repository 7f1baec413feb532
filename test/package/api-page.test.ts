import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { anchorOf, pagePath, renderApiPage } from '../../scripts/api/page.js';

const page = readFileSync(pagePath, 'utf8');

test('the API reference is what the hover comments say today', { timeout: 60_000 }, async () => {
  expect(page, 'Run `npm run docs`.').toBe(await renderApiPage());
});

test('no two headings of the API reference have the same anchor', () => {
  const anchors = [...page.matchAll(/^#+ (.*)/gm)].map(([, title]) => anchorOf(title));
  expect(anchors.length).toBeGreaterThan(100);
  expect(anchors.filter((anchor, at) => anchors.indexOf(anchor) !== at)).toEqual([]);
});
