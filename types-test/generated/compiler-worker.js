// Compiles one program for each message. The language service makes a new Program and a new checker
// whenever the text changes, and keeps only the parsed files of the libraries.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';

const { folder, typescript } = workerData;
const main = join(folder, 'main.ts').replaceAll('\\', '/');
const ts = createRequire(main)(typescript === '5.9' ? 'typescript' : `typescript-${typescript}`);

let current;
let version = 0;

const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
  getCurrentDirectory: () => folder,
  getCompilationSettings: () => ts.convertCompilerOptionsFromJson(current.options, folder).options,
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getProjectVersion: () => String(version),
  getScriptFileNames: () => [main],
  getScriptVersion: (path) => String(path === main ? version : 0),
  getScriptSnapshot(path) {
    const text = path === main ? current.text : ts.sys.readFile(path);
    return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
  },
});

const toError = ({ file, start, code, messageText }) => ({
  line: file ? file.getLineAndCharacterOfPosition(start).line : -1,
  code,
  message: ts.flattenDiagnosticMessageText(messageText, '\n'),
});

/** For each pair of variables, their types as text, and whether the first fits the second. */
function compare(pairs) {
  const program = service.getProgram();
  const checker = program.getTypeChecker();
  const variables = new Map();
  (function visit(node) {
    if (ts.isParameter(node) || ts.isVariableDeclaration(node)) variables.set(node.name.text, node);
    ts.forEachChild(node, visit);
  })(program.getSourceFile(main));

  return pairs.map((names) => {
    const [from, to] = names.map((name) => checker.getTypeAtLocation(variables.get(name)));
    const print = (type) => checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
    return { from: print(from), to: print(to), fits: checker.isTypeAssignableTo(from, to) };
  });
}

parentPort.on('message', (request) => {
  current = request;
  version++;
  const { completeAt, pairs, options } = request;

  // The completion comes first, because what it leaves in the checker must not change the rest.
  const completions =
    completeAt &&
    service.getCompletionsAtPosition(main, completeAt, {})?.entries.map(({ name }) => name);
  // With `declaration`, the semantic errors include those of writing the declaration.
  const errors = [
    ...service.getSyntacticDiagnostics(main),
    ...service.getSemanticDiagnostics(main),
  ];

  parentPort.postMessage({
    completions,
    errors: errors.map(toError),
    declaration: options.declaration && service.getEmitOutput(main, true).outputFiles[0]?.text,
    comparisons: pairs && compare(pairs),
  });
});
