import { isText } from '../../csv/cells';
import { inChunks } from '../../text';
import { checkOneFid, type Job } from '../codec';
import { extensionOf } from '../formats';
import { processingNotes, sampleRows } from '../lines';

function* linesOf({ path, scan, header, conjugate = false }: Job): Generator<string> {
  const extension = extensionOf(path);
  const delimiter = extension === '.csv' ? ',' : '\t';
  const heading = (header?.toString() ?? '').split('\n').filter(Boolean);
  const cells = heading.at(-1)?.split(delimiter) ?? [];
  const names = cells.length === 2 && cells.every(isText) ? heading.pop() : undefined;
  for (const line of heading) yield /^\s*(?:%|#\s)/.test(line) ? `${line}\n` : `# ${line}\n`;
  // Spreadsheets know no comments.
  if (extension !== '.csv' && extension !== '.tsv') {
    for (const note of processingNotes(scan)) yield `# ${note}\n`;
  }
  if (names !== undefined) yield `${names}\n`;
  yield* sampleRows(scan, 0, conjugate, delimiter);
}

export function encodeColumns(job: Job): Iterable<Uint8Array> {
  checkOneFid(job, 'a file of two columns');
  return inChunks(linesOf(job));
}
