// Draws docs/editor.svg from the language service's own answers: `npm run picture`.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { createEditor } from '../test/support/compiler.js';

const HIDDEN = `import { iterate } from 'emitloop';
import { TypedEmitter } from 'tiny-typed-emitter';
declare const download: TypedEmitter<{
  progress(percent: number): void;
  file(entry: { name: string; bytes: number }): void;
  end(): void;
}>;
`;
const COMPLETING = [
  `for await (const { event, args } of iterate(download, ['progress', 'file'])) {`,
  `  if (event === 'file') console.log(args[0].‸`,
];
const MISSPELT = `iterate(download, ['progress', 'flie']);`;

const [WIDTH, LEFT, COLUMN, ROW] = [780, 20, 8.4, 22];
const x = (column: number) => Math.round(LEFT + column * COLUMN);
const y = (row: number) => 32 + row * ROW;
const escape = (text: string) => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Its length is fixed, so that the columns line up in any font. */
const text = (content: string, column: number, row: number, fill = '#e6edf3') =>
  `<text x="${x(column)}" y="${y(row)}" fill="${fill}" textLength="${Math.round(content.length * COLUMN)}" xml:space="preserve">${escape(content)}</text>`;

function popup(lines: string[], column: number, row: number, stroke: string) {
  const width = Math.round((Math.max(...lines.map(({ length }) => length)) + 2) * COLUMN);
  return [
    `<rect x="${x(column - 1)}" y="${y(row) - 12}" width="${width}" height="${lines.length * ROW + 4}" rx="4" fill="#21262d" stroke="${stroke}"/>`,
    ...lines.map((line, at) => text(line, column, row + at + 0.25, '#a5d6ff')),
  ];
}

export function drawEditor() {
  const editor = createEditor();
  const { service } = editor;
  const { path, cursor } = editor.open(`${HIDDEN}${COMPLETING.join('\n')});\n}`);
  const members = (service.getCompletionsAtPosition(path, cursor, {})?.entries ?? []).map(
    ({ name }) =>
      ts.displayPartsToString(
        service.getCompletionEntryDetails(path, cursor, name, {}, undefined, {}, undefined)
          ?.displayParts,
      ),
  );
  const [error] = service.getSemanticDiagnostics(editor.open(HIDDEN + MISSPELT).path);
  const message = ts.flattenDiagnosticMessageText(error.messageText, '\n').split('\n');
  const [start, length] = [(error.start ?? 0) - HIDDEN.length, error.length ?? 0];
  const second = members.length + 3;

  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y(second + message.length + 1.5)}" font-family="monospace" font-size="14">
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${[
  ...COMPLETING.map((line, row) => text(line.replace('‸', '▏'), 0, row)),
  ...popup(members, COMPLETING[1].indexOf('‸'), 2, '#388bfd'),
  text(MISSPELT, 0, second),
  `<path d="M${x(start)} ${y(second) + 5}H${x(start + length)}" stroke="#f85149" stroke-width="2" stroke-dasharray="3 2"/>`,
  ...popup(message, 3, second + 1.2, '#f85149'),
].join('\n')}
</svg>
`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(new URL('../docs/editor.svg', import.meta.url), drawEditor());
}
