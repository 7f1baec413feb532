import ts from 'typescript';

/** The parts of a hover comment, each as Markdown. */
export interface Comment {
  text: string;
  parameters: { name: string; text: string }[];
  returns: string | undefined;
  throws: string[];
  default: string | undefined;
  examples: string[];
}

const textOf = ({ comment }: ts.JSDoc | ts.JSDocTag): string =>
  (ts.getTextOfJSDocComment(comment) ?? '').replace(/^- /, '').trim();

const unwrap = (text: string): string => text.replace(/\s*\n\s*/g, ' ');

export function commentOf(node: ts.Node): Comment | undefined {
  const doc = ts.getJSDocCommentsAndTags(node).filter(ts.isJSDoc).at(-1);
  if (!doc) return undefined;
  const tags = doc.tags ?? [];
  const tagged = (name: string) => tags.filter((tag) => tag.tagName.text === name).map(textOf);
  if (tagged('internal').length > 0) return undefined;
  return {
    text: textOf(doc),
    parameters: tags
      .filter(ts.isJSDocParameterTag)
      .map((tag) => ({ name: tag.name.getText(), text: unwrap(textOf(tag)) })),
    returns: tagged('returns').map(unwrap)[0],
    throws: tagged('throws').map(unwrap),
    default: tagged('default').map(unwrap)[0],
    examples: tagged('example'),
  };
}
