import { XMLParser, XMLValidator } from 'fast-xml-parser';
import type { Place } from './diagnostic';
import { BadInput, causeOf } from './failure';
import { MiB } from './files';
import { decodeText, Lines } from './text';

export const maxXmlBytes = 256 * MiB;
const maxDepth = 200;

export interface XmlElement {
  name: string;
  attributes: Readonly<Partial<Record<string, string>>>;
  children: XmlElement[];
  /** Where the start tag begins in the document's text. */
  offset: number;
}

export interface XmlDocument {
  root: XmlElement;
  placeOf(element: XmlElement): Place;
}

export function child(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((candidate) => candidate.name === name);
}

export function children(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((candidate) => candidate.name === name) ?? [];
}

const predefined: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Expands character references only. A document's own entities stay text, so none is fetched or multiplied. */
function attributeText(raw: string): string {
  return raw.replace(/[\t\n]|&(lt|gt|amp|quot|apos);|&#(\d+|x[\da-fA-F]+);/g, (match, name?: string, code?: string) => {
    if (name) return predefined[name]!;
    if (!code) return ' ';
    const point = Number(`0${code}`);
    return point <= 0x10ffff ? String.fromCodePoint(point) : match;
  });
}

type ParsedNode = Record<string | symbol, unknown>;
const metadata = XMLParser.getMetaDataSymbol() as symbol;

function elementsOf(nodes: ParsedNode[]): XmlElement[] {
  const elements: XmlElement[] = [];
  for (const node of nodes) {
    const name = Object.keys(node).find((key) => key !== ':@')!;
    if (name === '#text') continue;
    const attributes = (node[':@'] ?? {}) as Record<string, string>;
    for (const key in attributes) attributes[key] = attributeText(attributes[key]!);
    const offset = (node[metadata] as { startIndex?: number } | undefined)?.startIndex ?? 0;
    elements.push({ name, attributes, children: elementsOf(node[name] as ParsedNode[]), offset });
  }
  return elements;
}

export function parseXml(bytes: Uint8Array, file: string): XmlDocument {
  const head = Buffer.from(bytes.subarray(0, 200)).toString('latin1');
  const text = decodeText(bytes, file, /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(head)?.[1]);

  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the parser alone accepts a file that is cut short
  const validity = XMLValidator.validate(
    text.replace(/^(\s*)<\?xml/, (whole, blank) => (blank ? `${blank}<?pro` : whole)),
  );
  if (validity !== true) {
    const start = { line: validity.err.line, column: validity.err.col || 1 };
    const cause = validity.err.msg.startsWith("Invalid '[")
      ? 'The file ends before its elements do.'
      : validity.err.msg;
    throw new BadInput(`This is not well-formed XML. ${cause}`, { file, range: { start, end: start } });
  }

  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    ignoreDeclaration: true,
    ignorePiTags: true,
    parseTagValue: false,
    processEntities: false,
    trimValues: false,
    jPath: false,
    maxNestedTags: maxDepth - 1,
  });
  let root: XmlElement | undefined;
  try {
    [root] = elementsOf(parser.parse(text) as ParsedNode[]);
  } catch (error) {
    const cause = /nested/i.test(causeOf(error)) ? `it is deeper than the limit of ${maxDepth} levels` : causeOf(error);
    throw new BadInput(`Cannot read this XML: ${cause}.`, { file });
  }
  if (!root) throw new BadInput('This XML file has no element.', { file });

  const lines = new Lines(text);
  return { root, placeOf: ({ name, offset }) => ({ file, range: lines.range(offset, offset + name.length + 1) }) };
}
