import { parseXml, XmlElement, XmlError, type XmlDocument } from '@rgrove/parse-xml';
import { bisectRight } from 'd3-array';
import { InputError } from '../input-error.ts';
import { cumsum } from '../numeric/statistics.ts';
import type { Line } from './ccsds.ts';

// The XML form of the messages, CCSDS 505.0-B-3, has the same keywords as the plain one.

const STATE = ['EPOCH', 'X', 'Y', 'Z', 'X_DOT', 'Y_DOT', 'Z_DOT'];

const nameOf = ({ name }: XmlElement): string => name.replace(/^.*:/, '');
const childrenOf = ({ children }: XmlElement | XmlDocument): XmlElement[] =>
  children.filter((child) => child instanceof XmlElement);
const textOf = (element: XmlElement): string => element.text.trim().replace(/\s+/g, ' ');

/** A unit follows in brackets, unless `implied` matches it. */
function valueOf(element: XmlElement, implied?: RegExp): string {
  const { units } = element.attributes;
  return units && !implied?.test(units) ? `${textOf(element)}[${units}]` : textOf(element);
}

function parse(lines: readonly string[]): XmlDocument {
  try {
    return parseXml(lines.join('\n'), { includeOffsets: true });
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const cause = error.message.replace(/ \(line [^]*/, '');
    throw new InputError(`line ${error.line}: the XML is damaged or cut short: ${cause}.`);
  }
}

/** The lines that the keyword-value form would have, each with the number of its line in the XML. */
export function keywordLinesOfXml(lines: readonly string[]): Line[] {
  const ends = cumsum(lines, ({ length }) => length + 1);
  const result: Line[] = [];
  const visit = (element: XmlElement, message: string): void => {
    const [name, children] = [nameOf(element), childrenOf(element)];
    const put = (text: string): void => void result.push({ index: bisectRight(ends, element.start), text });
    const child = (wanted: string): XmlElement | undefined => children.find((own) => nameOf(own) === wanted);
    if (name === 'COMMENT') put(`COMMENT ${textOf(element)}`);
    else if (name === 'stateVector')
      put(
        STATE.flatMap((part) => child(part) ?? [])
          .map((part) => valueOf(part, /^km(?:\/s)?$/))
          .join(' '),
      );
    else if (name === 'observation')
      for (const value of children.filter((own) => nameOf(own) !== 'EPOCH'))
        put(`${nameOf(value)} = ${child('EPOCH')?.text.trim()} ${textOf(value)}`);
    else if (/^[A-Z][A-Z\d_]*$/.test(name)) put(`${name} = ${valueOf(element)}`);
    else {
      const isMessage = /^[a-z]{2}m$/.test(name) && name !== 'ndm';
      if (isMessage) put(`CCSDS_${name.toUpperCase()}_VERS = ${element.attributes.version}`);
      const isTracking = name === 'data' && message === 'tdm';
      const block = isTracking
        ? 'DATA'
        : name === 'metadata'
          ? 'META'
          : name === 'covarianceMatrix' && 'COVARIANCE';
      if (block) put(`${block}_START`);
      for (const own of children) visit(own, isMessage ? name : message);
      if (block) put(`${block}_STOP`);
    }
  };
  for (const root of childrenOf(parse(lines))) visit(root, '');
  return result;
}
