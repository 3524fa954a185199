import { readText, textFormatOf } from '../../core/formats/read-file.ts';
import { readLines } from '../../core/formats/containers/lines.ts';
import { InputError, messageOf } from '../../core/input-error.ts';
import type { Dataset } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { checkpoint, type JobContext } from './context.ts';
import { downloadSource, type DownloadSource } from './download-sources.ts';
import { observedDays } from './holdings.ts';
import { storeFiles } from './import.ts';

const SILENT_SECONDS = 60;
const HEAD_BYTES = 1e5;
const MOST_QUOTED = 500;

/** The words of a reply, which may be a web page. */
function excerpt(reply: string): string {
  const words = reply
    .slice(0, HEAD_BYTES)
    .replace(/<(script|style)[^]*?<\/\1>|<[^>]*>/gi, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  return words && `"${words.slice(0, MOST_QUOTED)}${words.length > MOST_QUOTED ? '…' : ''}"`;
}

async function receive(
  { name, address, maximumBytes }: DownloadSource,
  signal: AbortSignal,
  onPiece: (stage: string, fraction: number) => void,
): Promise<Buffer> {
  const response = await fetch(address, { signal });
  // CelesTrak blocks those who repeat a refused request, and its reply says why and for how long.
  if (!response.ok || !response.body)
    throw new InputError(
      `the server answered ${response.status} ${response.statusText}. ${excerpt(await response.text())}`.trim(),
    );
  const expected = Number(response.headers.get('content-length'));
  const tooLarge = new InputError(`it is larger than the limit of ${maximumBytes / 1e6} MB.`);
  if (expected > maximumBytes) throw tooLarge;
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of response.body as unknown as AsyncIterable<Uint8Array>) {
    length += piece.length;
    if (length > maximumBytes) throw tooLarge;
    pieces.push(piece);
    onPiece(`Downloading ${name}`, expected > 0 ? Math.min(1, length / expected) : 0);
  }
  return Buffer.concat(pieces);
}

async function fetchBytes(source: DownloadSource, context: JobContext): Promise<Buffer> {
  const connection = new AbortController();
  const silence = setTimeout(
    () => connection.abort(new InputError(`the server sent nothing for ${SILENT_SECONDS} seconds.`)),
    1000 * SILENT_SECONDS,
  );
  const restoreProxy = (await import('node:http')).default.setGlobalProxyFromEnv?.();
  let shown = -1;
  try {
    return await receive(source, AbortSignal.any([context.signal, connection.signal]), (stage, fraction) => {
      silence.refresh();
      const percent = Math.floor(100 * fraction);
      if (percent !== shown) context.progress(stage, fraction);
      shown = percent;
    });
  } catch (error) {
    context.signal.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw new InputError(
      `the connection failed (${messageOf((error as Error).cause ?? error)}). Check your network and its proxy, or fetch the file in a browser and import it.`,
    );
  } finally {
    clearTimeout(silence);
    connection.abort();
    restoreProxy?.();
  }
}

/** Fetches a source by its name or catalogue number, and imports it. */
export async function download(project: Project, name: string, context: JobContext): Promise<Dataset> {
  const source = downloadSource(name, () => observedDays(project)[0]);
  context.progress(`Asking for ${source.name}`, 0);
  let bytes, file;
  try {
    bytes = await fetchBytes(source, context);
    const head = bytes.toString('utf8', 0, HEAD_BYTES);
    if (textFormatOf({ name: source.name, lines: head.split(/\r?\n/) }, {})?.name !== source.format)
      throw new InputError(`the server sent no ${source.format} file, but ${excerpt(head) || 'nothing'}.`);
    context.progress(`Reading ${source.name}`, 0);
    const notes: string[] = [];
    file = readText(
      { name: source.name, lines: await readLines(bytes, (message) => void notes.push(message)) },
      {},
      notes,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`Cannot download ${source.name} from ${source.address}: ${error.message}`);
  }
  await checkpoint(context);
  const notes = [`Downloaded from ${source.address}.`, ...file.notes];
  return storeFiles(project, [{ ...file, notes, source: source.name, stem: source.name, options: {} }])[0];
}
