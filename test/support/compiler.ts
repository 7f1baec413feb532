import { join } from 'node:path';
import ts from 'typescript';
import { root } from './process.js';

/** A language service over files that exist only in memory, where `emitloop` is the built package. */
export function createEditor(settings?: ts.CompilerOptions) {
  const files = new Map<string, string>();
  const config = ts.readConfigFile(join(root, 'types-test/tsconfig.json'), ts.sys.readFile).config;
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const readFile = (path: string) => files.get(path) ?? ts.sys.readFile(path);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    readFile,
    fileExists: (path) => files.has(path) || ts.sys.fileExists(path),
    getCurrentDirectory: () => root,
    getCompilationSettings: () => ({ ...options, ...settings }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [...files.keys()],
    getScriptVersion: () => '1',
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(readFile(path) ?? ''),
  });

  return {
    service,
    /** Adds a module. A `‸` in its text marks the cursor. */
    open(text: string) {
      const path = join(root, `in-memory-${files.size}.ts`);
      files.set(path, `${text.replace('‸', '')}\nexport {};`);
      return { path, cursor: text.indexOf('‸') };
    },
    errorsIn: (path: string) =>
      [...service.getSyntacticDiagnostics(path), ...service.getSemanticDiagnostics(path)].map(
        ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'),
      ),
  };
}
