const { failure, useScratch } = require('./scratch');

const scratch = useScratch();
const ROWS = [
  [4.5, -1.25],
  [-1.25, 1234],
];
const CLEAN = '4.5,-1.25\n-1.25,1234\n';
const LABELLED = 'name,a,b\na,4.5,-1.25\nb,-1.25,1234\n';

test.each([
  ['commas', CLEAN],
  ['tabs', CLEAN.replaceAll(',', '\t')],
  ['semicolons', CLEAN.replaceAll(',', ';')],
  ['aligned columns', '   4.50  -1.25\n  -1.25   1.234E+03\n'],
  ['decimal commas', '4,5;-1,25\n-1,25;1234\n'],
  ['quoted decimal commas', '"4,5","-1,25"\n"-1,25","1234"\n'],
  ["Excel's sep line", 'sep=;\n4.5;-1.25\n-1.25;1234\n'],
  ['CR LF and a byte-order mark', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${LABELLED}`, 'utf16le')],
  ['Latin-1', Buffer.from(`é,ü\n${CLEAN}`, 'latin1')],
  ['empty rows and columns', ',,,\n,4.5,-1.25,\n\n,-1.25,1234,\n,,,\n'],
  ['a title and a header', `Covariance of 2 assets\n\nx,y\n${CLEAN}`],
  ['comments', `# made by savetxt\n${CLEAN}% end\n`],
  ['a Markdown fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  ['typographic minus signs', CLEAN.replaceAll('-', '\u2212')],
  ['row labels', LABELLED],
  ['labels that wrap', LABELLED.replace('\na,', '\n"a,\nfirst",')],
  ["pandas' numbering", ',0,1\n0,4.5,-1.25\n1,-1.25,1234\n'],
  ["R's header", '"a" "b"\n"a" 4.5 -1.25\n"b" -1.25 1234\n'],
])('a table with %s reads like a clean one', async (_, content) => {
  expect(await scratch.read('a.csv', content)).toEqual(ROWS);
});

test('complex cells are read as Python, MATLAB and Julia write them', async () => {
  const [row] = await scratch.read('a.csv', '7, (1e+0+2e-1j), 3-4i, 5 + 6im, -2j\n');
  expect(row.flatMap(({ re, im }) => [re, im])).toEqual([7, 0, 1, 0.2, 3, -4, 5, 6, 0, -2]);
});

test.each([
  ['1.234;2\n', "pass decimal: '.'", { decimal: ',' }, [1234, 2]],
  ['1,234;2\n', 'could mark decimals or thousands', { decimal: ',' }, [1.234, 2]],
  ['"1,234.5",2\n', 'digits in groups', { decimal: '.' }, [1234.5, 2]],
  ['0,1\n5,6\n7,8\n', 'pass skipLines: 1', { skipLines: 1 }, [5, 6, 7, 8]],
  ['-,kg\n5,6\n', 'pass skipLines: 1', { skipLines: 1 }, [5, 6]],
  ['id,a,b\n1,5,6\n2,7,8\n', 'pass rowLabels: true', { rowLabels: true }, [5, 6, 7, 8]],
  ['id,a,b\n1,5,6\n2,7,8\n', 'rowLabels: false', { rowLabels: false }, [1, 5, 6, 2, 7, 8]],
  ['a,5\nb,6\nTotal,11\n', 'seems to add up the others', { rowLabels: true }, [5, 6, 11]],
  [
    ',40,50\n40,5,6\n50,7,8\n',
    'column 1 is empty',
    { skipLines: 1, rowLabels: true },
    [5, 6, 7, 8],
  ],
  ['5:6\n', 'is not a number', { delimiter: ':' }, [5, 6]],
])('%j is in doubt (%s) until %j settles it', async (content, cause, options, entries) => {
  await expect(scratch.read('a.csv', content)).rejects.toMatchObject(
    failure('INVALID_FILE', cause),
  );
  expect((await scratch.read('a.csv', content, options)).flat()).toEqual(entries);
});

test.each([
  ['', 'no row of numbers'],
  ['a,b\n', 'no row of numbers'],
  ['1,2\n3\n', 'line 2: this row ends at column 1, and line 1 at column 2'],
  ['1,2,3\n4,,6\n', 'line 2: column 2 is empty'],
  [',2.5,3\n2.5,4,5\n3,5,6\n', 'line 1: column 1 is empty'],
  ['a,b,c\n,2.5,3\n2.5,4,5\n3,5,6\n', 'line 2: column 1 is empty'],
  ['a,b,c\n1,2,\n3,4,\n', 'column 3 is empty, though the header names it'],
  ['n/a,2\n3,4\n', 'line 1: column 1 holds "n/a"'],
  ['#DIV/0!,2\n3,4\n', 'line 1: column 1 holds "#DIV/0!"'],
  ['1,2\n3,4o\n', 'line 2: column 2 holds "4o"'],
  ['1.5;2,5\n', 'different marks'],
  ['1,2\n3,"4\n', 'line 2: a quote is never closed'],
  ['PK\x03\x04', 'a zip archive'],
  ['12\0\x01', 'binary data'],
])('%j is refused: %s', async (content, cause) => {
  await expect(scratch.read('a.csv', content)).rejects.toMatchObject(
    failure('INVALID_FILE', cause),
  );
});

test('lines keep their numbers across the chunks of a long file', async () => {
  const content = `${'1.5,2\r\n'.repeat(100000)}1,x\r\n`;
  await expect(scratch.read('a.csv', content)).rejects.toThrow('line 100001: column 2');
});
